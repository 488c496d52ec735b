import assert from "node:assert/strict";
import { wiggleLines } from "../../src/figures/event/wiggle-shapes.ts";

Deno.test("a record of 5 Hz is drawn as the wave that it samples", () => {
  const wave = (time) => Math.sin(2 * Math.PI * 1.3 * time);
  const samples = Float32Array.from({ length: 500 }, (_, i) => 1000 + wave(i / 5));
  const curve = { samples, begin: 0, delta: 0.2, mean: 1000, gain: 1 };
  const [line] = wiggleLines(curve, [40, 45], 1600, (time) => 80 * time, { y: 0, reach: 50 });
  for (const [i, [x, y]] of line.slice(1).entries()) {
    const [middle, height] = [(x + line[i][0]) / 2, (y + line[i][1]) / 2];
    assert.ok(Math.abs(-height / 50 - wave(middle / 80)) < 0.02, `at ${middle / 80} s`);
  }
});
