import assert from "node:assert/strict";
import { addScaled, commonest, dot, mean, median, rms, unit } from "../../src/signal/vectors.ts";

Deno.test("sums, means and medians are those worked by hand", () => {
  assert.deepEqual([dot([1, 2], [3, -4]), mean([1, 2, 6]), rms([1, -7])], [-5, 3, 5]);
  assert.deepEqual([median([10, 9, 100]), median([4, 1, 10, 2]), median([])], [10, 3, NaN]);
  const total = Float64Array.of(1, 1);
  addScaled(total, Float32Array.of(1, 2), -2);
  assert.deepEqual([...total], [-1, -3]);
});

Deno.test("a unit vector has a norm of 1, and zeros stay zeros", () => {
  assert.deepEqual(unit(Float32Array.of(3, -4)), Float32Array.of(0.6, -0.8));
  assert.deepEqual(unit(new Float32Array(2)), new Float32Array(2));
});

Deno.test("the commonest value is the smallest of those that tie", () => {
  assert.deepEqual([[1, 3, 3], [10, 9], ["Z", "R"], []].map(commonest), [3, 9, "R", undefined]);
});
