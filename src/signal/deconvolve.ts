/** Division by an instrument's response, in the frequency domain. */
import FFT from "npm:fft.js@4.0.4";
import { taperWeights } from "./taper.ts";

export type Complex = readonly [re: number, im: number];
/** Hz: nothing passes under the first or over the last, and all between the middle two. */
export type PreFilter = readonly [number, number, number, number];

export const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];
export const size = ([re, im]: Complex): number => Math.hypot(re, im);

export function over(above: Complex, [re, im]: Complex): Complex {
  const square = re * re + im * im;
  return times(above, [re / square, -im / square]);
}

/** The response is never taken as less than this part of its peak: 60 dB. */
const WATER_LEVEL = 1e-3;
/** The part of the record that its two ramps take together. */
const TAPER = 0.05;

/** Cosine flanks, as SAC's FREQLIMITS. */
function passed(frequency: number, [f1, f2, f3, f4]: PreFilter): number {
  if (frequency <= f1 || frequency >= f4) return 0;
  const flank = Math.min(1, (frequency - f1) / (f2 - f1), (f4 - frequency) / (f4 - f3));
  return 0.5 - 0.5 * Math.cos(Math.PI * flank);
}

/**
 * Divides samples that have no trend by `response` (of Hz), and differentiates them `derivatives`
 * times; a negative number integrates. The water level acts before that, on the response in the
 * sensor's own units, so that it never cuts into the band where the sensor is flat. It acts only
 * from `levelFrom` Hz up.
 */
export function deconvolve(
  samples: Float32Array,
  delta: number,
  response: (frequency: number) => Complex,
  preFilter: PreFilter,
  derivatives: number,
  levelFrom: number,
): Float32Array {
  // Twice the length keeps the end of the record from wrapping round to its start.
  const length = 2 ** Math.ceil(Math.log2(2 * samples.length));
  const fft = new FFT(length);
  const padded = new Float64Array(length);
  taperWeights(samples.length, TAPER, "hanning").forEach((weight, i) => {
    padded[i] = weight * samples[i];
  });
  const spectrum = new Float64Array(2 * length);
  fft.realTransform(spectrum, padded);

  const step = 1 / (length * delta);
  const values = Array.from({ length: length / 2 }, (_, k) => response((k + 1) * step));
  const floor = WATER_LEVEL * values.reduce((peak, value) => Math.max(peak, size(value)), 0);
  const divided = new Float64Array(2 * length);
  values.forEach((value, i) => {
    const k = i + 1;
    const level = k * step < levelFrom ? 1 : Math.min(1, size(value) / floor);
    const weight = passed(k * step, preFilter) * level;
    if (weight === 0) return;
    const gain = weight * (2 * Math.PI * k * step) ** derivatives;
    const turn = derivatives * Math.PI / 2;
    const ground = over([spectrum[2 * k], spectrum[2 * k + 1]], value);
    divided.set(times(ground, [gain * Math.cos(turn), gain * Math.sin(turn)]), 2 * k);
  });
  fft.completeSpectrum(divided);
  fft.inverseTransform(spectrum, divided);
  return samples.map((_, i) => spectrum[2 * i]);
}
