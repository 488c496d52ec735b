/** Short stretches of traces around their picks, for pictures in which many lie side by side. */
import type { TimeWindow } from "../align/window.ts";
import type { Waveform } from "../gather/trace.ts";

/**
 * `count` evenly spaced values over `span`, which counts from `time`: without their mean, and scaled
 * so that the peak within `window` is 1. They are NaN outside the record. Undefined if all is flat.
 */
export function stretchOf(
  { samples, begin, delta }: Waveform,
  time: number,
  span: TimeWindow,
  count: number,
  window: TimeWindow = span,
): Float32Array | undefined {
  const step = (span[1] - span[0]) / (count - 1);
  const values = new Float32Array(count);
  let [sum, inside] = [0, 0];
  for (let i = 0; i < count; i++) {
    const value = valueAt(samples, (time + span[0] + i * step - begin) / delta);
    values[i] = value;
    if (Number.isFinite(value)) {
      sum += value;
      inside++;
    }
  }
  const mean = sum / inside;
  let peak = 0;
  for (let i = 0; i < count; i++) {
    const at = span[0] + i * step;
    values[i] -= mean;
    if (at >= window[0] && at <= window[1] && Math.abs(values[i]) > peak) {
      peak = Math.abs(values[i]);
    }
  }
  if (!(peak > 0 && peak < Infinity)) return undefined;
  for (let i = 0; i < count; i++) values[i] /= peak;
  return values;
}

/** By a cubic through four samples, so that a coarse record still looks smooth. */
function valueAt(samples: Float32Array, place: number): number {
  const i = Math.floor(place);
  if (!(i >= 1 && i + 2 < samples.length)) return NaN;
  const t = place - i, a = samples[i - 1], b = samples[i], c = samples[i + 1], d = samples[i + 2];
  return b + t / 2 * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
}
