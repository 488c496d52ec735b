import { scratchOf } from "./kernels/scratch.ts";

/** The samples less their least-squares line. `into` may be the samples themselves. */
export function removeTrend(
  samples: Float32Array,
  into: Float32Array = new Float32Array(samples.length),
): Float32Array {
  const { kernels, first } = scratchOf(samples.length);
  first.set(samples);
  kernels.removeLine(first.byteOffset, samples.length);
  into.set(first.subarray(0, samples.length));
  return into;
}
