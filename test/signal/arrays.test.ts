import assert from "node:assert/strict";
import { crc32 as zlibCrc32 } from "node:zlib";
import * as fc from "fast-check";
import { crc32 } from "../../src/signal/checksums.ts";
import { dotsAt, dotsFrom } from "../../src/signal/dots.ts";
import { allFinite } from "../../src/signal/envelope.ts";
import { rampEnds, taperWeights } from "../../src/signal/preprocess.ts";
import { noiseFrom } from "../pulses.ts";
import { allNear, check, seeds } from "./twins.ts";

const noise = (length, seed) => Float32Array.from({ length }, noiseFrom(seed));

Deno.test("the checksum is zlib's, however the bytes are split", () => {
  check(seeds, fc.nat(40_000), fc.nat(99), (seed, length, split) => {
    const bytes = new Uint8Array(noise(length, seed).buffer);
    assert.equal(crc32([bytes.subarray(0, split), bytes.subarray(split)]), zlibCrc32(bytes));
  });
});

Deno.test("dot products at any place are the plain sums", () => {
  check(
    seeds,
    fc.nat(90),
    fc.nat(50),
    fc.array(fc.integer({ min: -200, max: 200 })),
    (seed, n, m, places) => {
      const [long, short] = [noise(n, seed), noise(m, seed + 1)];
      const plain = places.map((at) =>
        short.reduce((sum, value, i) => sum + value * (long[at + i] ?? 0), 0)
      );
      allNear(dotsAt(long, short, places), plain, 1e-5);
    },
  );
});

Deno.test("one NaN or infinity is found wherever it is", () => {
  check(
    fc.nat(40_000),
    fc.nat(9),
    fc.constantFrom(NaN, Infinity, -Infinity),
    (place, more, value) => {
      const samples = new Float32Array(place + 1 + more).fill(3e38);
      assert.ok(allFinite(samples));
      samples[place] = value;
      assert.ok(!allFinite(samples));
    },
  );
});

Deno.test("ramping in place is the Hann taper", () => {
  check(fc.nat(50_000), (length) => {
    allNear(
      rampEnds(new Float32Array(length).fill(1), 0.3),
      taperWeights(length, 0.3, "hanning"),
      1e-6,
    );
  });
});

Deno.test("dot products in a row are those at the same places, to the bit", () => {
  const starts = fc.integer({ min: -200, max: 200 });
  check(seeds, fc.nat(90), fc.nat(50), starts, fc.nat(200), (seed, n, m, start, count) => {
    const [long, short] = [noise(n, seed), noise(m, seed + 1)];
    const places = Array.from({ length: count }, (_, i) => start + i);
    assert.deepEqual(dotsFrom(long, short, start, count), dotsAt(long, short, places));
  });
});
