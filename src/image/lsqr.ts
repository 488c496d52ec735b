/** Sparse least squares by LSQR (Paige and Saunders 1982). */
import { dot } from "../signal/vectors.ts";

/** Row r holds `values[k]` in `columns[k]`, for k from `starts[r]` up to `starts[r + 1]`. */
export interface SparseMatrix {
  starts: Int32Array;
  columns: Int32Array;
  values: Float32Array;
  columnCount: number;
}

/** Takes a matrix row by row. */
export class MatrixBuilder {
  readonly #starts = [0];
  #columns = new Int32Array(1024);
  #values = new Float32Array(1024);
  #count = 0;

  add(column: number, value: number): void {
    if (this.#count === this.#columns.length) {
      const bytes = 4 * Math.ceil(1.5 * this.#count);
      this.#columns = new Int32Array(this.#columns.buffer.transfer(bytes));
      this.#values = new Float32Array(this.#values.buffer.transfer(bytes));
    }
    this.#columns[this.#count] = column;
    this.#values[this.#count++] = value;
  }

  endRow(): void {
    this.#starts.push(this.#count);
  }

  finish(columnCount: number): SparseMatrix {
    const [columns, values] = [this.#columns, this.#values];
    return { starts: Int32Array.from(this.#starts), columns, values, columnCount };
  }
}

/** The product of one row and `x`. */
export function rowTimes(
  { starts, columns, values }: SparseMatrix,
  row: number,
  x: Float64Array,
): number {
  let total = 0;
  for (let k = starts[row], end = starts[row + 1]; k < end; k++) total += values[k] * x[columns[k]];
  return total;
}

/**
 * The solve ends when the gradient of the misfit is this small a part of what it is at x = 0. On
 * Qaidam, every node is then within 1% of the largest anomaly from its final value.
 */
const TOLERANCE = 3e-4;
const MOST_ITERATIONS = 1000;

export interface LeastSquares {
  matrix: SparseMatrix;
  /** One for each row. A row of weight 0 is left out. */
  weights: Float64Array;
  /** What the first rows should come to. The others should come to 0. */
  data: Float64Array;
  /** A guess, which saves iterations. */
  start?: Float64Array;
  /** The unknowns before this one stay at 0. */
  firstFree?: number;
}

/** The x that makes the weighted sum of squares of (matrix · x − data) least. */
export function lsqr(problem: LeastSquares): { x: Float64Array; iterations: number } {
  const { matrix, weights, data, start, firstFree = 0 } = problem;
  const { starts, columns, values, columnCount } = matrix;
  const vector = (): Float64Array => new Float64Array(columnCount);

  // Columns of one length make the solve converge much sooner. They do not change its answer.
  const [scales, gradient] = [vector(), vector()];
  weights.forEach((weight, row) => {
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      scales[columns[k]] += (weight * values[k]) ** 2;
      if (row < data.length) gradient[columns[k]] += weight ** 2 * values[k] * data[row];
    }
  });
  scales.forEach((squares, j) => scales[j] = j >= firstFree && squares > 0 ? squares ** -0.5 : 0);
  const goal = TOLERANCE * length(gradient.map((value, j) => value * scales[j]));

  const x = start?.slice() ?? vector();
  const u = weights.map((weight, row) => weight * (row < data.length ? data[row] : 0));
  const [v, scaled, sums] = [vector(), x.map((value) => -value), vector()];
  /** u becomes A·scaled + keep·u, and v becomes Aᵀ·u − beta·v, in one pass over the matrix. */
  function bidiagonalize(keep: number): [alpha: number, beta: number] {
    sums.fill(0);
    for (let row = 0; row < u.length; row++) {
      if (weights[row] === 0) continue;
      u[row] = weights[row] * rowTimes(matrix, row, scaled) + keep * u[row];
      const factor = weights[row] * u[row];
      for (let k = starts[row], end = starts[row + 1]; k < end; k++) {
        sums[columns[k]] += values[k] * factor;
      }
    }
    const beta = normalize(u);
    for (let j = 0; j < columnCount; j++) v[j] = scales[j] * sums[j] / (beta || 1) - beta * v[j];
    const alpha = normalize(v);
    for (let j = 0; j < columnCount; j++) scaled[j] = scales[j] * v[j];
    return [alpha, beta];
  }

  let [alpha, phiBar] = bidiagonalize(1);
  let [rhoBar, beta, iterations] = [alpha, 0, 0];
  const direction = scaled.slice();
  while (Math.abs(phiBar * rhoBar) > goal && iterations < MOST_ITERATIONS) {
    [alpha, beta] = bidiagonalize(-alpha);
    const rho = Math.hypot(rhoBar, beta);
    const [cosine, sine] = [rhoBar / rho, beta / rho];
    const [step, turn] = [cosine * phiBar / rho, sine * alpha / rho];
    for (let j = 0; j < columnCount; j++) {
      x[j] += step * direction[j];
      direction[j] = scaled[j] - turn * direction[j];
    }
    [rhoBar, phiBar, iterations] = [-cosine * alpha, sine * phiBar, iterations + 1];
  }
  return { x, iterations };
}

const length = (values: Float64Array): number => Math.sqrt(dot(values, values));

/** Scales to a length of 1, and gives the length that it had. */
function normalize(values: Float64Array): number {
  const size = length(values);
  if (size > 0) { for (let i = 0; i < values.length; i++) values[i] /= size; }
  return size;
}
