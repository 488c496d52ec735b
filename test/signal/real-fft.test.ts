import assert from "node:assert/strict";
import * as fc from "fast-check";
import { RealFft } from "../../src/signal/real-fft.ts";

Deno.test("the real transform is Fourier's sum, and its inverse gives the samples back", () => {
  const records = fc.constantFrom(4, 8, 16, 32, 128).chain((length) =>
    fc.array(fc.integer({ min: -1000, max: 1000 }), { minLength: length, maxLength: length })
  );
  const property = fc.property(records, (samples) => {
    const fft = new RealFft(samples.length);
    fft.samples.set(samples);
    fft.forward();
    fft.spectrum.forEach((value, i) => {
      const [wave, step] = [i % 2 ? Math.sin : Math.cos, -2 * Math.PI * (i >> 1) / samples.length];
      assert.ok(
        Math.abs(samples.reduce((sum, x, n) => sum + x * wave(step * n), 0) - value) < 1e-7,
      );
    });
    fft.samples.fill(0);
    fft.inverse();
    samples.forEach((value, n) => assert.ok(Math.abs(fft.samples[n] - value) < 1e-9));
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});
