import assert from "node:assert/strict";
import { basename } from "node:path";
import { save } from "../../mod.ts";
import { findFiles } from "../../src/io/find.ts";
import { readInput } from "../../src/io/input.ts";
import { inFolder, writeTraces } from "../command.ts";
import { measured, smallTraces } from "../measurement/events.ts";

Deno.test(
  "names, folders and patterns give each file once",
  inFolder((at) => {
    const folder = writeTraces(at("run[1]"), smallTraces().slice(0, 3));
    Deno.writeTextFileSync(at("run[1]", ".a.1234.part"), "");
    const found = (...inputs) => findFiles(inputs).map(({ path }) => basename(path).slice(3, 7));
    assert.deepEqual(found(folder, at("run[1]", "*.BHZ")), ["S001", "S002", "S003"]);
    assert.deepEqual(found(at("r*", "XX.S00[!2].??.BHZ")), ["S001", "S003"]);
    assert.throws(() => found(at("*.sac")), /cannot find .*\*\.sac/);
  }),
);

Deno.test(
  "a folder's other files are named in one line",
  inFolder((at) => {
    writeTraces(at(), smallTraces());
    for (const name of ["notes.txt", "map.png"]) Deno.writeTextFileSync(at(name), "words");
    const warnings = [];
    assert.equal(readInput([at()], (text) => warnings.push(text)).seismograms.length, 9);
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /map.png, notes.txt$/);
  }),
);

Deno.test(
  "a folder of results points to its saved event",
  inFolder(async (at) => {
    const event = await measured();
    for (const name of ["event.aimbat", "arrivals.csv"]) await save(event, at(name));
    assert.throws(() => readInput([at()], () => {}), /name it alone: .*event\.aimbat/);
  }),
);
