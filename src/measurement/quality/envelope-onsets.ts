/** Where energy sets in across the array. It needs no alignment, and no common waveform. */
import { condition } from "../../gather/condition.ts";
import type { Waveform } from "../../gather/trace.ts";
import { removeTrend } from "../../signal/preprocess.ts";
import { largestSize, median, quantile, thinned } from "../../signal/vectors.ts";
import type { Setup } from "../steps/setup.ts";
import { moveoutTolerances, type TraceArrival } from "./moveout.ts";

/** Seconds either side of the given times in which a rise is looked for. */
export const FURTHEST = 30;
/** Seconds: the envelope's step, and the quiet before a rise. */
const [STEP, QUIET] = [0.25, 4];
/** The middles of the octaves, in Hz. Longer periods ring for too long to tell a time. */
const OCTAVES = [0.1, 0.2, 0.4, 0.8, 1.6, 3.2];
/** The least height of a rise over the quiet before it. The median of noise varies by about 1.3. */
const CONTRAST = 2.2;
/** A rise begins at this many times the quiet level. */
const FOOT = 1.4;
/** What stays under this share of the largest arrival is a digitiser's precursor, or of no use. */
const LEAST_SHARE = 0.04;
/** An octave with this contrast is as good as any. */
const AMPLE = 10;
/** Seconds at a record's start that hold the ramp and the filter's ringing. */
const SETTLING = 3;
const MOST_TRACES = 15;

/** Seconds after the given times, earliest first. Each is good to a second, or a quarter period. */
export function risesAround(
  setup: Setup,
  timed: readonly TraceArrival[],
  furthest = FURTHEST,
): number[] {
  const { gap } = moveoutTolerances(setup);
  const [first, last] = [-furthest - 4 * QUIET, furthest + 2 * gap];
  const times = Array.from({ length: (last - first) / STEP }, (_, k) => first + k * STEP);
  let records = thinned(timed, MOST_TRACES).map(({ index, time }): Waveform => {
    const { samples, begin, delta } = setup.gather.traces[index];
    const [from, to] = [first - SETTLING, last + SETTLING]
      .map((edge) => Math.max(0, Math.round((time + edge - begin) / delta)));
    const stretch = removeTrend(samples.subarray(from, to));
    return { samples: stretch, begin: begin + from * delta - time, delta };
  }).filter(({ samples, delta }) => samples.length * delta > QUIET + SETTLING);

  // From short periods, which tell the time best, to long ones.
  const octaves = [];
  for (const middle of OCTAVES.toReversed().filter((middle) => 4 * middle * setup.delta <= 1)) {
    records = records.map((record) => downsample(record, 1 / (5 * middle)));
    const envelope = medianEnvelope(records, middle, times);
    const known = envelope.filter(Number.isFinite);
    const contrast = Math.min(2 * AMPLE, largestSize(known) / quantile(known, 0.15)) || 0;
    octaves.push({ middle, envelope, contrast });
    if (contrast >= AMPLE) break;
  }
  const least = Math.max(CONTRAST, ...octaves.map(({ contrast }) => contrast / 2));
  const best = octaves.find(({ contrast }) => contrast >= least);
  if (!best) return [];
  // The filter delays a rise by about a third of its period.
  return findSteps(best.envelope, 1 / best.middle, gap).map((k) => times[k] - 1 / (3 * best.middle))
    .filter((time) => Math.abs(time) <= furthest);
}

/** With samples joined in pairs, for as long as they stay at most `coarsest` seconds apart. */
function downsample(record: Waveform, coarsest: number): Waveform {
  const { samples, begin, delta } = record;
  if (2 * delta > coarsest) return record;
  const joined = new Float32Array(samples.length >> 1);
  for (let i = 0; i < joined.length; i++) joined[i] = (samples[2 * i] + samples[2 * i + 1]) / 2;
  return downsample({ samples: joined, begin: begin + delta / 2, delta: 2 * delta }, coarsest);
}

/** At each time, the typical trace's peak over the last moments, as a share of its largest. */
function medianEnvelope(records: readonly Waveform[], middle: number, times: number[]): number[] {
  const memory = Math.max(1, 0.6 / middle);
  const envelopes = records.map((record) => {
    const { begin, delta } = record;
    const high = Math.min(middle * Math.SQRT2, 0.45 / delta);
    const { samples } = condition(record, delta, { low: high / 2, high, order: 2, passes: 1 });
    const peak = largestSize(samples);
    return times.map((time) => {
      const from = Math.round((time - memory - begin) / delta);
      const to = Math.round((time - begin) / delta);
      if (!(from * delta >= SETTLING && to < samples.length)) return NaN;
      let most = 0;
      for (let i = from; i <= to; i++) if (Math.abs(samples[i]) > most) most = Math.abs(samples[i]);
      return most / peak;
    });
  });
  return times.map((_, k) => {
    const known = [];
    for (const envelope of envelopes) if (Number.isFinite(envelope[k])) known.push(envelope[k]);
    return known.length > records.length / 2 ? median(known) : NaN;
  });
}

/** The places at which the envelope leaves a quiet stretch, to stand well above it in `seconds`. */
function findSteps(envelope: number[], period: number, seconds: number): number[] {
  const [quiet, growth] = [QUIET + period, seconds + period / 2].map((s) => Math.round(s / STEP));
  const floor = LEAST_SHARE * largestSize(envelope.filter(Number.isFinite));
  const places = [];
  for (let k = quiet; k < envelope.length - growth; k++) {
    // Where the record has not begun, this is NaN.
    const level = Math.max(...envelope.slice(k - quiet, k));
    if (!(envelope[k + growth] > Math.max(CONTRAST * level, floor))) continue;
    let foot = k + growth;
    while (envelope[foot - 1] > Math.max(FOOT * level, floor / 2)) foot--;
    places.push(foot);
    k += growth + quiet / 2 | 0;
  }
  return places;
}
