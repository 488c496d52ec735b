import assert from "node:assert/strict";
import * as fc from "fast-check";
import { readSac } from "../../src/formats/sac/sac.ts";
import { butterworth } from "../../src/signal/butterworth.ts";
import { shared, sharedTest } from "../shared-data.ts";
import { allNear, check, near, sampled, sum } from "./twins.ts";

const BANDS = { bandpass: { low: 0.1, high: 0.5 }, lowpass: { high: 0.5 }, highpass: { low: 0.1 } };
const corpus = (name) =>
  readSac(Deno.readFileSync(shared(`corpus/sac/butter_${name}.sac`))).samples;

for (const [name, corners] of Object.entries(BANDS)) {
  sharedTest(`the ${name} filter gives what SAC wrote`, () => {
    const expected = corpus(name);
    const peak = expected.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const filtered = butterworth(corpus("input"), 0.05, { ...corners, order: 2, passes: 1 });
    allNear(filtered, expected, 1e-4 * peak);
  });
}

Deno.test("every order has Butterworth's gain, and two passes square it with no phase shift", () => {
  const warp = (frequency) => Math.tan(Math.PI * frequency * 0.05);
  const impulse = sampled(4000, (i) => i === 2000 ? 1 : 0);
  const bands = fc.constantFrom({ low: 1, high: 3 }, { low: 0.5, high: 9 }, { low: 1 }, {
    high: 3,
  });
  check(
    bands,
    fc.integer({ min: 1, max: 9 }),
    fc.integer({ min: 1, max: 99 }),
    (corners, order, tenths) => {
      const [w, low, high] = [tenths / 10, corners.low, corners.high].map(warp);
      const x = !low ? w / high : !high ? low / w : (w * w - low * high) / (w * (high - low));
      const power = 1 / (1 + x ** (2 * order));
      const response = (passes) => {
        const filtered = [...butterworth(impulse, 0.05, { ...corners, order, passes })];
        const phase = (i) => 2 * Math.PI * tenths / 10 * 0.05 * (i - 2000);
        return [Math.cos, Math.sin].map((wave) =>
          sum(filtered.map((value, i) => value * wave(phase(i))))
        );
      };
      near(Math.hypot(...response(1)), Math.sqrt(power), 1e-6);
      allNear(response(2), [power, 0], 1e-6);
    },
  );
});

Deno.test("a band that cannot work is refused with the remedy", () => {
  const filter = (band) => () =>
    butterworth(new Float32Array(9), 0.05, { order: 2, passes: 1, ...band });
  assert.throws(filter({ high: 10 }), /Nyquist frequency, 10 Hz/);
  assert.throws(filter({ low: 0 }), /above 0/);
  assert.throws(filter({ low: 2, high: 1 }), /lower corner first/);
  assert.throws(filter({ low: 1, order: 0 }), /at least 1/);
  assert.throws(filter({ low: 1, passes: 3 }), /1 or 2/);
});
