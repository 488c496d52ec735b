/** A first look: at which frequencies the traces are larger after T0 than before it. */
import {
  CLEAR_OCTAVE,
  EARLIEST_S,
  HIGHEST_CORNER,
  MOST_SAMPLES_IN_REACH,
  OCTAVES,
  REACH,
  SAMPLES_PER_PERIOD,
  SURVEY_SPAN,
  SURVEY_TRACES,
  TOP_OF_MATCHING,
} from "./parameters.ts";
import type { TimeWindow } from "../align/window.ts";
import { condition } from "../gather/condition.ts";
import type { Waveform } from "../gather/trace.ts";
import type { Band } from "../signal/butterworth.ts";
import { envelopeLevel } from "../signal/envelope.ts";
import { median, thinned } from "../signal/vectors.ts";
import { between, type Candidate, coarse } from "./records.ts";

/** The scales on which an event is examined. Times are seconds. */
export interface Scales {
  /** That of the octave with the most signal. */
  period: number;
  /** A grid that is fine enough for the highest octave of use. */
  delta: number;
  /** How far from T0 an arrival is looked for. */
  reach: number;
  /** The band that a person has set. */
  band?: Band | null;
}

/** A stretch that is given in reaches. */
export function inSeconds([from, to]: readonly number[], reach: number): TimeWindow {
  return [from * reach, to * reach];
}

/** Those that traces sampled every `finest` seconds can hold. */
export function octavesFor(finest: number): number[] {
  return OCTAVES.filter((middle, n) => n === 0 || SAMPLES_PER_PERIOD.fewest * middle * finest <= 1);
}

export function octaveBand(middle: number, delta: number): Band {
  const high = Math.min(middle * Math.SQRT2, HIGHEST_CORNER / delta);
  return { low: high / 2, high, order: 2, passes: 1 };
}

function inOctave(trace: Candidate, middle: number, window: TimeWindow, finest: number): Waveform {
  const delta = Math.max(finest, 1 / (SAMPLES_PER_PERIOD.pulse * middle));
  return condition(coarse(trace, window, delta), delta, octaveBand(middle, delta));
}

export function survey(
  candidates: readonly Candidate[],
  finest: number,
  band?: Band | null,
): Scales {
  const some = thinned(candidates, SURVEY_TRACES);
  const outside = (middle: number): number =>
    Math.max(1, (band?.low ?? 0) / middle, middle / (band?.high ?? Infinity));
  const nearest = Math.min(...octavesFor(finest).map(outside));
  const octaves = octavesFor(finest).filter((middle) => outside(middle) === nearest)
    .map((middle) => ({ middle, ...peaksIn(some, middle, finest) }));
  const totals = some.map((_, i) => Math.max(...octaves.map(({ after }) => after[i])) || 1);
  const rated = octaves.map(({ middle, before, after }) => ({
    middle,
    ratio: median(after.map((peak, i) => peak / before[i] || 1)),
    gain: median(after.map((peak, i) => (peak - before[i]) / totals[i])),
  }));
  const least = Math.min(CLEAR_OCTAVE, Math.max(...rated.map(({ ratio }) => ratio)));
  const clear = rated.filter(({ ratio }) => ratio >= least);
  const dominant = clear.reduce((a, b) => b.gain > a.gain ? b : a).middle;
  const top = Math.max(
    TOP_OF_MATCHING.least * dominant,
    Math.min(TOP_OF_MATCHING.most * dominant, clear.at(-1)!.middle),
  );
  const reach = Math.min(REACH.most, Math.max(REACH.least, REACH.periods / dominant));
  const forTop = Math.max(1 / (SAMPLES_PER_PERIOD.highest * top), reach / MOST_SAMPLES_IN_REACH);
  const delta = Math.max(finest, Math.min(1 / (SAMPLES_PER_PERIOD.pulse * dominant), forTop));
  return { period: 1 / dominant, delta, reach, band };
}

/** Each trace's peak in an octave, before the arrival and around it. */
function peaksIn(
  traces: readonly Candidate[],
  middle: number,
  finest: number,
): Record<"before" | "after", number[]> {
  const span = Math.max(SURVEY_SPAN.seconds, SURVEY_SPAN.periods / middle);
  const window: TimeWindow = [-2 * span - EARLIEST_S, SURVEY_SPAN.filtered * span];
  const peaks = traces.map((trace) => {
    const filtered = inOctave(trace, middle, window, finest);
    const peakIn = (from: number, to: number): number =>
      envelopeLevel(between(filtered, from, to), [0, Infinity]).peak;
    // On a short record, equal lengths are compared.
    const length = Math.min(span + EARLIEST_S, -EARLIEST_S - filtered.begin);
    return [
      peakIn(-EARLIEST_S - length, -EARLIEST_S),
      peakIn(-EARLIEST_S, Math.max(length - EARLIEST_S, EARLIEST_S)),
    ];
  });
  return { before: peaks.map(([before]) => before), after: peaks.map(([, after]) => after) };
}
