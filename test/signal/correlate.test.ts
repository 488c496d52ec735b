import assert from "node:assert/strict";
import * as fc from "fast-check";
import { correlateWith } from "../../src/signal/correlate.ts";
import { check, near, noiseCuts, plainPeak, seeds, wavelet } from "./twins.ts";

Deno.test("peaks by FFT match the plain twin's, for any length, range and polarity", () => {
  const signLists = fc.array(fc.constantFrom(-1, 0, 1), { maxLength: 9 });
  const maxLags = fc.option(fc.nat(40), { nil: undefined });
  check(
    seeds,
    fc.integer({ min: 1, max: 140 }),
    signLists,
    maxLags,
    fc.boolean(),
    (seed, length, signs, maxLag, interpolate) => {
      const [reference, ...cuts] = noiseCuts(signs.length + 1, length, seed);
      const peaks = correlateWith(reference, cuts, { interpolate, maxLag, signs });
      assert.equal(peaks.length, cuts.length);
      const range = Math.min(maxLag ?? length, length - 1);
      cuts.forEach((cut, i) => {
        const expected = plainPeak(reference, cut, range, signs[i], interpolate);
        near(peaks[i].lag, expected.lag, 1e-4);
        near(peaks[i].coefficient, expected.coefficient, 2e-6);
      });
    },
  );
});

Deno.test("a late cut gets a positive lag, to 0.005 samples, and a reversed one a negative peak", () => {
  const lengths = fc.constantFrom(255, 256, 257, 890, 2049);
  check(
    lengths,
    fc.integer({ min: -6000, max: 6000 }),
    fc.constantFrom(1, -1),
    (length, hundredths, sign) => {
      const cut = wavelet(length, 128 + hundredths / 100).map((value) => sign * value);
      const [peak] = correlateWith(wavelet(length, 128), [cut], { interpolate: true });
      near(peak.lag, hundredths / 100, 0.005);
      near(peak.coefficient, sign, 2e-4);
      assert.ok(Math.abs(peak.coefficient) <= 1);
    },
  );
});

Deno.test("a cut's peak is the same to the bit whichever cuts are beside it", () => {
  const [reference, ...cuts] = noiseCuts(12, 301, 11);
  cuts[2].fill(NaN);
  const alone = cuts.map((cut) => correlateWith(reference, [cut], { interpolate: true })[0]);
  assert.deepEqual(correlateWith(reference, cuts, { interpolate: true }), alone);
});

Deno.test("a zero cut or reference gives lag 0 and coefficient 0", () => {
  const [zero, pulse] = [new Float32Array(99), wavelet(99, 50)];
  const none = [{ lag: 0, coefficient: 0 }];
  assert.deepEqual(correlateWith(pulse, [zero], { interpolate: true }), none);
  assert.deepEqual(correlateWith(zero, [pulse], { interpolate: true, signs: [-1] }), none);
});

Deno.test("unequal lengths and a negative range are refused", () => {
  const pulse = wavelet(99, 50);
  assert.throws(() => correlateWith(pulse, [pulse.slice(1)], { interpolate: true }), /98 samples/);
  assert.throws(
    () => correlateWith(pulse, [pulse], { interpolate: true, maxLag: -1 }),
    /lag of -1/,
  );
});
