import assert from "node:assert/strict";
import { dominantPeriod } from "../../src/signal/autocorrelation.ts";
import { assertClose, noiseFrom } from "../pulses.ts";

Deno.test("a sine's period is found within 2%, with or without white noise", () => {
  const random = noiseFrom(1);
  for (const period of [13.7, 40, 111]) {
    for (const noise of [0, 0.5]) {
      const sine = (_, i) => Math.sin(2 * Math.PI * i / period) + noise * random();
      assertClose([dominantPeriod(Float32Array.from({ length: 4000 }, sine)) / period], [1], 0.02);
    }
  }
});

Deno.test("what does not oscillate has its length as its period", () => {
  for (const value of [0, 1]) assert.equal(dominantPeriod(new Float32Array(50).fill(value)), 50);
});
