/**
 * Where the energy sets in across the array, before any alignment. An error in the origin time, or a
 * slow rupture, puts every T0 off alike.
 */
import { levelOf } from "../signal/envelope.ts";
import { largestSize, median, quantile, thinned } from "../signal/vectors.ts";
import { between, type Candidate } from "./records.ts";
import { inOctave, octavesFor } from "./survey.ts";

/** Seconds: how far from T0 a rise is looked for, the quiet before it, and the envelope's step. */
const [FURTHEST, QUIET, STEP] = [15, 6, 0.5];
const [FIRST, LAST] = [-FURTHEST - 15, FURTHEST + 8];
/** The least peak of the envelope over its quiet level. */
const CONTRAST = 2.2;
/** Seconds of record before a rise, without which it cannot be told from noise. */
const LEAST_NOISE = 15;
const MOST_TRACES = 15;

/** Seconds from T0 to the nearest rise; 0 if there is none. It is good to a second or two. */
export function locateArrival(candidates: readonly Candidate[], finest: number): number {
  const some = thinned(candidates, MOST_TRACES);
  // Longer periods ring for too long to tell a time.
  const envelopes = octavesFor(finest).filter((middle) => middle >= 0.2 && middle <= 3.2).map(
    (middle) => {
      const values = medianEnvelope(some, middle, finest);
      const [quiet, peak] = [quantile(values, 0.15), largestSize(values)];
      return { middle, values, quiet, peak, contrast: peak / quiet || 0 };
    },
  );
  const least = Math.max(
    CONTRAST,
    0.5 * Math.min(20, Math.max(...envelopes.map(({ contrast }) => contrast))),
  );
  const best = envelopes.findLast(({ contrast }) => contrast >= least);
  if (!best) return 0;

  const { middle, values, quiet, peak } = best;
  const isLoud = (value: number): boolean =>
    value > Math.max(1.6 * quiet, quiet + 0.15 * (peak - quiet));
  const earliest = median(some.map(({ trace, start }) => trace.begin - start)) + LEAST_NOISE;
  const rises = [...values.keys()]
    .filter((k) =>
      k >= QUIET / STEP && isLoud(values[k]) && !values.slice(k - QUIET / STEP, k).some(isLoud)
    )
    .map((k) => FIRST + k * STEP - 0.5 / middle)
    .filter((time) => Math.abs(time) <= FURTHEST && time >= earliest);
  return rises.sort((a, b) => Math.abs(a) - Math.abs(b))[0] ?? 0;
}

/** At each step, the typical trace's peak over the last moments, as a share of its largest. */
function medianEnvelope(traces: readonly Candidate[], middle: number, finest: number): number[] {
  const memory = Math.max(1.5, 0.6 / middle);
  const times = Array.from({ length: (LAST - FIRST) / STEP }, (_, k) => FIRST + k * STEP);
  const envelopes = traces.map((trace) => {
    const filtered = inOctave(trace, middle, [FIRST - 15, LAST + 2], finest);
    const { peak } = levelOf(filtered.samples, [0, Infinity]);
    return times.map((time) => {
      const recent = between(filtered, time - memory, time);
      // Before the record has begun, and in its ramp, nothing is known.
      return time - memory < filtered.begin + 1.5 ? NaN : largestSize(recent) / peak;
    });
  });
  const values = times.map((_, k) =>
    median(envelopes.map((envelope) => envelope[k]).filter((value) => value > 0))
  );
  const known = values.find(Number.isFinite) ?? 0;
  return values.map((value) => value || known);
}
