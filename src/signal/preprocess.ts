/** What is done to a record before it is filtered or correlated: detrending and tapering. */
import { allocateScratch } from "./kernels/workspace.ts";

/** The samples less their least-squares line. `into` may be the samples themselves. */
export function removeTrend(
  samples: Float32Array,
  into: Float32Array = new Float32Array(samples.length),
): Float32Array {
  const { kernels, first } = allocateScratch(samples.length);
  first.set(samples);
  kernels.removeLine(first.byteOffset, samples.length);
  into.set(first.subarray(0, samples.length));
  return into;
}

export type TaperType = "hanning" | "hamming" | "cosine";

/** Each ramp, from 0 at the end of the cut to 1 where the ramp stops. SAC's definitions. */
const RAMPS: Record<TaperType, (fraction: number) => number> = {
  hanning: (fraction) => 0.5 - 0.5 * Math.cos(Math.PI * fraction),
  hamming: (fraction) => 0.54 - 0.46 * Math.cos(Math.PI * fraction),
  cosine: (fraction) => 1 - Math.cos(Math.PI * fraction / 2),
};

/** Weights that ramp both ends of a cut; the two ramps together take the fraction `width` of it. */
export function taperWeights(length: number, width: number, type: TaperType): Float32Array {
  const weights = new Float32Array(length).fill(1);
  const rampLength = Math.round(width * length / 2);
  for (let i = 0; i < Math.min(rampLength, length / 2); i++) {
    weights[i] = weights[length - 1 - i] = RAMPS[type](i / rampLength);
  }
  return weights;
}

/** Ramps both ends in place, as `taperWeights` of the type hanning would. */
export function rampEnds(values: Float32Array, width: number): Float32Array {
  const rampLength = Math.round(width * values.length / 2);
  // Each cosine follows from the two before it.
  const twice = 2 * Math.cos(Math.PI / rampLength);
  for (let i = 0, cosine = 1, before = twice / 2; i < rampLength; i++) {
    values[i] *= 0.5 - 0.5 * cosine;
    values[values.length - 1 - i] *= 0.5 - 0.5 * cosine;
    const next = twice * cosine - before;
    before = cosine;
    cosine = next;
  }
  return values;
}
