import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join, relative } from "node:path";
import { formatArrivals } from "../../src/formats/tables/arrivals-csv.ts";
import { exportTables } from "../../src/export/study.ts";
import { inFolder } from "../command.ts";
import { measured, pulses } from "../pulses.ts";

const rows = (await measured(pulses([0, 0, 0, 0.1, 0.5], { stel: 166, noise: 0.01 }))).arrivals();
const MINE = { "notes.txt": "mine", "rts1.ttr": "mine too" };
/** They change every file, so that none of the new export is like one of the earlier. */
const NEW_OPTIONS = { format: "fmtomo", minUncertainty: 0.5, stationTerms: { "XX.S00": 0.1 } };

function writeTable(path, events, bands) {
  const table = events.flatMap((event) =>
    bands.flatMap((high) =>
      rows.map((row) => ({ ...row, event, band_high_hz: high, recipe_id: `${high}` }))
    )
  );
  Deno.writeTextFileSync(path, formatArrivals(table));
  return path;
}

/** The text of each file in and under a folder. */
const readTree = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile())
      .map(({ parentPath, name }) => join(parentPath, name))
      .map((path) => [relative(folder, path), Deno.readTextFileSync(path)]),
  );

function exportEarlier(at, folder, bands) {
  const table = writeTable(at("old.csv"), ["a", "gone"], bands);
  exportTables([table], folder, { format: "fmtomo" }, assert.fail);
  for (const [name, text] of Object.entries(MINE)) Deno.writeTextFileSync(join(folder, name), text);
  return readTree(folder);
}

/** Exports in a process that is killed as it is about to change the disk for the `step`th time. */
function exportUntil(step, table, folder) {
  const program = `
    import { exportTables } from "${import.meta.resolve("../../src/export/study.ts")}";
    let steps = 0;
    for (const name of ["writeTextFileSync", "removeSync", "renameSync"]) {
      const change = Deno[name];
      Deno[name] = (...args) => {
        if (++steps === ${step}) Deno.kill(Deno.pid, "SIGKILL");
        return change(...args);
      };
    }
    exportTables([Deno.args[0]], Deno.args[1], ${JSON.stringify(NEW_OPTIONS)}, () => {});`;
  return new Deno.Command(Deno.execPath(), { args: ["eval", program, table, folder] }).outputSync();
}

Deno.test(
  "an export that is killed at any step leaves files of one export, and the next one mends it",
  inFolder((at) => {
    const table = writeTable(at("new.csv"), ["a"], [1]);
    exportTables([table], at("fresh"), NEW_OPTIONS, () => {});
    const fresh = { ...readTree(at("fresh")), ...MINE };
    const met = new Set();
    for (let step = 1;; step++) {
      const folder = at(`killed-${step}`);
      const earlier = exportEarlier(at, folder, [1]);
      const { success, signal } = exportUntil(step, table, folder);
      if (success) break;
      assert.equal(signal, "SIGKILL");
      const left = Object.entries(readTree(folder)).filter(([name]) => !name.startsWith("."));
      const origin = [earlier, fresh].find((all) => left.every(([name, t]) => all[name] === t));
      assert.ok(origin, `step ${step} mixes two exports`);
      met.add(origin === fresh ? "new" : "earlier");
      exportTables([table], folder, NEW_OPTIONS, () => {});
      assert.deepEqual(readTree(folder), fresh);
    }
    assert.deepEqual([...met], ["earlier", "new"]);
  }),
);

Deno.test(
  "an export removes the earlier one with its bands, and keeps a user's files though they are listed",
  inFolder((at) => {
    exportEarlier(at, at("out"), [1, 2]);
    Deno.writeTextFileSync(at("out", "sources.txt"), "2\n1 1 rts1.ttr\n1 1 ../b.P.ttr\n");
    Deno.writeTextFileSync(at("b.P.ttr"), "outside");
    const table = writeTable(at("new.csv"), ["b"], [1]);
    exportTables([table], at("out", "0-3Hz"), { format: "fmtomo" }, assert.fail);
    const said = [];
    exportTables([table], at("out"), { format: "fmtomo" }, (line) => said.push(line));
    assert.deepEqual(
      readdirSync(at("out")).sort(),
      ["0-3Hz", "b.P.ttr", "corrections.txt", "notes.txt", "rts1.ttr", "sources.txt"],
    );
    assert.equal(readdirSync(at("out", "0-3Hz")).length, 3);
    assert.equal(Deno.readTextFileSync(at("b.P.ttr")), "outside");
    assert.match(said.join(), /also holds rts1.ttr, which/);
  }),
);

Deno.test(
  "an export that fails at its last file leaves the earlier one as it was",
  inFolder((at) => {
    const earlier = exportEarlier(at, at("out"), [1]);
    Deno.mkdirSync(at("out", "z.P.ttr"));
    const table = writeTable(at("new.csv"), ["a", "z"], [1]);
    assert.throws(() => exportTables([table], at("out"), NEW_OPTIONS, () => {}), /is a folder/);
    assert.deepEqual(readTree(at("out")), earlier);
  }),
);
