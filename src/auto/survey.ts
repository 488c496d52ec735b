/** A first look: at which frequencies the traces are larger after T0 than before it. */
import {
  CLEAR_OCTAVE,
  EARLY,
  HIGHEST_CORNER,
  OCTAVES,
  REACH,
  SURVEY_TRACES,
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

/** Those that traces sampled every `finest` seconds can hold. */
export function octavesFor(finest: number): number[] {
  return OCTAVES.filter((middle, n) => n === 0 || 4 * middle * finest <= 1);
}

export function octaveBand(middle: number, delta: number): Band {
  const high = Math.min(middle * Math.SQRT2, HIGHEST_CORNER / delta);
  return { low: high / 2, high, order: 2, passes: 1 };
}

function inOctave(trace: Candidate, middle: number, window: TimeWindow, finest: number): Waveform {
  const delta = Math.max(finest, 1 / (8 * middle));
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
  // Far above the pulse's own frequencies lie waves scattered under each station.
  const top = Math.max(4 * dominant, Math.min(8 * dominant, clear.at(-1)!.middle));
  const reach = Math.min(REACH.most, Math.max(REACH.least, REACH.periods / dominant));
  const delta = Math.max(finest, Math.min(1 / (8 * dominant), Math.max(1 / (5 * top), reach / 64)));
  return { period: 1 / dominant, delta, reach, band };
}

/** Each trace's peak in an octave, before the arrival and around it. */
function peaksIn(
  traces: readonly Candidate[],
  middle: number,
  finest: number,
): Record<"before" | "after", number[]> {
  const span = Math.max(20, 2.5 / middle);
  const peaks = traces.map((trace) => {
    const filtered = inOctave(trace, middle, [-2 * span - EARLY, 1.1 * span], finest);
    // On a short record, equal lengths are compared.
    const length = Math.min(span + EARLY, -EARLY - filtered.begin);
    return [-EARLY - length, -EARLY].map((from) =>
      envelopeLevel(
        between(filtered, from, from + Math.max(length, from === -EARLY ? 2 * EARLY : 0)),
        [
          0,
          Infinity,
        ],
      ).peak
    );
  });
  return { before: peaks.map(([before]) => before), after: peaks.map(([, after]) => after) };
}
