import assert from "node:assert/strict";
import * as fc from "fast-check";
import { miniseedFile } from "../../../example/raw-files.ts";
import { AimbatError } from "../../../src/errors.ts";
import { recordChecksum } from "../../../src/formats/miniseed/record.ts";
import { readMiniseed } from "../../../src/formats/miniseed/miniseed.ts";
import { onPath, testNeeding } from "../../browser.ts";
import { inFolder } from "../../command.ts";
import { python } from "../../python-pickle.ts";
import { shared, sharedTest } from "../../shared-data.ts";

const START = Date.UTC(2020, 11, 31, 23, 59, 50);
const piece = (afterMs, count = 100, sampleRate = 1) => ({
  ...{ network: "XX", station: "A", location: "00", channel: "LHZ", sampleRate },
  start: START + afterMs,
  samples: Float64Array.from({ length: count }, (_, i) => i - 50),
});
const spans = (...pieces) =>
  readMiniseed(miniseedFile(pieces)).segments.map((
    { start, samples },
  ) => [start - START, samples.length]);

Deno.test("records are joined in any order, but not across a slip of the clock or a new rate", () => {
  assert.deepEqual(spans(piece(200_000), piece(0), piece(100_000)), [[0, 300]]);
  assert.deepEqual(spans(piece(0), piece(100_300)), [[0, 100], [100_300, 100]]);
  assert.deepEqual(spans(piece(0), piece(100_003), piece(200_006)), [[0, 200], [200_006, 100]]);
  assert.deepEqual(spans(piece(0), piece(100_000, 100, 2)), [[0, 100], [100_000, 100]]);
});

Deno.test("padding is passed over, and damage is refused with its cause", () => {
  const file = miniseedFile([piece(0)]);
  assert.deepEqual(readMiniseed(Uint8Array.of(...file, ...new Uint8Array(512))).segments, [
    piece(0),
  ]);
  const text = (text) => new TextEncoder().encode(text);
  for (
    const [bytes, cause] of [
      [text(""), /empty/],
      [text("Error 404: no data"), /not miniSEED/],
      [text("000001V 010"), /SEED volume/],
      [file.subarray(0, 1000), /cut off after 1000 of 4096/],
      [Uint8Array.of(...file, ...text("<html>")), /no miniSEED record starts at byte 4096/],
      [file.with(52, 30), /encoding, number 30/],
      [file.with(30, 255), /claims 65380 samples/],
      [file.with(24, 25), /time is damaged/],
      [file.with(51, 48), /chain of blockettes/],
      [file.with(47, 0), /no blockette 1000/],
    ]
  ) assert.throws(() => readMiniseed(bytes), cause);
});

testNeeding(
  { ObsPy: onPath("obspy-print") },
  "Steim differences of every width, an odd rate and microseconds come back from ObsPy's files",
  inFolder((at) => {
    const expected = JSON.parse(python(
      `
import obspy
random = numpy.random.default_rng(1)
data = numpy.concatenate([random.integers(-2**n, 2**n, 60) for n in range(28)]).astype("i4")
start = obspy.UTCDateTime("2020-12-31T23:59:50.000037")
trace = obspy.Trace(data, dict(starttime=start, sampling_rate=39.99987))
for name in ["1<", "1>", "2<", "2>"]:
    path = f"{args[0]}/{name[0]}{ord(name[1])}"
    trace.write(path, "MSEED", encoding="STEIM" + name[0], byteorder=name[1], reclen=256)
print(data.tolist())`,
      at(),
    ));
    for (const name of ["160", "162", "260", "262"]) {
      const [{ start, sampleRate, samples }] = readMiniseed(Deno.readFileSync(at(name))).segments;
      assert.deepEqual([...samples], expected);
      assert.ok(Math.abs(start - START - 0.037) < 0.0005, `${start - START} ms`);
      assert.ok(Math.abs(sampleRate - 39.99987) < 1e-5, `${sampleRate} Hz`);
    }
  }),
);

/** Changes a few bytes, most often in the header. `mend` then hides that from a checksum. */
function fuzz(file, mend = () => {}) {
  const change = fc.tuple(fc.oneof(fc.nat(75), fc.nat(file.length - 1)), fc.nat(255));
  fc.assert(
    fc.property(fc.array(change, { maxLength: 4 }), fc.nat(4 * file.length), (changes, end) => {
      const bytes = file.slice();
      for (const [at, value] of changes) bytes[at] = value;
      mend(bytes);
      try {
        for (const { start, sampleRate } of readMiniseed(bytes.subarray(0, end)).segments) {
          assert.ok(Number.isFinite(start + sampleRate) && sampleRate > 0);
        }
      } catch (error) {
        if (!(error instanceof AimbatError)) throw error;
      }
    }),
    { seed: 1, numRuns: 1500 },
  );
}

Deno.test("a damaged miniSEED file is read or refused, and never crashes", () => {
  fuzz(miniseedFile([piece(0, 1500)]));
});

sharedTest("damage to Steim frames and to version 3 is refused, and never crashes", () => {
  const [steim1, steim2, version3] = [
    "int32_Steim1_littleEndian.mseed",
    "two_channels.mseed",
    "reference-sinusoid-steim2.mseed3",
  ].map((name) => Deno.readFileSync(shared(`corpus/mseed/${name}`)));
  assert.throws(() => readMiniseed(steim2.with(203, steim2[203] ^ 1)), /fails its check/);
  assert.throws(() => readMiniseed(version3.with(14, 0)), /checksum/);
  fuzz(steim1);
  fuzz(steim2);
  fuzz(version3, (bytes) => new DataView(bytes.buffer).setUint32(28, recordChecksum(bytes), true));
});
