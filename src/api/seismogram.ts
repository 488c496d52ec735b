import { UsageError } from "../errors.ts";
import { condition } from "../gather/condition.ts";
import { numberHeader } from "../gather/headers.ts";
import { endOf, intendedInterval, type Seismogram } from "../gather/trace.ts";
import { checkCall } from "./arguments.ts";

/**
 * A seismogram at the interval `delta`, in seconds, with no aliasing and no shift in time.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { resample } from "aimbat-ts";
 * import { syntheticEvent } from "aimbat-ts/example";
 *
 * const coarse = resample(syntheticEvent().traces[0], 2);
 * assert.equal(coarse.headers.delta, 2);
 * ```
 */
export function resample(seismogram: Seismogram, delta: number): Seismogram {
  checkCall("resample", [seismogram, delta]);
  delta = Number(delta);
  const { file, headers, samples } = seismogram;
  const [begin, old] = [numberHeader(headers, "b") ?? 0, numberHeader(headers, "delta")];
  if (old === undefined || old <= 0) {
    throw new UsageError("resample needs a seismogram with a positive DELTA header.");
  }
  const waveform = condition({ samples, begin, delta: intendedInterval(old) }, delta, null);
  return {
    file,
    headers: { ...headers, delta, npts: waveform.samples.length, e: endOf(waveform) },
    samples: waveform.samples.slice(),
  };
}
