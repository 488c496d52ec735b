/** Division by an instrument's response, in the frequency domain. */
import { RealFft } from "./real-fft.ts";
import { rampEnds } from "./preprocess.ts";

export type Complex = readonly [re: number, im: number];
/** Hz: nothing passes under the first or over the last, and all between the middle two. */
export type PreFilter = readonly [number, number, number, number];

/** Values at equally spaced frequencies. */
export interface Spectrum {
  re: Float64Array;
  im: Float64Array;
}

export const magnitude = ([re, im]: Complex): number => Math.hypot(re, im);

export function divide([a, b]: Complex, [re, im]: Complex): Complex {
  const square = re * re + im * im;
  const [c, d] = [re / square, -im / square];
  return [a * c - b * d, a * d + b * c];
}

/** The response is never taken as less than this part of its peak: 60 dB. */
const WATER_LEVEL = 1e-3;
/** The part of the record that its two ramps take together. */
const TAPER = 0.05;

/** Cosine flanks, as SAC's FREQLIMITS. */
function flankGain(frequency: number, f1: number, f2: number, f3: number, f4: number): number {
  if (frequency <= f1 || frequency >= f4) return 0;
  const flank = Math.min(1, (frequency - f1) / (f2 - f1), (f4 - frequency) / (f4 - f3));
  return 0.5 - 0.5 * Math.cos(Math.PI * flank);
}

/** The last transform's tables and room, which the next record of an array can nearly always use. */
let fft: RealFft | undefined;

/**
 * Divides samples that have no trend by `response` (at `step`, 2 `step`, … Hz),
 * and differentiates them `derivatives` times; a negative number integrates. The water level acts
 * before that, on the response in the sensor's own units, so that it never cuts into the band where
 * the sensor is flat. It acts only from `levelFrom` Hz up.
 */
export function deconvolve(
  samples: Float32Array,
  delta: number,
  response: (step: number, count: number) => Spectrum,
  preFilter: PreFilter,
  derivatives: number,
  levelFrom: number,
): Float32Array {
  // Twice the length keeps the end of the record from wrapping round to its start.
  const length = 2 ** Math.ceil(Math.log2(Math.max(4, 2 * samples.length)));
  if (fft?.samples.length !== length) fft = new RealFft(length);
  fft.samples.fill(0, samples.length).set(rampEnds(samples.slice(), TAPER));
  fft.forward();

  const step = 1 / (length * delta);
  const divisor = response(step, length / 2);
  const floor = WATER_LEVEL * peakOf(divisor);
  divideSpectrum(fft.spectrum, divisor, step, floor, preFilter, derivatives, levelFrom);
  fft.inverse();
  return new Float32Array(fft.samples.subarray(0, samples.length));
}

function peakOf({ re, im }: Spectrum): number {
  let peak = 0;
  for (let i = 0; i < re.length; i++) {
    const square = re[i] * re[i] + im[i] * im[i];
    if (square > peak) peak = square;
  }
  return Math.sqrt(peak);
}

/** A function of its own, as the engine then compiles its loop once for all records. */
function divideSpectrum(
  spectrum: Float64Array,
  { re, im }: Spectrum,
  step: number,
  floor: number,
  preFilter: PreFilter,
  derivatives: number,
  levelFrom: number,
): void {
  const f1 = preFilter[0], f2 = preFilter[1], f3 = preFilter[2], f4 = preFilter[3];
  const cos = Math.cos(derivatives * Math.PI / 2), sin = Math.sin(derivatives * Math.PI / 2);
  const half = re.length;
  spectrum.fill(0, 0, 2);
  for (let k = 1; k <= half; k++) {
    const frequency = k * step, c = re[k - 1], d = im[k - 1], square = c * c + d * d;
    let gain = frequency >= f2 && frequency <= f3 ? 1 : flankGain(frequency, f1, f2, f3, f4);
    if (frequency >= levelFrom && !(square >= floor * floor)) gain *= Math.sqrt(square) / floor;
    if (derivatives !== 0) gain *= (2 * Math.PI * frequency) ** derivatives;
    if (gain !== 0) gain /= square;
    const a = spectrum[2 * k] * gain, b = spectrum[2 * k + 1] * gain;
    const u = a * c + b * d, v = b * c - a * d;
    spectrum[2 * k] = u * cos - v * sin;
    spectrum[2 * k + 1] = u * sin + v * cos;
  }
  spectrum[2 * half + 1] = 0;
}
