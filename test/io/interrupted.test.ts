import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { measurementOf } from "../../src/formats/input-files.ts";
import { readInput } from "../../src/io/input.ts";
import { arrivalRows } from "../../src/measurement/table/arrivals.ts";
import { contentsOf, inFolder, writeTraces } from "../command.ts";
import { SHELL, testNeeding } from "../needs.ts";
import { pulses } from "../pulses.ts";

const inTests = (path) => fileURLToPath(new URL(path, import.meta.url));
const test = (name, body) => testNeeding(SHELL, name, inFolder(body));
const visible = (folder) =>
  Object.fromEntries(Object.entries(contentsOf(folder)).filter(([name]) => name[0] !== "."));

/** Measures and saves in a process of its own, after the shell's `limits`. */
function save(folder, onset, { killAt = "", limits = "" } = {}) {
  const run = [
    "run",
    "-A",
    "--no-check",
    "--no-code-cache",
    "--config",
    inTests("../../deno.json"),
  ];
  const { code, signal, stderr } = new Deno.Command("sh", {
    args: ["-c", `${limits}\nexec "$@"`, "sh", Deno.execPath(), ...run]
      .concat(inTests("saving-process.ts"), folder, String(onset), killAt),
  }).outputSync();
  return { code, signal, stderr: new TextDecoder().decode(stderr) };
}

function copy(files, folder) {
  Deno.mkdirSync(folder);
  for (const name in files) Deno.writeFileSync(`${folder}/${name}`, files[name]);
  return folder;
}

/** A folder's files after one save, and after a second with another onset. */
function twoSaves(at) {
  const folder = writeTraces(at("whole"), pulses([0, 0.1, -0.2, 0.3, 0.15, -0.1]));
  return [-1, -0.5].map((onset) => {
    assert.equal(save(folder, onset).code, 0);
    return contentsOf(folder);
  });
}

function read(folder) {
  const warnings = [];
  const input = readInput([folder], (text) => warnings.push(text));
  return {
    t3: arrivalRows(measurementOf(input, { choice: {} }, () => {})).map(({ t3 }) => t3),
    said: warnings.join(),
  };
}

test("killed while saving, each file is whole and the folder reads as one measurement", (at) => {
  const [old, fresh] = twoSaves(at);
  const [oldPicks, freshPicks] = [read(copy(old, at("old"))).t3, read(at("whole")).t3];
  assert.notDeepEqual(oldPicks, freshPicks);
  // The first rename is the journal's.
  for (
    const killAt of ["chmodSync:3", "renameSync:1", "renameSync:2", "renameSync:5", "removeSync:1"]
  ) {
    const folder = copy(old, at(killAt));
    assert.equal(save(folder, -0.5, { killAt }).signal, "SIGKILL");
    for (const [name, bytes] of Object.entries(visible(folder))) {
      assert.ok([old, fresh].some((files) => files[name].join() === bytes.join()), name);
    }
    const begun = !["chmodSync:3", "renameSync:1"].includes(killAt);
    const { t3, said } = read(folder);
    assert.deepEqual(t3, begun ? freshPicks : oldPicks, killAt);
    assert.equal(/finished a save that was cut off/.test(said), begun);
    assert.deepEqual(begun ? contentsOf(folder) : visible(folder), begun ? fresh : old);
  }
});

test("finishing a save leaves a file that has changed since, and says so", (at) => {
  const [old] = twoSaves(at);
  const folder = copy(old, at("data"));
  save(folder, -0.5, { killAt: "renameSync:4" });
  Deno.utimeSync(at("data", "S05.sac"), 1e9, 1e9);
  assert.match(read(folder).said, /before it reached S05.sac.\nThe files may mix the picks/);
  assert.deepEqual(contentsOf(folder)["S05.sac"], old["S05.sac"]);
  assert.equal(save(folder, -0.7).code, 0);
  assert.doesNotMatch(read(folder).said, /cut off/);
});

test("with no room for the last trace, no file changes and nothing is left", (at) => {
  const traces = pulses([0, 0.1, 0.2, 0.3, 0.4], (i) => ({ end: i === 4 ? 6000 : 60 }));
  const before = contentsOf(writeTraces(at("data"), traces));
  const { code, stderr } = save(at("data"), -1, { limits: "trap '' XFSZ; ulimit -f 500" });
  assert.equal(code, 1);
  assert.match(stderr, /cannot write .*S04.sac: file too large/);
  assert.deepEqual(contentsOf(at("data")), before);
});
