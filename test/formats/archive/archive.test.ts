import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { fileURLToPath } from "node:url";
import { AimbatError, open, save } from "../../../mod.ts";
import { unwrapMeasurement, wrapMeasurement } from "../../../src/api/event.ts";
import { readArchive, writeArchive } from "../../../src/formats/archive/archive.ts";
import { inFolder, readCsv } from "../../command.ts";
import { measured, smallTraces, statusOf, tableOf, withPicks } from "../../measurement/events.ts";

const bytesOf = (event) => new Uint8Array(Buffer.concat(writeArchive(unwrapMeasurement(event))));

Deno.test("a saved event opens with every pick and selection, and can be carried on", async () => {
  const raw = smallTraces({ bad: { dead: 1, reversed: 1 } }).reverse();
  const first = await measured(raw);
  first.deselect("S002", { reason: "ringing" });
  first.setPick("S003", "t3", first.arrivals()[2].t0);
  for (const event of [first, await open(withPicks(first))]) {
    const again = wrapMeasurement(readArchive(bytesOf(event)));
    assert.equal(statusOf(again), "done done done done");
    assert.deepEqual(again.arrivals(), event.arrivals());
    for (const each of [event, again]) each.select("S002");
    assert.equal(tableOf(again), tableOf(event));
  }
});

Deno.test("opening shows the saved results and computes nothing", async () => {
  const event = await measured();
  const results = structuredClone(unwrapMeasurement(event).results());
  results.mccc.picks[0] = 123;
  unwrapMeasurement(event).adopt(results);
  assert.equal(wrapMeasurement(readArchive(bytesOf(event))).arrivals()[0].t3, 123);
});

Deno.test("a saved event that is cut short or changed is refused", async () => {
  const bytes = bytesOf(await measured());
  for (let part = 0; part < 40; part++) {
    const at = 100 + Math.floor((bytes.length - 400) * part / 40);
    assert.throws(() => readArchive(bytes.slice(0, at)), AimbatError);
    assert.throws(() => readArchive(bytes.with(at, bytes[at] ^ 0x41)), AimbatError, `byte ${at}`);
  }
});

// The files in released/v1/ are synthetic. They stand for those that users keep: never write them again.
const v1 = (name) => fileURLToPath(new URL(`../../released/v1/${name}`, import.meta.url));

Deno.test(
  "a saved event and a recipe of version 1 give their arrivals",
  inFolder(async (at) => {
    const saved = await open(v1("event.aimbat"));
    const { traces } = unwrapMeasurement(saved).gather;
    const seismograms = traces.map(({ file, headers, samples }) => ({ file, headers, samples }));
    const expected = readCsv(v1("arrivals.csv"));
    for (const event of [saved, await open(seismograms, { recipe: v1("recipe.json") })]) {
      await save(event, at("arrivals.csv"));
      const rows = readCsv(at("arrivals.csv"));
      assert.equal(rows.length, expected.length);
      for (
        const name of ["station", "selected", "polarity", "t0", "t1", "t2", "t3", "relative_s"]
      ) {
        assert.deepEqual(rows.map((row) => row[name]), expected.map((row) => row[name]), name);
      }
    }
  }),
);

Deno.test("a zip has the same bytes in every time zone", () => {
  const zip = new URL("../../../src/formats/archive/zip.ts", import.meta.url);
  const code = `import { zipPieces } from "${zip}";
    console.log(zipPieces({ a: [Uint8Array.of(1, 2)] }).join());`;
  const [west, east] = ["Pacific/Pago_Pago", "Pacific/Kiritimati"].map((TZ) =>
    new Deno.Command(Deno.execPath(), { args: ["eval", code], env: { TZ } }).outputSync().stdout
  );
  assert.match(new TextDecoder().decode(west), /^80,75,3,4,/);
  assert.deepEqual(west, east);
});
