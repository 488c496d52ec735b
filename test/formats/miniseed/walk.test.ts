import assert from "node:assert/strict";
import * as fc from "fast-check";
import { miniseedFile } from "../../../example/raw-files.ts";
import { indexPieces, walkRecords } from "../../../src/formats/miniseed/walk.ts";

const [START, BYTES, SAMPLES] = [Date.UTC(2020, 0, 1), 4096, 1008];
const fileOf = (records) =>
  miniseedFile([{
    ...{ network: "XX", station: "A", location: "", channel: "BHZ", start: START, sampleRate: 1 },
    samples: new Float64Array(records * SAMPLES).fill(77),
  }]);
const readerOf = (bytes) => (at, length) => bytes.slice(at, at + length);
const entriesOf = (bytes, range = { from: 0, to: bytes.length }) => [
  ...walkRecords(readerOf(bytes), range),
];
const numbersOf = (entries) =>
  entries.filter(({ record }) => record).map(({ record }) =>
    (record.start - START) / 1000 / SAMPLES
  );

Deno.test("a record that is cut off anywhere in a file costs only itself", () => {
  const count = 300;
  const file = fileOf(count);
  const cuts = [fc.nat(count - 1), fc.integer({ min: 8, max: BYTES - 1 })];
  const property = fc.property(...cuts, (index, kept) => {
    const bytes = new Uint8Array(file.length - BYTES + kept);
    bytes.set(file.subarray(0, index * BYTES + kept));
    bytes.set(file.subarray((index + 1) * BYTES), index * BYTES + kept);
    const entries = entriesOf(bytes);
    assert.deepEqual(numbersOf(entries), [...Array(count).keys()].filter((i) => i !== index));
    const byPiece = indexPieces(readerOf(bytes), bytes.length)
      .flatMap((piece) => entriesOf(bytes, piece));
    assert.deepEqual(numbersOf(byPiece), numbersOf(entries));
    for (const damaged of [entries, byPiece].map((all) => all.filter(({ cause }) => cause))) {
      assert.deepEqual([damaged[0].from, damaged.at(-1).to], [index * BYTES, index * BYTES + kept]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

Deno.test("padding between records is no damage, and a damaged header is", () => {
  const file = fileOf(3);
  const padded = Uint8Array.of(...file.subarray(0, BYTES), ...new Uint8Array(512), ...file);
  assert.equal(entriesOf(padded).length, 4);
  file.fill(255, BYTES, BYTES + 30);
  assert.deepEqual(numbersOf(entriesOf(file)), [0, 2]);
});
