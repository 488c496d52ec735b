import assert from "node:assert/strict";
import * as fc from "fast-check";
import { pairIndex } from "../../src/signal/pair-rows.ts";
import { correlatePairs } from "../../src/signal/pairs.ts";
import {
  allNear,
  check,
  in16Bits,
  near,
  noiseCuts,
  plainPeak,
  seeds,
  sum,
  wavelet,
} from "./twins.ts";

const search = { maxLag: 10, interpolate: true, keepCoefficients: true };

Deno.test("every pair and every trace's totals match the plain twin's", () => {
  check(
    seeds,
    fc.nat(36),
    fc.integer({ min: 12, max: 41 }),
    fc.integer({ min: 1, max: 11 }),
    fc.boolean(),
    (seed, count, length, maxLag, interpolate) => {
      const cuts = noiseCuts(count, length, seed).map(in16Bits);
      const peaks = correlatePairs(cuts, { ...search, maxLag, interpolate });
      let next = 0;
      cuts.forEach((cut, i) => {
        const row = cuts.map((other) => plainPeak(other, cut, maxLag, 1, interpolate));
        for (let j = i + 1; j < count; j++, next++) {
          assert.equal(pairIndex(count, i, j), next);
          near(peaks.lags[next], row[j].lag, 1e-4);
          near(peaks.coefficients[next], row[j].coefficient, 2e-6);
        }
        row.splice(i, 1);
        near(peaks.coefficientSums[i], sum(row.map((peak) => peak.coefficient)), 1e-5);
        near(peaks.coefficientSquares[i], sum(row.map((peak) => peak.coefficient ** 2)), 1e-5);
        assert.equal(
          peaks.edgeCounts[i],
          row.filter((peak) => Math.abs(peak.lag) === maxLag).length,
        );
      });
      assert.equal(peaks.lags.length, next);
    },
  );
});

Deno.test("a pair's lag is the first cut's delay less the second's, to 0.005 samples", () => {
  check(
    fc.array(fc.integer({ min: -450, max: 450 }), { minLength: 2, maxLength: 20 }),
    (hundredths) => {
      const delays = hundredths.map((value) => value / 100);
      const peaks = correlatePairs(delays.map((delay) => wavelet(201, 100 + delay)), search);
      const expected = delays.flatMap((delay, i) =>
        delays.slice(i + 1).map((other) => delay - other)
      );
      allNear(peaks.lags, expected, 0.005);
      assert.ok(peaks.coefficients.every((value) => value > 0.9998 && value <= 1));
    },
  );
});

Deno.test("a peak beyond the range stays at its edge and is counted", () => {
  const peaks = correlatePairs([100, 101, 112].map((centre) => wavelet(201, centre)), search);
  assert.deepEqual([...peaks.lags.slice(1)], [-10, -10]);
  assert.deepEqual([...peaks.edgeCounts], [1, 1, 2]);
});

Deno.test("a zero cut has no lag and is not at the edge", () => {
  const peaks = correlatePairs([wavelet(99, 50), new Float32Array(99)], search);
  assert.deepEqual([...peaks.lags, ...peaks.coefficients, ...peaks.edgeCounts], [0, 0, 0, 0]);
});

Deno.test("a range far longer than the cuts finds the most distant peak", () => {
  const cuts = [Float32Array.of(0, 0, 1), Float32Array.of(1, 0, 0)];
  assert.deepEqual([...correlatePairs(cuts, { ...search, maxLag: 1e9 }).lags], [2]);
});

Deno.test("progress rises to 1, and leaving out the coefficients changes nothing else", () => {
  const cuts = noiseCuts(50, 30, 4);
  const fractions = [];
  const progress = (fraction) => fractions.push(fraction);
  const peaks = correlatePairs(cuts, { ...search, keepCoefficients: false, progress });
  assert.deepEqual(peaks, { ...correlatePairs(cuts, search), coefficients: undefined });
  assert.ok(fractions.length > 1 && fractions.every((value, i) => value > (fractions[i - 1] ?? 0)));
  assert.equal(fractions.at(-1), 1);
});

Deno.test("a range that is not a positive whole number is refused", () => {
  for (const maxLag of [0, 1.5, NaN]) {
    assert.throws(() => correlatePairs(noiseCuts(3, 9, 1), { ...search, maxLag }), /whole number/);
  }
});

Deno.test("three threads give the same bits as one", () => {
  const cuts = noiseCuts(700, 60, 9);
  const alone = correlatePairs(cuts, search);
  // This thread is held up after its first block, for longer each time, until others take rows.
  for (let pause = 500, ownBlocks = Infinity; ownBlocks > 700 / 24 - 2; pause *= 2) {
    assert.ok(pause < 60_000, "the other threads took no rows");
    ownBlocks = 0;
    const progress = () =>
      ownBlocks++ || Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    const shared = correlatePairs(cuts, { ...search, threads: 3, progress });
    for (const name of Object.keys(alone)) assert.deepEqual(shared[name], alone[name], name);
  }
});
