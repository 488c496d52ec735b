/** Up to which frequency the traces of an array hold the same wave. */
import type { AlignedTraces } from "../align/uncertainty.ts";
import type { TimeWindow } from "../align/window.ts";
import { cutWindow } from "../signal/cut.ts";
import { taperWeights } from "../signal/preprocess.ts";
import { sum, thinned } from "../signal/vectors.ts";
import { Transform } from "./spectrum.ts";

/** The band ends where the common wave has less than this share of the power. 0.15 does as well. */
const LEAST_SHARE = 0.3;
/** It also ends 40 dB under the peak, where what is left has leaked through the taper. */
const LEAST_POWER = 1e-4;
/** Of the Nyquist frequency. Digitisers and `resample` pass all up to here. */
export const FLAT_TO = 0.8;
/** With so many traces, the share is known to about 0.05. */
const JUDGES = 24;
/** Each ramp lies outside the window, and has this share of its length. */
const RAMP = 0.25;

/** In Hz. Above it, a model with less attenuation would be the stack's noise, magnified. */
export function topOfBand(traces: readonly AlignedTraces[], [start, end]: TimeWindow): number {
  const { delta } = traces[0].waveform;
  const ramp = RAMP * (end - start);
  const length = Math.round((end - start + 2 * ramp) / delta) + 1;
  const taper = taperWeights(length, 2 * RAMP / (1 + 2 * RAMP), "hanning");
  const transform = new Transform(2 * length, delta, FLAT_TO * 0.5 / delta);
  const { frequencies } = transform;
  const judges = thinned(traces, JUDGES);
  const [stack, powers] = [2, 1].map((parts) => new Float64Array(parts * frequencies.length));
  for (const { waveform: { samples, begin }, pick, polarity } of judges) {
    const cut = cutWindow(samples, (pick + start - ramp - begin) / delta, taper);
    transform.spectrumOf(cut.samples).forEach((value, k) => {
      stack[k] += polarity * value;
      powers[k >> 1] += value ** 2;
    });
  }
  // The products of different traces leave out each trace's own noise.
  const products = powers.map((own, k) =>
    (stack[2 * k] ** 2 + stack[2 * k + 1] ** 2 - own) / (judges.length - 1)
  );
  // Smoothed over what the window resolves, so that a notch in the source does not end the band.
  const reach = Math.ceil(1 / ((end - start) * frequencies[1]));
  const [common, all] = [products, powers].map((values) =>
    values.map((_, k) => sum(values.subarray(Math.max(0, k - reach), k + reach + 1)))
  );
  const peak = common.reduce((best, value, k) => value > common[best] ? k : best, 1);
  const last = common.findIndex((value, k) =>
    k > peak && (value < LEAST_SHARE * all[k] || value < LEAST_POWER * common[peak])
  );
  return frequencies.at(last)!;
}
