import assert from "node:assert/strict";
import { digest } from "../../src/signal/checksums.ts";

Deno.test("a digest changes with any one bit of the samples", () => {
  const seen = new Set([digest(new Float32Array(20))]);
  for (let bit = 0; bit < 640; bit++) {
    const words = new Int32Array(20);
    words[bit >> 5] = 1 << (bit & 31);
    seen.add(digest(new Float32Array(words.buffer)));
  }
  assert.equal(seen.size, 641);
});

Deno.test("a digest depends on its parts and their order, not on where they are stored", () => {
  assert.match(digest("a"), /^[0-9a-f]{12}$/);
  assert.equal(new Set([digest("ab", "c"), digest("a", "bc"), digest("c", "ab")]).size, 3);
  assert.equal(digest(Float32Array.of(9, 1, 2).subarray(1)), digest(Float32Array.of(1, 2)));
});
