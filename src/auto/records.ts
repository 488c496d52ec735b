/** The traces that the automatic measurement looks at, on a coarse grid around their T0. */
import type { TimeWindow } from "../align/window.ts";
import { endOf, type Trace, type Waveform } from "../gather/trace.ts";
import { findDefect } from "../measurement/steps/screen.ts";
import type { Setup } from "../measurement/steps/setup.ts";
import { envelopeLevel } from "../signal/envelope.ts";
import { intervalMeans } from "../signal/resample.ts";
import { removeTrend } from "../signal/preprocess.ts";

export interface Candidate {
  /** In the gather. */
  index: number;
  trace: Trace;
  /** On the trace's own clock: T0, or where the whole array's arrival is looked for instead. */
  start: number;
}

/** Those with a T0 inside a sound record, and which nobody has deselected. */
export function listCandidates(setup: Setup): Candidate[] {
  return setup.gather.traces.flatMap((trace, index) => {
    const start = setup.startPick(trace) ?? NaN;
    const usable = start > trace.begin && start < endOf(trace) && !findDefect(trace) &&
      !setup.deselection(trace);
    return usable ? [{ index, trace, start }] : [];
  });
}

/** The trace with only its samples from `first` up to `end`. */
export function partOfRecord(trace: Trace, first: number, end: number): Trace {
  const samples = trace.samples.subarray(first, end);
  return { ...trace, samples, begin: trace.begin + first * trace.delta };
}

/**
 * As much of `window` as the record holds, less its trend and at a size near 1 (times `scale`). Times count from
 * `start` and are multiples of `delta`. Each sample is the mean over its interval, which keeps most
 * aliases out.
 */
export function coarse(
  { trace, start }: Candidate,
  window: TimeWindow,
  delta: number,
): Waveform & { scale: number } {
  const first = Math.ceil(Math.max(window[0], trace.begin - start + delta / 2) / delta);
  const last = Math.floor(Math.min(window[1], endOf(trace) - start - delta / 2) / delta);
  const from = (start + (first - 0.5) * delta - trace.begin) / trace.delta + 0.5;
  const result = intervalMeans(
    trace.samples,
    from,
    delta / trace.delta,
    Math.max(0, last - first + 1),
  );
  // Near 1, single precision holds the squares of metres and of counts alike.
  const scale = 1 / (envelopeLevel(result, [0, Infinity]).peak || 1);
  for (let k = 0; k < result.length; k++) result[k] *= scale;
  return { samples: removeTrend(result, result), begin: first * delta, delta, scale };
}

/** The samples from `from` to `to` seconds, or as many of them as there are. */
export function between(
  { samples, begin, delta }: Waveform,
  from: number,
  to: number,
): Float32Array {
  const index = (time: number): number => Math.max(0, Math.round((time - begin) / delta));
  return samples.subarray(index(from), index(to));
}
