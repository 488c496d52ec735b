/** The onset, found in two stages: roughly on the whitened stack, then on the stack in the band. */
import {
  ONSET_RECORD,
  ONSET_SEARCH,
  ONSET_STACK,
  ROUGH_ONSET,
  TEMPLATE_NOISE,
} from "./parameters.ts";
import { measureEmergence, plainStack } from "../align/onset.ts";
import { condition } from "../gather/condition.ts";
import type { Waveform } from "../gather/trace.ts";
import type { Band } from "../signal/butterworth.ts";
import { largestSize, quantile, thinned } from "../signal/vectors.ts";
import type { Match } from "./match-trace.ts";
import { coarse } from "./records.ts";
import { inSeconds, type Scales } from "./survey.ts";

/** The last quiet sample before the template's first clear one, in seconds after its zero. */
export function roughOnset({ samples, begin, delta }: Waveform): number {
  const sizes = samples.map(Math.abs);
  const peak = largestSize(sizes);
  const top = sizes.indexOf(peak);
  const { from, to, fewestSamples, deviation } = TEMPLATE_NOISE;
  const end = Math.max(fewestSamples, Math.min(top, Math.round(to * sizes.length)));
  const noise = deviation * quantile(sizes.subarray(Math.round(from * sizes.length), end), 0.5) ||
    0;
  const clear = Math.min(
    ROUGH_ONSET.mostClear * peak,
    Math.max(ROUGH_ONSET.clear * peak, ROUGH_ONSET.clearNoise * noise),
  );
  let first = sizes.findIndex((size) => size >= clear);
  while (
    first > 0 && sizes[first] > Math.max(ROUGH_ONSET.quiet * peak, ROUGH_ONSET.quietNoise * noise)
  ) first--;
  return begin + (first + 0.5) * delta;
}

/** In seconds after the template's zero. One pass of the filter leaves no precursor to be misled by. */
export function fineOnset(
  matches: readonly Match[],
  rough: number,
  { band, period }: { band: Band | null; period: number },
  { delta: coarsest, reach }: Scales,
  finest: number,
): number {
  const delta = Math.max(finest, coarsest / ONSET_RECORD.refinement);
  // A low-pass would delay the first motion, and the stack has little noise left to remove.
  const highPass = band?.low
    ? { low: Math.min(band.low, 1 / period), order: 2, passes: 1 } as const
    : null;
  const best = matches.toSorted((a, b) => b.significance - a.significance).slice(
    0,
    Math.ceil(ONSET_STACK.share * matches.length),
  );
  const traces = thinned(best, ONSET_STACK.traces).map((match) => ({
    waveform: condition(
      coarse(match, inSeconds(ONSET_RECORD.reaches, reach), delta),
      delta,
      highPass,
    ),
    pick: match.lag + rough,
    polarity: match.polarity,
  }));
  const doubt = Math.max(2 * coarsest, ONSET_SEARCH.doubt * period);
  const stack = plainStack(traces, [-doubt - ONSET_SEARCH.noise * period, period]);
  return rough + measureEmergence(stack, [-doubt, period]).time;
}
