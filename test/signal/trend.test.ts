import { removeTrend } from "../../src/signal/preprocess.ts";
import { allNear, sampled } from "./twins.ts";

Deno.test("removing the trend leaves what no line can fit", () => {
  const bend = [2, -1, -2, -1, 2];
  allNear(removeTrend(sampled(5, (i) => 1e6 + 300 * i + bend[i])), bend, 1e-6);
});

Deno.test("a constant trace of any length becomes exact zeros", () => {
  for (const length of [0, 1, 2, 1001]) {
    allNear(removeTrend(new Float32Array(length).fill(0.1)), new Float32Array(length), 0);
  }
});
