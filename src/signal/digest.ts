import { inPieces } from "./kernels/scratch.ts";

const ENCODER = new TextEncoder();

/**
 * Twelve hex digits that tell whether data have changed. Quick, and no defence against forgery. A text
 * and its UTF-8 bytes give the same.
 */
export function digest(...parts: (string | Uint8Array | Float32Array)[]): string {
  let [low, high] = [0x243f6a88, 0x13198a2e];
  for (const part of parts) {
    const isText = !(part instanceof Float32Array);
    const words = typeof part === "string" ? ENCODER.encode(part) : part;
    inPieces(words, ({ kernels, first, second }, bytes) => {
      const state = new Int32Array(second.buffer, second.byteOffset, 2);
      state[0] = low;
      state[1] = high;
      kernels.stirDigest(first.byteOffset, bytes, isText, second.byteOffset);
      low = state[0];
      high = state[1];
    });
    low ^= words.length;
  }
  const hex = (word: number): string => {
    const mixed = Math.imul(word ^ (word >>> 15), 0xc2b2ae35);
    return (mixed >>> 8).toString(16).padStart(6, "0");
  };
  return hex(low ^ high) + hex(high);
}
