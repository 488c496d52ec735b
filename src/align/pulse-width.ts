/** A pulse that is broader than the stack correlates as a later one, though it starts with it. */
import { quickDot } from "../signal/dots.ts";
import { dot, mapSamples, mean, median, thinned } from "../signal/vectors.ts";

/** The stack, and how a time answers to what is added to it. */
export interface CommonWaveform {
  /** Tapered, and of norm 1. */
  stack: Float32Array;
  /** The change per sample of the waveform under the taper, tapered. */
  slope: Float32Array;
  /** Its dot product with a stretch of record is the shift that this causes, in samples. */
  probe: Float32Array;
  /** The variance that a dot product with `values` has from scattered waves of the stack's energy. */
  scatteredOn: (values: Float32Array) => number;
  /** That variance for `probe`. */
  scatteredShift: number;
}

interface Pulse {
  /** The cut, and the factor of the stack in it. */
  samples: Float32Array;
  size: number;
  /** The variances that these two give its time, in samples squared. */
  noise: number;
  scattering: number;
  /** The variance that its noise gives a dot product with `values`. */
  noiseOn: (values: Float32Array) => number;
}

/** The median of the square of a standard normal variable, and its relative error from one value. */
const [MEDIAN_SQUARE, MEDIAN_SQUARE_ERROR] = [0.455, 2.3];
/** The waveform starts where this share of its slope's energy has come. */
const STARTED = 0.01;
/** The noise's spectrum is much the same across an array, so these few traces tell it. */
const NOISE_TRACES = 5;

/** The variance that the pulses' unlike widths give their times, in samples squared. */
export function widthVariance(
  pulses: readonly Pulse[],
  { stack, slope, scatteredOn, scatteredShift }: CommonWaveform,
  taper: Float32Array,
): number {
  const { start, middle } = extentOf(slope);
  // Only what no other level, size or time can mimic shows that a pulse is broader.
  const broader = mapSamples(slope, (value, i) => (i - middle) * value);
  removeFit(broader, [taper, stack, slope]);
  const energy = dot(broader, broader);

  // Noise and scattered waves stretch a pulse by chance, in proportion as they shift it.
  const tapered = mapSamples(broader, (value, i) => value * taper[i] / energy);
  const level = mean(tapered);
  const stretcher = mapSamples(tapered, (value) => value - level);
  const noisy = thinned(pulses.filter(({ noise }) => noise > 0), NOISE_TRACES);
  const perNoise = median(noisy.map(({ noise, noiseOn }) => noiseOn(stretcher) / noise)) || 0;
  const perScattering = scatteredOn(stretcher) / scatteredShift;

  // The variance at which a pulse's stretch would be of median size, less what chance explains.
  const margin = 1 + MEDIAN_SQUARE_ERROR / Math.sqrt(pulses.length);
  const excesses = pulses.map(({ samples, size, noise, scattering }) => {
    const stretch = quickDot(samples, broader) / (size * energy);
    return stretch ** 2 / (MEDIAN_SQUARE * margin) - perNoise * noise - perScattering * scattering;
  });
  return Math.max(0, median(excesses)) * (middle - start) ** 2 || 0;
}

/** In samples: where the waveform starts, and the middle of the slopes that fix its time. */
function extentOf(slope: Float32Array): { start: number; middle: number } {
  const energy = dot(slope, slope);
  let start = 0, middle = 0, come = 0;
  for (let i = 0; i < slope.length; i++) {
    if (come < STARTED) start = i + 1;
    const share = slope[i] ** 2 / energy;
    come += share;
    middle += share * i;
  }
  return { start, middle };
}

/** Takes their best fit by a sum of `shapes` off `values`, in place (Gram and Schmidt's method). */
function removeFit(values: Float32Array, shapes: readonly Float32Array[]): void {
  const rest = [...shapes.map((shape) => shape.slice()), values];
  while (rest.length > 1) {
    const first = rest.shift()!, energy = dot(first, first);
    for (const other of rest) {
      const share = dot(other, first) / energy;
      for (let i = 0; i < other.length; i++) other[i] -= share * first[i];
    }
  }
}
