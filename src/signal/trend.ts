import { scratchOf } from "./kernels/scratch.ts";

/** A copy of the samples less their least-squares line. */
export function removeTrend(samples: Float32Array): Float32Array {
  const { kernels, first } = scratchOf(samples.length);
  first.set(samples);
  kernels.removeLine(first.byteOffset, samples.length);
  return first.slice(0, samples.length);
}
