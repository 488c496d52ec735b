import { AimbatError } from "../errors.ts";
import { allocateScratch } from "./kernels/workspace.ts";

/** Zero crossings on each side of the sinc. */
export const HALF_WIDTH = 24;
/**
 * The corner of the anti-alias filter, as a fraction of the new Nyquist frequency. The response is
 * flat to 0.8 of that frequency and 80 dB down from it on.
 */
const CORNER = 0.9;
/** Table entries per zero crossing; a line between them is good to 1e-5. */
const STEPS = 256;

let sincTable: Float64Array | undefined;

const exactSinc = (crossings: number): number =>
  allocateScratch(0).kernels.windowedSinc(crossings, HALF_WIDTH);

/** For rates whose weights never repeat. The outermost taps reach one crossing past the window. */
function tabledSinc(crossings: number): number {
  const table = sincTable ??= new Float64Array((HALF_WIDTH + 1) * STEPS + 2).map((_, i) =>
    exactSinc(i / STEPS)
  );
  const place = crossings * STEPS;
  const entry = place | 0;
  return table[entry] + (place - entry) * (table[entry + 1] - table[entry]);
}

/** Weights of unit sum for a point `fraction` past the tap before the middle. */
function fillWeights(
  weights: Float64Array,
  fraction: number,
  crossingsPerSample: number,
  sinc = exactSinc,
): void {
  const centre = weights.length / 2 - 1 + fraction;
  let sum = 0;
  for (let k = 0; k < weights.length; k++) {
    sum += weights[k] = sinc(Math.abs(k - centre) * crossingsPerSample);
  }
  const scale = 1 / sum;
  for (let k = 0; k < weights.length; k++) weights[k] *= scale;
}

/** After how many outputs the weights repeat. For all usual pairs of rates that is a few. */
function phasesOf(step: number): number | undefined {
  for (let phases = 1; phases <= 128; phases++) {
    if (Math.abs(phases * step - Math.round(phases * step)) < 1e-15 * phases * step) return phases;
  }
}

/** The samples with `margin` more at each end, mirrored so that there is no step to ring. */
function mirrorEnds(samples: Float32Array, margin: number): Float32Array {
  const last = samples.length - 1;
  const padded = new Float32Array(samples.length + 2 * margin);
  padded.set(samples, margin);
  for (let k = 1; k <= margin; k++) {
    const inward = last === 0 ? 0 : last - Math.abs(last - k % (2 * last));
    padded[margin - k] = samples[inward];
    padded[margin + last + k] = samples[last - inward];
  }
  return padded;
}

/**
 * Samples `delta` seconds apart, at the interval `newDelta`. The first sample keeps its time and the
 * last is no later than the input's. Returns the input itself if the intervals are equal.
 */
export function resample(samples: Float32Array, delta: number, newDelta: number): Float32Array {
  if (![delta, newDelta].every((interval) => interval > 0 && interval < Infinity)) {
    throw new AimbatError(
      `cannot resample from ${delta} s to ${newDelta} s: both intervals must be positive numbers.`,
    );
  }
  if (delta === newDelta || samples.length === 0) return samples;
  const step = newDelta / delta;
  const crossingsPerSample = step > 1 ? CORNER / step : 1;
  const margin = Math.ceil(HALF_WIDTH / crossingsPerSample);
  const padded = mirrorEnds(samples, margin + 1);
  const weights = new Float64Array(2 * margin);
  // The allowance keeps a last sample that rounding would put just past the end.
  const result = new Float32Array(Math.floor((samples.length - 1 + 1e-6) / step) + 1);
  const phases = phasesOf(step);
  if (phases) {
    const stride = 4 * Math.ceil(weights.length / 4);
    const { kernels, first, second, third } = allocateScratch(
      Math.max(padded.length + 4, result.length, phases * stride),
    );
    first.fill(0, padded.length, padded.length + 4).set(padded);
    second.fill(0, 0, phases * stride);
    for (let phase = 0; phase < phases; phase++) {
      fillWeights(
        weights,
        Math.max(0, phase * step - Math.floor(phase * step + 1e-7)),
        crossingsPerSample,
      );
      second.set(weights, phase * stride);
    }
    kernels.resampleByPhases(
      first.byteOffset + 8,
      step,
      second.byteOffset,
      stride,
      margin - 1,
      phases,
      third.byteOffset,
      result.length,
    );
    result.set(third.subarray(0, result.length));
    return result;
  }
  for (let i = 0; i < result.length; i++) {
    const whole = Math.floor(i * step);
    const fraction = i * step - whole;
    fillWeights(weights, fraction, crossingsPerSample, tabledSinc);
    let sum = 0;
    for (let k = 0; k < weights.length; k++) sum += weights[k] * padded[whole + 2 + k];
    result[i] = sum;
  }
  return result;
}

/**
 * The means over `count` intervals of `step` samples, from the position `from` on. Sample i holds
 * from position i to i + 1, and the intervals must lie among the samples. The first sample used is
 * taken off, so that an offset costs no precision.
 */
export function intervalMeans(
  samples: Float32Array,
  from: number,
  step: number,
  count: number,
): Float32Array {
  const used = samples.subarray(Math.floor(from), Math.ceil(from + count * step) + 1);
  const { kernels, first, second } = allocateScratch(Math.max(used.length + 1, count));
  first.set(used);
  // Rounding may put the last interval's end a hair past the samples.
  first[used.length] = used[used.length - 1];
  kernels.intervalMeans(first.byteOffset, from, step, second.byteOffset, count);
  return second.slice(0, count);
}
