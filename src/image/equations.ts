/**
 * The linear equations of an image. The unknowns are the nodes' anomalies in percent, then a static
 * for each station and a term for each event in seconds. The rows are the picks, then each node's
 * curvature, each node's anomaly and each static, of which the last three should be small.
 */
import { AimbatError } from "../errors.ts";
import { message, option } from "../remedies.ts";
import { type Grid, nodeCount, visitCorners } from "./grid.ts";
import { lsqr, MatrixBuilder, rowTimes, type SparseMatrix } from "./lsqr.ts";
import type { Data } from "./picks.ts";
import { rayTracer } from "./rays.ts";

/** What keeps the image simple. Each is a weight, beside a misfit of one error of a pick. */
export interface Restraint {
  /** Of a curvature of 1% from node to node. */
  smoothing: number;
  /** Of an anomaly of 1%. */
  damping: number;
  /** The size that statics are expected to have, in seconds. With 0, none is solved for. */
  staticsS: number;
}

/** A ray crosses a layer of nodes in so many straight pieces. Two are good to a percent. */
const PIECES_PER_LAYER = 2;

export class Equations {
  readonly matrix: SparseMatrix;
  readonly nodes: number;

  constructor(readonly data: Data, readonly grid: Grid) {
    const { picks, stations, eventCount } = data;
    const nodes = this.nodes = nodeCount(grid);
    const builder = new MatrixBuilder();
    const addRay = rayAdder(data, grid, builder);
    for (const pick of picks) {
      addRay(pick);
      builder.add(nodes + pick.station, 1);
      builder.add(nodes + stations.length + pick.event, 1);
      builder.endRow();
    }
    addCurvatures(grid, builder);
    for (let unknown = 0; unknown < nodes + stations.length; unknown++) {
      builder.add(unknown, 1);
      builder.endRow();
    }
    this.matrix = builder.finish(nodes + stations.length + eventCount);
  }

  /** A weight for every row, given those of the picks. */
  rowWeights(ofPicks: Float64Array, { smoothing, damping, staticsS }: Restraint): Float64Array {
    const { nodes, data: { picks: { length: picks } } } = this;
    const weights = new Float64Array(this.matrix.starts.length - 1);
    weights.set(ofPicks);
    weights.fill(smoothing, picks).fill(damping, picks + nodes);
    return weights.fill(1 / Math.max(staticsS, NO_STATIC_S), picks + 2 * nodes);
  }

  /** The unknowns that fit these residuals. `start` may be an earlier answer. */
  solve(
    residuals: Float64Array,
    weights: Float64Array,
    restraint: Restraint,
    start?: Float64Array,
  ): Float64Array {
    return lsqr({
      matrix: this.matrix,
      weights: this.rowWeights(weights, restraint),
      data: residuals,
      start,
    }).x;
  }

  /** The same with no image: only a term for each station, of about this size, and one for each event. */
  solveTerms(residuals: Float64Array, weights: Float64Array, staticsS: number): Float64Array {
    const all = this.rowWeights(weights, { smoothing: 0, damping: 0, staticsS });
    return lsqr({ matrix: this.matrix, weights: all, data: residuals, firstFree: this.nodes }).x;
  }

  /** Each pick's delay in seconds. */
  predict(unknowns: Float64Array): Float64Array {
    return Float64Array.from(this.data.picks, (_, i) => rowTimes(this.matrix, i, unknowns));
  }

  /** The rms of the nodes' curvatures, in percent. */
  roughness(unknowns: Float64Array): number {
    let squares = 0;
    for (let node = 0; node < this.nodes; node++) {
      squares += rowTimes(this.matrix, this.data.picks.length + node, unknowns) ** 2;
    }
    return Math.sqrt(squares / this.nodes);
  }
}

/** Statics that are held to this come out as 0 in every table. */
const NO_STATIC_S = 1e-7;

/** Adds to a row the seconds by which 1% more velocity at each node makes the ray late. */
function rayAdder(
  { model, wave }: Data,
  grid: Grid,
  builder: MatrixBuilder,
): (pick: Data["picks"][0]) => void {
  const bottomKm = grid.depthsKm.at(-1)!, pieces = PIECES_PER_LAYER * (grid.depthsKm.length - 1);
  const trace = rayTracer(
    model,
    wave,
    Array.from({ length: pieces + 1 }, (_, k) => bottomKm * k / pieces),
  );
  const seconds = new Float64Array(nodeCount(grid));
  return (pick) => {
    const points = trace(pick);
    if (!points) throw turnsAbove(pick.row.event, bottomKm);
    const met: number[] = [];
    for (let k = 1; k < points.length; k++) {
      const a = points[k - 1], b = points[k];
      const middle = {
        latitude: (a.latitude + b.latitude) / 2,
        longitude: (a.longitude + b.longitude) / 2,
        depthKm: (a.depthKm + b.depthKm) / 2,
      };
      visitCorners(grid, middle, (node, share) => {
        if (seconds[node] === 0 && share > 0) met.push(node);
        seconds[node] += share * (b.timeS - a.timeS);
      });
    }
    for (const node of met) {
      builder.add(node, -seconds[node] / 100);
      seconds[node] = 0;
    }
  };
}

export const turnsAbove = (event: string, depthKm: number): AimbatError =>
  new AimbatError(
    message`the rays of ${event} turn above the bottom of the grid, at ${depthKm} km.
Give a smaller ${option("depthKm")}, or a larger ${option("minDistance")}.`,
  );

/** A row for each node: by how much its neighbours exceed it, in sum. */
function addCurvatures({ longitudes, latitudes, depthsKm }: Grid, builder: MatrixBuilder): void {
  const sizes = [longitudes.length, latitudes.length, depthsKm.length];
  const strides = [1, sizes[0], sizes[0] * sizes[1]];
  for (let node = 0; node < strides[2] * sizes[2]; node++) {
    const neighbours = strides.flatMap((stride, axis) => {
      const place = Math.floor(node / stride) % sizes[axis];
      return [
        ...place > 0 ? [node - stride] : [],
        ...place < sizes[axis] - 1 ? [node + stride] : [],
      ];
    });
    for (const neighbour of neighbours) builder.add(neighbour, 1);
    builder.add(node, -neighbours.length);
    builder.endRow();
  }
}
