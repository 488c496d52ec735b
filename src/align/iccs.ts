/** Iterative cross-correlation and stack (Lou, van der Lee and Lloyd 2013). */
import type { Waveform } from "../gather/trace.ts";
import { report } from "../progress.ts";
import { correlateWith } from "../signal/correlate.ts";
import { type Cut, roomForCuts } from "../signal/cut.ts";
import { addScaled, dot, mapSamples, median, sum, unit } from "../signal/vectors.ts";
import { measureQuality, type Quality } from "./quality.ts";
import { clearPeaks, ODDS, type Polarity, type SignedPeak } from "./reversal.ts";
import { cutAt, type Cutter } from "./window.ts";

export type { Polarity };

export interface IccsSettings {
  maxRounds: number;
  tolerance: number;
  /** Compare a stack with the last by their correlation, or by their difference. */
  convergence: "coef" | "resi";
  /** Weight each trace by its correlation, or all alike. */
  stackWeights: "coef" | "equal";
}

export interface IccsTrace {
  waveform: Waveform;
  pick: number;
  polarity: Polarity;
  /** A trace that is not stacked is still measured against the stack. */
  stacked: boolean;
  pickIsFixed: boolean;
  polarityIsFixed: boolean;
  /** The pick from which `shiftLimit` counts. Without one, the trace has no limit. */
  t0?: number;
}

/** Times are seconds. */
export interface IccsLimits {
  /** The furthest that a pick may move in one round. */
  maxShift?: number | null;
  /** The furthest that a pick may lie from its T0, beyond the median shift of the stacked traces. */
  shiftLimit?: number | null;
  /** A trace changes its polarity only on clear evidence, and not for any higher peak. */
  cautious?: boolean;
}

/**
 * A higher peak that was passed over: one of the other `polarity`, or one `beyondLimit`. A trace
 * `atLimit` has no peak within the limit at all.
 */
export type PassedOver = "polarity" | "beyondLimit" | "atLimit";

export interface IccsFit extends Quality {
  pick: number;
  polarity: Polarity;
  passedOver: PassedOver | null;
}

export interface IccsResult {
  fits: IccsFit[];
  /** The stack of each round, in the time of a cut. The last is the final one. */
  stacks: Float32Array[];
  converged: boolean;
}

/** The stack counts as formed after this many rounds, if it has not settled before. */
const FORMING_ROUNDS = 4;
/** A trace that may be half a cycle off would make the stack ring. It stays, in case all are so. */
const DOUBTED_WEIGHT = 0.01;

export function iccs(
  traces: readonly IccsTrace[],
  cutter: Cutter,
  settings: IccsSettings,
  { maxShift = null, shiftLimit = null, cautious = false }: IccsLimits = {},
): IccsResult {
  const picks = traces.map((trace) => trace.pick);
  const polarities = traces.map((trace) => trace.polarity);
  let weights: number[] = [];
  let odds = ODDS.forming;
  const stacks: Float32Array[] = [];
  const room = roomForCuts(traces.length, cutter.weights.length);
  const lagsIn = (seconds: number | null, whole: (lags: number) => number): number | undefined =>
    seconds === null ? undefined : Math.max(1, whole(seconds / cutter.delta));
  const passedOver = traces.map((): PassedOver | null => null);
  const cuts: Cut[] = [];
  const cutPicks: number[] = [];

  for (let round = 0;; round++) {
    report("ICCS", round / (settings.maxRounds + 1));
    traces.forEach(({ waveform }, i) => {
      if (picks[i] !== cutPicks[i]) cuts[i] = cutAt(waveform, picks[i], cutter, room[i]);
      cutPicks[i] = picks[i];
    });
    if (round === 0) weights = firstWeights(cuts, traces, cutter);
    const stack = stackOf(cuts, traces.map((trace, i) => trace.stacked ? weights[i] : 0), cutter);
    const converged = round > 0 && change(stack, stacks[round - 1], settings) <= settings.tolerance;
    const reference = unit(stack);
    stacks.push(stack);

    const reconsider = odds === ODDS.forming && passedOver.includes("polarity");
    if (converged || round === FORMING_ROUNDS) odds = ODDS.formed;
    if (converged && !reconsider || round === settings.maxRounds) {
      const fits = cuts.map(({ samples }, i) => ({
        pick: picks[i],
        polarity: polarities[i],
        passedOver: passedOver[i],
        ...measureQuality(samples, polarities[i], reference, cutter),
      }));
      return sideWithMajority({ fits, stacks, converged }, traces);
    }

    const peaksOf = (some: readonly IccsTrace[], cuts: Cut[], maxLag?: number): SignedPeak[] => {
      const signs = some.map((trace) => trace.polarityIsFixed ? trace.polarity : 0);
      const search = { interpolate: !cutter.wholeSamples, maxLag, signs };
      const samples = cuts.map((cut) => cut.samples);
      return cautious
        ? clearPeaks(reference, samples, some.map((trace) => trace.polarity), odds, search)
        : correlateWith(reference, samples, search);
    };
    const common = shiftLimit === null ? NaN : commonShift(traces, picks);
    const isFree = (_: unknown, i: number): boolean => !traces[i].pickIsFixed;
    const peaks = peaksOf(traces.filter(isFree), cuts.filter(isFree), lagsIn(maxShift, Math.round));
    let next = 0;
    traces.forEach(({ waveform, pickIsFixed, polarityIsFixed, t0 = NaN }, i) => {
      let peak = pickIsFixed ? undefined : peaks[next++];
      if (peak) {
        picks[i] += peak.lag * cutter.delta;
        passedOver[i] = peak.inDoubt ? "polarity" : null;
      }
      if (peak && Math.abs(picks[i] - t0 - common) > shiftLimit!) {
        const maxLag = lagsIn(shiftLimit, Math.floor)!;
        [peak] = peaksOf([traces[i]], [cutAt(waveform, t0 + common, cutter)], maxLag);
        picks[i] = t0 + common + peak.lag * cutter.delta;
        passedOver[i] = Math.abs(peak.lag) < maxLag ? "beyondLimit" : "atLimit";
      }
      const coefficient = peak?.coefficient ?? dot(cuts[i].samples, reference);
      if (!polarityIsFixed) polarities[i] = coefficient < 0 ? -1 : 1;
      weights[i] = polarities[i] * (settings.stackWeights === "coef" ? Math.abs(coefficient) : 1);
      if (passedOver[i] === "polarity" || passedOver[i] === "atLimit") weights[i] *= DOUBTED_WEIGHT;
    });
    const drift = cautious ? strayDrift(traces, picks, cutter) : 0;
    for (const i of picks.keys()) picks[i] -= drift;
    for (const i of turnedByFixed(traces, polarities)) {
      polarities[i] *= -1;
      weights[i] *= -1;
    }
  }
}

