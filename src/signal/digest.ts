/** Twelve hex digits that tell whether data have changed. Quick, and no defence against forgery. */
export function digest(...parts: (string | Float32Array)[]): string {
  let [low, high] = [0x243f6a88, 0x13198a2e];
  for (const part of parts) {
    const words = typeof part === "string"
      ? new TextEncoder().encode(part)
      : new Int32Array(part.buffer, part.byteOffset, part.length);
    for (let i = 0; i < words.length; i++) {
      low = Math.imul(low ^ words[i], 0x9e3779b1);
      low = (low << 13) | (low >>> 19);
      high = (Math.imul(high, 0x85ebca6b) + low) | 0;
    }
    low ^= words.length;
  }
  const hex = (word: number): string => {
    const mixed = Math.imul(word ^ (word >>> 15), 0xc2b2ae35);
    return (mixed >>> 8).toString(16).padStart(6, "0");
  };
  return hex(low ^ high) + hex(high);
}
