/** Weights that a wrong pick cannot rule, and the misfit of sources that an image has not seen. */
import { DEVIATION_PER_MEDIAN, median } from "../signal/vectors.ts";
import type { Equations, Restraint } from "./equations.ts";
import type { Datum } from "./picks.ts";

/** A pick that misses by this many usual misfits counts half: Cauchy's weight. */
const HALF_TRUST = 3;
/** Sources are left out in so many groups. More would cost time, and change the choice little. */
const MOST_FOLDS = 5;

export const residualsOf = (picks: readonly Datum[]): Float64Array =>
  Float64Array.from(picks, ({ residualS }) => residualS);

export const less = (a: Float64Array, b: Float64Array): Float64Array =>
  a.map((value, i) => value - b[i]);

/** From 0 to 1 for each pick, by its misfit beside the others'. */
export function trustIn(picks: readonly Datum[], misfits: Float64Array): Float64Array {
  const sizes = misfits.map((misfit, i) => Math.abs(misfit) / picks[i].errorS);
  const usual = Math.max(1, DEVIATION_PER_MEDIAN * median(sizes));
  return sizes.map((size) => 1 / (1 + (size / (HALF_TRUST * usual)) ** 2));
}

/** The weight of each pick's row. The picks of one source at one station share one pick's. */
export const weightsOf = (picks: readonly Datum[], trust?: Float64Array): Float64Array =>
  Float64Array.from(
    picks,
    ({ errorS, sharing }, i) => Math.sqrt((trust?.[i] ?? 1) / sharing) / errorS,
  );

/** The values less their event's weighted mean. */
export function relative(
  picks: readonly Datum[],
  values: Float64Array,
  weights: Float64Array,
): Float64Array {
  const events = picks.at(-1)!.event + 1;
  const [sums, totals] = [new Float64Array(events), new Float64Array(events)];
  picks.forEach(({ event }, i) => {
    sums[event] += weights[i] ** 2 * values[i];
    totals[event] += weights[i] ** 2;
  });
  return values.map((value, i) => value - sums[picks[i].event] / totals[picks[i].event]);
}

/** The weighted rms in seconds, once each event's mean is taken out. */
export function misfitOf(
  picks: readonly Datum[],
  values: Float64Array,
  weights: Float64Array,
): number {
  let [squares, total] = [0, 0];
  relative(picks, values, weights).forEach((value, i) => {
    squares += (weights[i] * value) ** 2;
    total += weights[i] ** 2;
  });
  return Math.sqrt(squares / total);
}

/** Predicts each pick from the other sources. Each fold starts from its answer of the call before. */
export class CrossValidation {
  readonly #folds: number;
  readonly #answers: Float64Array[] = [];

  constructor(
    readonly equations: Equations,
    readonly weights: Float64Array,
    readonly onSolved: () => Promise<void>,
  ) {
    this.#folds = foldCount(equations.data.sourceCount);
  }

  /** In seconds. With only `staticsS`, that of station terms alone. */
  async misfit(restraint: Restraint | Pick<Restraint, "staticsS">): Promise<number> {
    const { equations, equations: { data: { picks } } } = this;
    const residuals = residualsOf(picks);
    const misfits = new Float64Array(picks.length);
    for (let fold = 0; fold < this.#folds; fold++) {
      const isLeftOut = (i: number): boolean => picks[i].source % this.#folds === fold;
      const weights = this.weights.map((weight, i) => isLeftOut(i) ? 0 : weight);
      const unknowns = "smoothing" in restraint
        ? this.#answers[fold] = equations.solve(residuals, weights, restraint, this.#answers[fold])
        : equations.solveTerms(residuals, weights, restraint.staticsS);
      equations.predict(unknowns).forEach((delay, i) => {
        if (isLeftOut(i)) misfits[i] = residuals[i] - delay;
      });
      await this.onSolved();
    }
    return misfitOf(picks, misfits, this.weights);
  }
}

export const foldCount = (sources: number): number => Math.min(sources, MOST_FOLDS);
