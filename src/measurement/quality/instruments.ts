/**
 * Instruments with different responses turn one ground motion into different pulses, and the time
 * between those is not the Earth's. The headers say which traces may differ, and the pulses whether
 * they do.
 */
import { plainStack } from "../../align/onset.ts";
import { condition } from "../../gather/condition.ts";
import { numberHeader, textHeader } from "../../gather/headers.ts";
import type { Trace } from "../../gather/trace.ts";
import { dot, median, thinned, unit } from "../../signal/vectors.ts";
import { keptIndices, type Results, type StepResult } from "../steps/results.ts";
import type { Setup } from "../steps/setup.ts";

/** Traces of one kind of instrument whose pulses are unlike those of the commonest kind. */
export interface OddInstrument {
  /** In the gather. */
  indices: number[];
  /** As in "SHZ among BHZ". */
  contrast: string;
  /** For the note on the event. */
  cause: string;
}

/**
 * The least difference of two kinds' mean pulses, as one less their correlation, past what their
 * scatter explains. A turn of the phase by 18°, a twentieth of a period, gives it. Picks and
 * polarities take up most of a larger turn: a 1 Hz sensor among broadband ones, which comes out
 * reversed and a fifth of a period late, leaves only 0.07.
 */
const LEAST_DIFFERENCE = 0.05;
/** The difference must also be this many times what the scatter within the kinds would give. */
const TIMES_CHANCE = 4;
/** The pulses are compared over these periods around the pick. */
const [BEFORE, AFTER] = [1, 3];
/** Their band reaches this factor below the dominant frequency, and twice that above it. */
const WIDTH = 4;
const MOST_TRACES = 40;

const known = new WeakMap<StepResult, OddInstrument[]>();

/** By SAC's IDEP. */
const MOTIONS: Record<number, string> = { 6: "displacement", 7: "velocity", 8: "acceleration" };

/** Empty where the headers do not say. */
export const motionOf = ({ headers }: Trace): string =>
  MOTIONS[numberHeader(headers, "idep") ?? 0] ?? "";

/** Each way in which the headers name a trace's instrument. A name may be empty. */
const NAMES: ((trace: Trace) => string)[] = [
  ({ channel }) => channel,
  ({ headers }) => textHeader(headers, "kinst"),
  motionOf,
];

export function unlikeInstruments(setup: Setup, { mccc, refine }: Results): OddInstrument[] {
  if (!mccc || !refine) return [];
  if (!known.has(mccc)) {
    const found = NAMES.map((nameOf) => compareKinds(setup, mccc, refine.dominantPeriod, nameOf));
    known.set(mccc, found.find((odd) => odd.length > 0) ?? []);
  }
  return known.get(mccc)!;
}

function compareKinds(
  setup: Setup,
  step: StepResult,
  period: number,
  nameOf: (trace: Trace) => string,
): OddInstrument[] {
  const kinds = [
    ...Map.groupBy(keptIndices(step), (i) => nameOf(setup.gather.traces[i]) || "unnamed"),
  ]
    .sort(([, a], [, b]) => b.length - a.length);
  if (kinds.length < 2 || kinds[0][1].length < 2) return [];
  const [[usualKind, usualIndices], ...others] = kinds;
  const cutPulses = (indices: number[]): Float32Array[] =>
    thinned(indices, MOST_TRACES).map((i) => cutPulse(setup, step, i, period));
  const usual = cutPulses(usualIndices);
  const within = meanCorrelation(usual, usual);

  return others.flatMap(([kind, indices]) => {
    const pulses = cutPulses(indices);
    const own = pulses.length > 1 ? meanCorrelation(pulses, pulses) : within;
    // Noise lowers all three alike, so this is one less the correlation of the clean pulses.
    const difference = 1 - meanCorrelation(pulses, usual) / Math.sqrt(within * own);
    const chance = ((1 / within - 1) / usual.length + (1 / own - 1) / pulses.length) / 2;
    if (!(difference > Math.max(LEAST_DIFFERENCE, TIMES_CHANCE * chance))) return [];
    const cause = `the instruments differ: the pulses of ${indices.length} × ${kind} are unlike ` +
      `those of ${usualIndices.length} × ${usualKind}, which shifts one group's times against the ` +
      "other's";
    return [{ indices, contrast: `${kind} among ${usualKind}`, cause }];
  });
}

/** In a wide band of its own. A narrow one makes any two pulses alike, and leaves them shifted. */
function cutPulse(setup: Setup, step: StepResult, index: number, period: number): Float32Array {
  const delta = Math.max(setup.delta, period / (4 * WIDTH));
  const band = { low: 1 / (WIDTH * period), order: 2, passes: 1 } as const;
  const waveform = condition(
    setup.gather.traces[index],
    delta,
    2 * band.low * delta < 1 ? band : null,
  );
  const one = { waveform, pick: step.picks[index]!, polarity: step.polarities[index] };
  return unit(plainStack([one], [-BEFORE * period, AFTER * period]).samples);
}

/** The median correlation of two different traces, one from each group. */
function meanCorrelation(some: Float32Array[], others: Float32Array[]): number {
  return median(some.flatMap((a) => others.filter((b) => b !== a).map((b) => dot(a, b))));
}
