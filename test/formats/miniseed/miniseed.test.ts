import assert from "node:assert/strict";
import * as fc from "fast-check";
import { miniseedFile } from "../../../example/raw-files.ts";
import { AimbatError } from "../../../src/errors.ts";
import { recordChecksum } from "../../../src/formats/miniseed/record.ts";
import { readMiniseed } from "../../../src/formats/miniseed/miniseed.ts";
import { inFolder } from "../../command.ts";
import { testNeeding } from "../../needs.ts";
import { hasObspy } from "../../obspy.ts";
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
  assert.deepEqual(
    spans(piece(0), piece(100_000.1), piece(200_000.2)),
    [[0, 200], [200_000.2, 100]].map(([ms, n]) => [START + ms - START, n]),
  );
  assert.deepEqual(spans(piece(0), piece(100_001)), [[0, 100], [100_001, 100]]);
  assert.deepEqual(spans(piece(0), piece(100_000, 100, 2)), [[0, 100], [100_000, 100]]);
});

Deno.test("padding is passed over, and a file with no good record is refused with the cause", () => {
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
      [file.with(52, 30), /encoding, number 30/],
      [file.with(30, 255), /claims 65380 samples/],
      [file.with(24, 25), /time is damaged/],
      [file.with(51, 48), /chain of blockettes/],
      [file.with(47, 0), /no blockette 1000/],
    ]
  ) assert.throws(() => readMiniseed(bytes), cause);
});

/** Each sample's value, by the whole second at which it lies. */
const bySecond = (segments) =>
  segments.flatMap(({ start, samples }) =>
    [...samples].map((v, i) => [(start - START) / 1000 + i, v])
  );

Deno.test("a bad record costs only itself, wherever it lies and however it is damaged", () => {
  const pieces = [0, 1, 2, 3].map((i) => piece(100_000 * i));
  const damages = [
    (record, n) => record.subarray(0, n),
    (record) => record.with(6, 0x58),
    (record) => record.with(24, 25),
    (record) => record.with(30, 255),
    (record) => record.with(52, 30),
    (record) => record.with(54, 13),
    (record, n) => record.map((_, i) => 128 + i * n % 127),
  ];
  const cases = [fc.nat(3), fc.constantFrom(...damages), fc.integer({ min: 7, max: 4095 })];
  fc.assert(
    fc.property(...cases, (bad, damage, n) => {
      const records = pieces.map((piece) => miniseedFile([piece]));
      const file = records.with(bad, damage(records[bad], n)).flatMap((record) => [...record]);
      const { segments, warnings } = readMiniseed(Uint8Array.from(file));
      assert.deepEqual(bySecond(segments), bySecond(pieces.toSpliced(bad, 1)));
      assert.match(warnings.join(), new RegExp(`at byte ${4096 * bad}\\b`));
    }),
    { seed: 1, numRuns: 150 },
  );
});

Deno.test("records run on over a leap second, whether or not the recorder knew of it", () => {
  const midnight = Date.UTC(2017, 0, 1) - START;
  for (const next of [49_000, 50_000]) {
    assert.deepEqual(spans(piece(midnight - 50_000), piece(midnight + next)), [[
      midnight - 50_000,
      200,
    ]]);
  }
  const second60 = miniseedFile([piece(midnight - 1000)]).with(26, 60);
  const before = miniseedFile([piece(midnight - 100_000)]);
  assert.equal(readMiniseed(Uint8Array.of(...before, ...second60)).segments[0].samples.length, 200);
  const [{ start, samples }] = readMiniseed(second60).segments;
  assert.deepEqual([start - START, samples[0]], [midnight, -49]);
});

testNeeding(
  { ObsPy: hasObspy() },
  "a Steim record that fails its check is a gap, unless the next record confirms its samples",
  inFolder((at) => {
    python(
      `
import obspy
data = numpy.random.default_rng(1).integers(-999, 999, 2000).astype("i4")
trace = obspy.Trace(data, dict(starttime=obspy.UTCDateTime("2020-12-31T23:59:50")))
trace.write(args[0], "MSEED", encoding="STEIM2", reclen=512)`,
      at("a"),
    );
    const file = Deno.readFileSync(at("a"));
    const whole = bySecond(readMiniseed(file).segments);
    const view = new DataView(file.buffer);
    const [first, second, data] = [30, 512 + 30, 512 + 44].map((i) => view.getUint16(i));
    const flipped = (i) => readMiniseed(file.with(512 + data + i, file[512 + data + i] ^ 1));
    const [check, difference] = [flipped(11), flipped(99)];
    assert.deepEqual(bySecond(check.segments), whole);
    assert.match(check.warnings[0], /byte 512.*It is kept/);
    assert.deepEqual(bySecond(difference.segments), whole.toSpliced(first, second));
    assert.match(difference.warnings[0], /byte 512.*a gap/);
  }),
);

testNeeding(
  { ObsPy: hasObspy() },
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

sharedTest("damage to Steim frames and to version 3 is noticed, and never crashes", () => {
  const [steim1, steim2, version3] = [
    "int32_Steim1_littleEndian.mseed",
    "two_channels.mseed",
    "reference-sinusoid-steim2.mseed3",
  ].map((name) => Deno.readFileSync(shared(`corpus/mseed/${name}`)));
  const { segments, warnings } = readMiniseed(steim2.with(203, steim2[203] ^ 1));
  assert.equal(segments.length, 1);
  assert.match(warnings[0], /fails its check. It is left as a gap/);
  assert.throws(() => readMiniseed(version3.with(14, 0)), /checksum/);
  fuzz(steim1);
  fuzz(steim2);
  fuzz(version3, (bytes) => new DataView(bytes.buffer).setUint32(28, recordChecksum(bytes), true));
});
