/**
 * What the Earth can explain of one station's history: a constant, a smooth swing with back-azimuth,
 * and a delay of its own for each source. Generalised least squares then tells how much better the
 * fit becomes with one more shape in time, such as a step.
 */
import { RADIANS_PER_DEGREE } from "../../earth/distance.ts";
import { dot, thinned } from "../../signal/vectors.ts";

/** Standard deviations across the array for one phase, in seconds. */
export interface Noise {
  /** Between the picks of one source, and between sources. */
  pick: number;
  source: number;
  /** Of the sine and cosine of the back-azimuth. Those of twice the angle get half of it. */
  swing: number;
  /** Between a station's term and its neighbours'. */
  relief: number;
}

export interface DatedResidual {
  origin: string;
  /** The origin in years since 1970. */
  year: number;
  /** Seconds by which the station is later than its neighbours. */
  value: number;
  uncertainty: number;
  /** In degrees, or NaN. */
  backazimuth: number;
  source: number;
  /** The same object for all readings of a phase. */
  noise: Noise;
}

/** A value for each reading. */
export type Shape = Float64Array;

/** So many of a station's sources, or picks, tell how far they scatter. */
const SAMPLE = 15;

export class HistoryFit {
  /** The weighted misfits: the inverse of the readings' covariance times their values. */
  misfits: Shape;
  readonly weights: Float64Array;
  readonly #values: Shape;
  /** Each source's readings, and the variance of its delay once they are known. */
  readonly #sources: { places: number[]; variance: number }[] = [];
  /** Each shape that was allowed for lowers the inverse covariance by the square of one of these. */
  #allowed: Shape[] = [];

  constructor(readonly readings: readonly DatedResidual[]) {
    this.#values = this.shape(({ value }) => value);
    this.weights = this.shape(({ uncertainty, noise }) => 1 / (uncertainty ** 2 + noise.pick ** 2));
    const phases = Map.groupBy(readings.keys(), (i) => readings[i].noise);
    for (const [noise, own] of phases) {
      for (const places of Map.groupBy(own, (i) => readings[i].source).values()) {
        const weight = places.reduce((total, i) => total + this.weights[i], noise.source ** -2);
        this.#sources.push({ places, variance: 1 / weight });
      }
    }
    this.misfits = this.#weighted(this.#values);
    for (const phase of phases.keys()) {
      this.allow(this.shape(({ noise }) => Number(noise === phase)));
      for (const order of [1, 2]) {
        for (const wave of [Math.sin, Math.cos]) {
          const swing = this.shape(({ noise, backazimuth }) =>
            noise === phase && wave(order * backazimuth * RADIANS_PER_DEGREE) || 0
          );
          this.allow(swing, phase.swing / order);
        }
      }
    }
  }

  get chiSquare(): number {
    return dot(this.#values, this.misfits);
  }

  shape(valueOf: (reading: DatedResidual, i: number) => number): Shape {
    const shape = new Float64Array(this.readings.length);
    for (let i = 0; i < shape.length; i++) shape[i] = valueOf(this.readings[i], i);
    return shape;
  }

  /** Adds a shape to the fit. Its size has this standard deviation, or is free. */
  allow(shape: Shape, deviation = Infinity): void {
    const weighted = this.#weighted(shape);
    const norm = Math.sqrt(dot(shape, weighted) + deviation ** -2);
    if (!(norm > 0)) return;
    this.#allowed.push(weighted.map((value) => value / norm));
    this.misfits = this.#weighted(this.#values);
  }

  /** The best size for a further shape, and that size in standard errors. */
  test(shape: Shape): { size: number; sigmas: number } {
    const { weights, misfits } = this;
    let [pull, whole, weight] = [0, 0, 0];
    for (const { places, variance } of this.#sources) {
      let total = 0;
      for (const i of places) {
        pull += shape[i] * misfits[i];
        whole += weights[i] * shape[i] ** 2;
        total += weights[i] * shape[i];
      }
      weight -= variance * total ** 2;
    }
    weight += whole;
    // Most shapes are zero outside a short span, and this is where a search spends its time.
    let [from, end] = [0, shape.length];
    while (from < end && shape[from] === 0) from++;
    while (from < end && shape[end - 1] === 0) end--;
    for (const allowed of this.#allowed) {
      let share = 0;
      for (let i = from; i < end; i++) share += allowed[i] * shape[i];
      weight -= share ** 2;
    }
    // Only rounding is left of a shape that the fit holds already.
    if (!(weight > 1e-9 * whole)) return { size: 0, sigmas: 0 };
    return { size: pull / weight, sigmas: Math.abs(pull) / Math.sqrt(weight) };
  }

  /** In standard deviations, how far some sources lie from what the rest foretells. */
  sourceMisses(): number[] {
    return thinned(this.#sources, SAMPLE).map(({ places }) => this.#missOf(places));
  }

  /** The same for single picks. */
  pickMisses(): number[] {
    return thinned([...this.readings.keys()], 2 * SAMPLE).map((i) => this.#missOf([i]));
  }

  #missOf(places: readonly number[]): number {
    const shape = new Float64Array(this.readings.length);
    for (const i of places) shape[i] = 1;
    return this.test(shape).sigmas;
  }

  /** The inverse covariance times a shape, by the formula of Sherman and Morrison. */
  #weighted(shape: Shape): Shape {
    const { weights } = this, result = new Float64Array(shape.length);
    for (const { places, variance } of this.#sources) {
      let delay = 0;
      for (const i of places) delay += variance * weights[i] * shape[i];
      for (const i of places) result[i] = weights[i] * (shape[i] - delay);
    }
    for (const allowed of this.#allowed) {
      const share = dot(allowed, shape);
      for (let i = 0; i < result.length; i++) result[i] -= share * allowed[i];
    }
    return result;
  }
}
