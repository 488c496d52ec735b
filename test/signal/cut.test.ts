import assert from "node:assert/strict";
import * as fc from "fast-check";
import { cutWindow, interpolate } from "../../src/signal/cut.ts";
import { taperWeights } from "../../src/signal/preprocess.ts";
import {
  allNear,
  check,
  near,
  noise,
  plainCut,
  plainInterpolate,
  sampled,
  seeds,
} from "./twins.ts";

const lengths = fc.integer({ min: 1, max: 90 });
const starts = fc.integer({ min: -240, max: 600 }).map((sixths) => sixths / 6);
const taper = taperWeights(101, 0.1, "hanning");

Deno.test("interpolation matches its plain twin, also across the ends of the trace", () => {
  check(seeds, lengths, starts, lengths, (seed, traceLength, start, length) => {
    const samples = noise(traceLength, seed);
    const expected = plainInterpolate(samples, start, length).map((value) => value ?? 0);
    allNear(interpolate(samples, start, length), expected, 2e-6);
  });
});

Deno.test("a cut matches its plain twin, also across the ends of the trace", () => {
  check(seeds, lengths, starts, lengths, (seed, traceLength, start, length) => {
    const samples = noise(traceLength, seed);
    const weights = taperWeights(length, 0.3, "hamming");
    const expected = plainCut(samples, start, weights);
    const cut = cutWindow(samples, start, weights);
    allNear(cut.samples.map((value) => value * cut.norm), expected, 2e-6);
    near(Math.hypot(...cut.samples), cut.norm ? 1 : 0, 1e-6);
    near(cut.min, Math.min(...cut.samples), 0);
    near(cut.max, Math.max(...cut.samples), 0);
  });
});

Deno.test("a whole start copies the samples exactly", () => {
  const samples = noise(50, 7);
  assert.deepEqual(interpolate(samples, 3, 41), samples.slice(3, 44));
  assert.deepEqual(interpolate(samples, -1e-12, 50), samples);
});

Deno.test("a sine is interpolated to 3e-4 up to two thirds of the Nyquist frequency", () => {
  check(fc.integer({ min: 1, max: 333 }), fc.nat(99), (millicycles, percent) => {
    const sine = (i) => Math.sin(2 * Math.PI * millicycles / 1000 * i);
    const start = 20 + percent / 100;
    allNear(interpolate(sampled(100, sine), start, 50), sampled(50, (i) => sine(start + i)), 3e-4);
  });
});

Deno.test("an offset of a million counts does not change a cut", () => {
  const counts = noise(200, 3).map((value) => Math.round(5 * value));
  for (const start of [-20.3, 40, 40.37, 150.5]) {
    for (const offset of [1e6, -1e6]) {
      const cut = cutWindow(counts.map((value) => value + offset), start, taper);
      allNear(cut.samples, cutWindow(counts, start, taper).samples, 3e-7);
    }
  }
});

Deno.test("the amplitude changes only a cut's norm", () => {
  const samples = noise(200, 5);
  const expected = cutWindow(samples, 30.4, taper);
  for (const scale of [1e-35, 1e-25, 1e25, 1e38]) {
    const cut = cutWindow(samples.map((value) => value * scale), 30.4, taper);
    allNear(cut.samples, expected.samples, 3e-7);
    near(cut.norm / scale / expected.norm, 1, 1e-6);
  }
});

Deno.test("a flat cut is zeros with norm 0", () => {
  for (const level of [0, 0.1, -1234567, 1e25]) {
    for (const start of [-500, -3.3, 10, 10.7, 180.2]) {
      const cut = cutWindow(new Float32Array(200).fill(level), start, taper);
      assert.deepEqual(cut, { samples: new Float32Array(101), norm: 0, min: 0, max: 0 });
    }
  }
});

Deno.test("a sample that is not finite gives norm NaN, and leaves no mark on the next cut", () => {
  const short = taperWeights(13, 0.2, "hamming");
  const before = cutWindow(noise(200, 9), 5.5, short);
  for (const bad of [NaN, Infinity]) {
    const cut = cutWindow(noise(200, 9).fill(bad, 15, 60), 5.5, taper);
    assert.deepEqual(cut, { samples: new Float32Array(101), norm: NaN, min: 0, max: 0 });
    assert.deepEqual(cutWindow(noise(200, 9), 5.5, short), before);
  }
});
