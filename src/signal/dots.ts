/** The arrays that these functions return lie in scratch memory, so the next kernel overwrites them. */
import { allocateScratch } from "./kernels/workspace.ts";

/** The kernel reads this many values at a time. */
const BLOCK = 16;

/** The dot product of `short` with `long` from each of the whole `places`. Outside `long` is zero. */
export function dotsAt(
  long: Float32Array,
  short: Float32Array,
  places: ArrayLike<number>,
): Float32Array {
  const pad = short.length + BLOCK;
  const { kernels, first, second, third } = allocateScratch(
    Math.max(long.length + 2 * pad, places.length),
  );
  first.fill(0, 0, pad).fill(0, pad + long.length, long.length + 2 * pad).set(long, pad);
  second.fill(0, short.length, pad).set(short);
  for (let i = 0; i < places.length; i++) {
    third[i] = pad + Math.max(-pad, Math.min(long.length, places[i]));
  }
  kernels.dotProducts(
    first.byteOffset,
    second.byteOffset,
    short.length,
    third.byteOffset,
    places.length,
  );
  return third.subarray(0, places.length);
}

/** As `dotsAt`, for `count` places in a row from `start`. */
export function dotsFrom(
  long: Float32Array,
  short: Float32Array,
  start: number,
  count: number,
): Float32Array {
  const span = count + short.length + BLOCK;
  const { kernels, first, second, third } = allocateScratch(span);
  const inside = long.subarray(Math.max(0, start), Math.max(0, start + span));
  first.fill(0, 0, span).set(inside, Math.min(span, Math.max(0, -start)));
  second.fill(0, short.length, short.length + BLOCK).set(short);
  kernels.slidingDots(first.byteOffset, second.byteOffset, short.length, third.byteOffset, count);
  return third.subarray(0, count);
}

/** The dot product of two arrays of one length. */
export function quickDot(a: Float32Array, b: Float32Array): number {
  const { kernels, first, second, third } = allocateScratch(a.length + BLOCK);
  first.fill(0, a.length, a.length + BLOCK).set(a);
  second.fill(0, a.length, a.length + BLOCK).set(b);
  third[0] = 0;
  kernels.dotProducts(first.byteOffset, second.byteOffset, a.length, third.byteOffset, 1);
  return third[0];
}