/** The median of pick less T0 over the stacked traces. */
function commonShift(traces: readonly IccsTrace[], picks: number[]): number {
  return median(
    traces.flatMap(({ stacked, t0 }, i) => stacked && t0 !== undefined ? picks[i] - t0 : []),
  );
}

/** Of the window. A stack lies where its traces do, so together they move far less than this. */
const MOST_DRIFT = 0.1;

/**
 * The seconds by which the whole array has left its starting picks, or 0 if that is little. Where
 * the first stack is mostly one trace's noise, all others line up on some swing of that noise.
 */
function strayDrift(traces: readonly IccsTrace[], picks: number[], cutter: Cutter): number {
  if (traces.some(({ pickIsFixed }) => pickIsFixed)) return 0;
  const drift = median(traces.flatMap(({ pick, stacked }, i) => stacked ? picks[i] - pick : []));
  return Math.abs(drift) > MOST_DRIFT * cutter.weights.length * cutter.delta ? drift : 0;
}

/**
 * The free traces, if so many have come out reversed that they outvote those of fixed polarity. Then
 * the stack is upside down, and the fixed ones lie half a cycle off.
 */
function turnedByFixed(traces: readonly IccsTrace[], polarities: Polarity[]): number[] {
  const free = [...traces.keys()].filter((i) => !traces[i].polarityIsFixed);
  const votes = sum(free.map((i) => traces[i].stacked ? polarities[i] : 0));
  return free.length < traces.length && votes < free.length - traces.length ? free : [];
}

/** A stack cancels when it has under this share of the energy that unrelated cuts would give. */
const CANCELLED = 0.5;

/**
 * The polarities. Where about half the traces are reversed, those would stack to nothing, so each
 * free trace then takes the sign that it has against one of them.
 */
function firstWeights(cuts: Cut[], traces: readonly IccsTrace[], cutter: Cutter): number[] {
  const stacked = [...traces.keys()].filter((i) => traces[i].stacked);
  const total = new Float64Array(cutter.weights.length);
  for (const i of stacked) addScaled(total, cuts[i].samples, traces[i].polarity);
  if (dot(total, total) >= CANCELLED * stacked.length) return traces.map((trace) => trace.polarity);

  const model = stacked.find((i) => traces[i].polarityIsFixed) ?? stacked[0];
  return traces.map(({ polarity, polarityIsFixed }, i) =>
    polarityIsFixed
      ? polarity
      : traces[model].polarity * (dot(cuts[i].samples, cuts[model].samples) < 0 ? -1 : 1)
  );
}

/** The weighted mean of the cuts, each scaled by its peak, tapered again. */
function stackOf(cuts: Cut[], weights: number[], cutter: Cutter): Float32Array {
  const total = new Float64Array(cutter.weights.length);
  cuts.forEach(({ samples, min, max }, i) => {
    const peak = cutter.wholeSamples ? max : Math.max(max, -min);
    if (weights[i] !== 0 && peak > 0) addScaled(total, samples, weights[i] / peak);
  });
  const scale = sum(weights.map(Math.abs)) || 1;
  return mapSamples(cutter.weights, (ramp, i) => ramp * total[i] / scale);
}

function change(stack: Float32Array, previous: Float32Array, settings: IccsSettings): number {
  if (settings.convergence === "coef") return 1 - dot(unit(stack), unit(previous));
  const difference = sum(stack.map((value, i) => Math.abs(value - previous[i])));
  return difference / Math.sqrt(dot(stack, stack)) / stack.length;
}

/** The stack's own sign is arbitrary: "reversed" means reversed against most free traces. */
function sideWithMajority(result: IccsResult, traces: readonly IccsTrace[]): IccsResult {
  const anchored = traces.some((trace) => trace.polarityIsFixed);
  const votes = sum(result.fits.map((fit, i) => traces[i].stacked ? fit.polarity : 0));
  if (anchored || votes >= 0) return result;
  return {
    ...result,
    fits: result.fits.map((fit) => ({ ...fit, polarity: fit.polarity > 0 ? -1 : 1 })),
    stacks: result.stacks.map((stack) => stack.map((value) => -value)),
  };
}
