import assert from "node:assert/strict";
import * as fc from "fast-check";
import { intervalMeans, resample } from "../../src/signal/resample.ts";
import { allNear, check, noise, sampled } from "./twins.ts";

const RATIOS = [[0.032, 0.025], [0.05, 0.025], [0.02, 0.025], [0.01, 0.05], [0.025, 2], [1, 0.3]];

/** A sine resampled and as it should be, both without the ends. */
function resampledSine(delta, newDelta, frequency) {
  const sine = (time) => Math.sin(2 * Math.PI * frequency * time + 1);
  const length = Math.round(120 * Math.max(1, newDelta / delta));
  const result = resample(sampled(length, (i) => sine(i * delta)), delta, newDelta);
  const middle = (values) => values.slice(result.length / 4, result.length * 3 / 4);
  return [middle(result), middle(sampled(result.length, (i) => sine(i * newDelta)))];
}

Deno.test("a sine in the pass band keeps its amplitude and its time", () => {
  check(fc.constantFrom(...RATIOS), fc.nat(80), ([delta, newDelta], percent) => {
    const nyquist = 0.5 / Math.max(delta, newDelta);
    allNear(...resampledSine(delta, newDelta, nyquist * percent / 100), 3e-4);
  });
});

Deno.test("a sine above the new Nyquist frequency does not alias", () => {
  const ratios = fc.constantFrom(...RATIOS.filter(([delta, newDelta]) => newDelta > delta));
  check(ratios, fc.integer({ min: 100, max: 124 }), ([delta, newDelta], percent) => {
    const [result] = resampledSine(delta, newDelta, 0.5 / newDelta * percent / 100);
    allNear(result, new Float32Array(result.length), 2e-4);
  });
});

Deno.test("an offset does not ring at the ends, however short the trace", () => {
  check(
    fc.constantFrom(...RATIOS),
    fc.integer({ min: 1, max: 300 }),
    ([delta, newDelta], length) => {
      const result = resample(new Float32Array(length).fill(1e6), delta, newDelta);
      assert.deepEqual(new Set(result), new Set([1e6]));
    },
  );
});

Deno.test("the result spans the input's time, and doubling the rate keeps every sample", () => {
  const samples = noise(101, 2);
  assert.equal(resample(samples, 0.02, 0.025).length, 81);
  allNear(resample(samples, 0.05, 0.025).filter((_, i) => i % 2 === 0), samples, 1e-7);
});

Deno.test("equal intervals return the input, and an impossible one is refused", () => {
  const samples = noise(9, 2);
  assert.equal(resample(samples, 0.025, 0.025), samples);
  assert.throws(() => resample(samples, 0.025, 0), /must be positive/);
});

Deno.test("an interval's mean weighs each sample by the part of it that lies inside", () => {
  const samples = sampled(400, (i) => 1000 + Math.sin(i * i));
  check(fc.nat(800), fc.integer({ min: 1, max: 80 }), (eighths, tenths) => {
    const [from, step] = [eighths / 8, tenths / 10];
    const count = Math.floor((samples.length - from) / step);
    const meanFrom = (start) =>
      samples.reduce((total, value, i) => {
        const inside = Math.max(0, Math.min(start + step, i + 1) - Math.max(start, i));
        return total + (value - samples[Math.floor(from)]) * inside / step;
      }, 0);
    const expected = sampled(count, (k) => meanFrom(from + k * step));
    allNear(intervalMeans(samples, from, step, count), expected, 1e-6);
  });
});
