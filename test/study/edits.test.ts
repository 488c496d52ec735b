import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { mergeStudies, open, openStudy, save } from "../../mod.ts";
import { ConflictError } from "../../src/errors.ts";
import { readInput } from "../../src/io/input.ts";
import { InputSaver } from "../../src/export/write-back/input.ts";
import { authored, setting } from "../../src/measurement/recipe/actions.ts";
import { arrivalRows } from "../../src/measurement/table/arrivals.ts";
import { pickerStart } from "../../src/opening/for-picker.ts";
import { NO_INSTRUCTIONS } from "../../src/opening/instructions.ts";
import { refreshInWorker } from "../../src/batch/measure.ts";
import { aimbat, inFolder, readCsv, succeeds, writeTraces } from "../command.ts";
import {
  asRunningBatch,
  behind,
  catalogue,
  editorOf,
  quietly,
  refresh,
  run,
  setStationEdits,
  tree,
  writeEvent,
} from "./catalogue.ts";

const WINDOW = { window: [-5, 5] };
const AUTO = { auto: true };
const S003 = { set: "selected", trace: "XX.S003..BHZ", value: false, why: "clock error" };

const rowsOf = (out, station) =>
  readCsv(`${out}/arrivals.csv`).filter((row) => row.station === station);
const reasons = (out, station = "S003") => rowsOf(out, station).map(({ reason }) => reason);
const statusOf = (out, event) => readCsv(`${out}/events.csv`).find(({ name }) => name === event);
const merge = (at, names, out) => quietly(() => mergeStudies(names.map((n) => at(n)), { out }));

/** As Save in the picker does. */
async function saveRejection(path, station = "XX.S003") {
  const event = await open(path);
  event.deselect(station, { reason: "clock error" });
  await quietly(() => save(event, path));
}

/** The edits and the settings alone, in an empty folder, give every byte of `out`. */
async function assertRepeats(at, out = "out") {
  cpSync(at(out, "edits"), at("elsewhere", "edits"), { recursive: true });
  await run(at, { settings: at(out, "settings.json") }, "elsewhere");
  assert.deepEqual(tree(at("elsewhere")), tree(at(out)));
  Deno.removeSync(at("elsewhere"), { recursive: true });
}

/** Its traces are in T1's place and none has a T0, so a batch cannot start. */
function writeUnpicked(folder) {
  const { traces } = syntheticEvent({ stations: 8, bad: {} });
  for (const { headers } of traces) {
    [headers.t5, headers.t1] = [headers.t0, headers.t0];
    delete headers.t0;
  }
  writeTraces(folder, traces);
}

const added = (at) => `${at("in", "a")}/${syntheticEvent({ stations: 9 }).traces[8].file}`;
for (
  const [change, make] of Object.entries({
    "a .DS_Store in its input": (at) => Deno.writeTextFileSync(at("in", "a", ".DS_Store"), "x"),
    "notes in its input": (at) => Deno.writeTextFileSync(at("in", "a", "notes.txt"), "x"),
    "a trace added": (at) => void writeEvent(at("in", "a"), 1, { stations: 10 }),
    "a trace removed": (at) => Deno.removeSync(added(at)),
    "station terms": () => ({ stationTerms: { "XX.S002": 0.1 } }),
    "another band": () => ({ filter: { low: 0.2, high: 2 } }),
    "several bands": () => ({ bands: [[0.2, 2]] }),
    "a list of phases": () => ({ phase: ["P"] }),
    "two passes": () => ({ auto: true, passes: 2 }),
    "a run with its input away": async (at) => {
      Deno.renameSync(at("in", "a"), at("away"));
      Deno.mkdirSync(at("in", "a"));
      await run(at);
      Deno.removeSync(at("in", "a"));
      Deno.renameSync(at("away"), at("in", "a"));
    },
    "the loss of its caches": (at) => {
      for (const file of ["a/status.json", "a/first-pass.json", "batch.json"]) {
        Deno.removeSync(at("out", file));
      }
    },
  })
) {
  Deno.test(
    `a saved correction stays in the tables after ${change}`,
    inFolder(async (at) => {
      writeEvent(at("in", "a"), 1, { stations: 9 });
      await run(at);
      await saveRejection(at("out", "a", "event.aimbat"));
      await run(at, { ...WINDOW, ...await make(at) });
      assert.deepEqual(reasons(at("out")), ["clock error"]);
      const { edits } = JSON.parse(Deno.readTextFileSync(at("out", "edits", "a.json")));
      assert.deepEqual(edits, [{ phase: "P", ...S003 }]);
    }),
  );
}

Deno.test(
  "an edit whose trace or event is gone is kept and named, and a damaged one stops the run",
  inFolder(async (at) => {
    catalogue(at, ["a", "stations"]);
    await run(at);
    for (const name of ["a", "stations"]) editorOf(at("out"), name).store({ changes: [S003] });
    refresh(at("out"));
    const before = tree(at("out", "edits"));
    assert.deepEqual(Object.keys(before).sort(), ["a.json", "stations_.json"]);
    Deno.removeSync(at("in", "a", syntheticEvent({ stations: 8 }).traces[2].file));
    Deno.removeSync(at("in", "stations"), { recursive: true });
    assert.match(await run(at), /kept, unused: selected of XX.S003[^]*not in this study.*stations/);
    editorOf(at("out"), "a").store({ measurement: editorOf(at("out"), "a").measurement });
    assert.deepEqual(tree(at("out", "edits")), before);

    Deno.writeTextFileSync(at("out", "edits", "a.json"), "<<<<<<< HEAD");
    const damaged = tree(at("out"));
    await assert.rejects(run(at), /cannot read .*a\.json/);
    assert.deepEqual(tree(at("out")), damaged);
  }),
);

Deno.test(
  "keep gives the bytes of a fresh batch without the input, however often the cells run",
  inFolder(async (at) => {
    catalogue(at, ["a", "b", "c"]);
    Deno.writeTextFileSync(at("in", "a", "notes.txt"), "x");
    const trees = [];
    for (const _ of [1, 2]) {
      await run(at, { auto: true, passes: 2, exclude: ["XX.S007"] });
      Deno.renameSync(at("in"), at("away"));
      const study = await openStudy(at("out"));
      const event = await study.event("a");
      event.deselect("XX.S003", { reason: "clock error" });
      event.pickOnset({ offset: -0.5 });
      await study.keep(event);
      await study.keep(event, { verdict: "accepted" });
      assert.equal(behind(at("out")), false);
      Deno.renameSync(at("away"), at("in"));
      trees.push(tree(at("out")));
    }
    assert.deepEqual(trees[1], trees[0]);
    assert.equal(statusOf(at("out"), "a").reviewed, "accepted");
    const sets = editorOf(at("out"), "a").edits.map(({ set }) => set);
    assert.deepEqual(sets.sort(), ["onset", "selected", "verdict"]);
    await assertRepeats(at);
  }),
);

Deno.test(
  "the tables hold the times that a person saw under a band of their own, with or without Auto",
  inFolder(async (at) => {
    catalogue(at, ["a", "b"]);
    await run(at, AUTO);
    const study = await openStudy(at("out"));
    for (const name of ["a", "b"]) {
      const event = await study.event(name);
      event.filter({ low: 0.3, high: 1 });
      if (name === "b") event.auto();
      await study.keep(event);
      const times = (measured) => measured.arrivals().map(({ t3 }) => t3);
      assert.deepEqual(times(await study.event(name)), times(event));
    }
  }),
);

Deno.test(
  "edits of shards travel through merge, and those made in the merged folder stay",
  inFolder(async (at) => {
    catalogue(at, ["a", "b", "c"]);
    const shards = () =>
      Promise.all([1, 2].map((k) => run(at, { ...WINDOW, shard: [k, 2] }, `${k}`)));
    await shards();
    const shard = ["1", "2"].find((k) => "a" in tree(at(k)));
    await saveRejection(at(shard, "a", "event.aimbat"));
    await shards();
    await merge(at, ["1", "2"], at("out"));
    await saveRejection(at("out", "b", "event.aimbat"));
    await merge(at, ["1", "2"], at("out"));
    assert.deepEqual(reasons(at("out")), ["clock error", "clock error", ""]);

    editorOf(at("out"), "a").store({ changes: [{ ...S003, value: undefined }] });
    await merge(at, ["1", "2"], at("out"));
    assert.deepEqual(reasons(at("out")), ["", "clock error", ""]);
    Deno.removeSync(at("out", ".merged-edits.json"));
    await assertRepeats(at);
  }),
);

Deno.test(
  "what is known from edited results gives the bytes of two passes",
  inFolder(async (at) => {
    catalogue(at, ["a", "b", "c"]);
    await run(at, AUTO, "first");
    editorOf(at("first"), "a").store({ changes: [S003] });
    refresh(at("first"));
    cpSync(at("first", "edits"), at("out", "edits"), { recursive: true });
    await run(at, { auto: true, known: at("first") });
    await assertRepeats(at);
  }),
);

Deno.test(
  "a failed event that measure wrote into the results reaches the tables with the same times",
  inFolder(async (at) => {
    writeUnpicked(at("in", "a"));
    await run(at, AUTO);
    assert.equal(statusOf(at("out"), "a").status, "failed");
    await succeeds("measure", at("in", "a"), "--pick", "t5", "--window", -4, 4, "-o", at("out/a"));
    const byHand = readCsv(at("out", "a", "arrivals.csv"));
    assert(behind(at("out")));
    assert.match(await run(at, AUTO), /the work in event.aimbat is now in/);
    assert.deepEqual(readCsv(at("out", "arrivals.csv")), byHand);
    assert.equal(statusOf(at("out"), "a").status, "edited");
  }),
);

Deno.test(
  "picks that were saved into a failed event's input reach the tables unchanged",
  inFolder(async (at) => {
    writeUnpicked(at("in", "a"));
    await run(at, AUTO);
    const input = readInput([at("in", "a")], () => {});
    const asked = { ...NO_INSTRUCTIONS, settings: { startPick: "t1" } };
    const { measurement } = pickerStart(input, asked, () => {});
    const saver = new InputSaver(input, measurement);
    const steps = { align: "run", sync: "run", refine: "run", mccc: "run" };
    const settings = { window: [-4, 4], onset: -0.3, fineWindow: [-2, 2], ...steps };
    measurement.apply(authored("person", setting(settings)), "mccc");
    saver.save();
    assert.match(await run(at, AUTO), /picks were saved into its input/);
    const times = readCsv(at("out", "arrivals.csv")).map(({ t3 }) => Number(t3));
    assert.equal(times.length, 8);
    arrivalRows(measurement).forEach(({ t3 }, i) => assert(Math.abs(t3 - times[i]) < 1e-3));
    await assertRepeats(at);
  }),
);

Deno.test(
  "the first release's edited events become edits, without the flags of its batch",
  inFolder(async (at) => {
    const released = fileURLToPath(new URL("../released/v1/", import.meta.url));
    cpSync(`${released}events`, at("in"), { recursive: true });
    cpSync(`${released}results`, at("out"), { recursive: true });
    cpSync(at("out", "second", "event.aimbat"), at("out", "first", "edited-0123abcd.aimbat"));
    assert.match(await run(at, AUTO), /edited-0123abcd.aimbat is now in/);
    for (const name of ["first", "second"]) {
      const edits = editorOf(at("out"), name).edits.map(({ set, trace }) => `${set} ${trace}`);
      assert.deepEqual(edits, ["selected XX.S003..BHZ", "polarity XX.S005..BHZ"]);
    }
    editorOf(at("out"), "first").store({ changes: [{ ...S003, value: undefined }] });
    await run(at, { auto: true, passes: 2 });
    assert.deepEqual(reasons(at("out")), ["", "clock error"]);
  }),
);

Deno.test(
  "a rejected event has no rows, and a station's edit holds for its dates unless the event's differs",
  inFolder(async (at) => {
    catalogue(at, ["a", "b", "c", "d"]);
    await run(at);
    const from = rowsOf(at("out"), "S003")[1].origin_utc.slice(0, 10);
    const edits = [{ station: "XX.S003", action: "reject", from, why: "dead" }];
    setStationEdits(at("out"), ...edits);
    editorOf(at("out"), "b").store({ measurement: editorOf(at("out"), "b").measurement });
    assert.deepEqual(editorOf(at("out"), "b").edits, []);
    editorOf(at("out"), "c").store({
      changes: [{ set: "selected", trace: S003.trace, value: true }],
    });
    editorOf(at("out"), "d").store({ verdict: "rejected", note: "two earthquakes" });
    assert(behind(at("out")));
    await Promise.all([1, 2, 3].map(() => refreshInWorker(at("out"), assert.fail)));
    assert(!behind(at("out")));
    assert.deepEqual(reasons(at("out")), ["", "dead", ""]);
    assert.equal(readCsv(at("out", "stations.csv"))[0].events, "3");
    assert.equal(statusOf(at("out"), "d").status, "rejected");
    await assertRepeats(at);
  }),
);

Deno.test(
  "a second writer is refused, and a run takes up the edits that come while it holds the folder",
  inFolder(async (at) => {
    catalogue(at, ["a"]);
    await run(at);
    const editor = editorOf(at("out"), "a");
    editor.store({ verdict: "accepted" });
    assert.throws(() => editor.store({ verdict: "rejected" }), ConflictError);
    {
      using _held = asRunningBatch(at("out"));
      refresh(at("out"));
      assert(behind(at("out")));
    }
    await run(at, WINDOW, "out", () => editorOf(at("out"), "a").store({ changes: [S003] }));
    assert.deepEqual(reasons(at("out")), ["clock error"]);
    assert(!behind(at("out")));
  }),
);

Deno.test(
  "a failed event opens, and an edit that mends or breaks an event can be taken back",
  inFolder(async (at) => {
    writeUnpicked(at("in", "a"));
    await run(at, AUTO);
    assert.equal(editorOf(at("out"), "a").measurement.gather.traces.length, 8);
    assert(editorOf(at("out"), "a").failure);
    for (const [startPick, status] of [["t5", "edited"], ["t7", "failed"], ["t5", "edited"]]) {
      editorOf(at("out"), "a").store({ changes: [{ set: "startPick", value: startPick }] });
      assert.equal(Boolean(editorOf(at("out"), "a").failure), status === "failed");
      refresh(at("out"));
      assert.equal(statusOf(at("out"), "a").status, status);
    }
    const tables = tree(at("out"))["arrivals.csv"];
    await run(at, AUTO);
    assert.equal(tree(at("out"))["arrivals.csv"], tables);
  }),
);

Deno.test(
  "an edit in one band leaves the others alone, and the command repeats a study from its settings",
  inFolder(async (at) => {
    catalogue(at, ["a"]);
    await run(at, { auto: true, bands: [[0.2, 1], [0.5, 2]] });
    const study = await openStudy(at("out"));
    const event = await study.event("a", { band: "0.5-2Hz" });
    event.deselect("XX.S003", { reason: "clock error" });
    await study.keep(event);
    assert.deepEqual(reasons(at("out")), ["", "clock error"]);
    cpSync(at("out", "edits"), at("new", "edits"), { recursive: true });
    cpSync(at("out", "settings.json"), at("new", "settings.json"));
    const call = ["batch", at("in"), "--settings", at("new", "settings.json"), "-o", at("new")];
    await succeeds(...call);
    assert.deepEqual(tree(at("new")), tree(at("out")));
    assert.match((await aimbat(...call, "--auto")).stderr, /settings and auto clash/);
  }),
);

Deno.test(
  "the first release's results take edits as they are, without their input",
  inFolder(async (at) => {
    const released = fileURLToPath(new URL("../released/v1/", import.meta.url));
    cpSync(`${released}results`, at("out"), { recursive: true });
    const times = () => readCsv(at("out", "arrivals.csv")).map(({ t3 }) => t3);
    const before = times();
    assert(before.some(Number));
    assert.match(editorOf(at("out"), "sparse").failure, /only 2 of 2/);
    const study = await openStudy(at("out"));
    const event = await study.event("first");
    event.deselect("XX.S003", { reason: "clock error" });
    await quietly(() => study.keep(event));
    assert.deepEqual(reasons(at("out")), ["clock error", "clock error"]);
    assert.deepEqual(editorOf(at("out"), "first").edits, [{ phase: "P", ...S003 }]);
    assert.equal(editorOf(at("out"), "second").edits.length, 2);

    editorOf(at("out"), "first").store({ changes: [{ ...S003, value: undefined }] });
    refresh(at("out"));
    assert.deepEqual(times(), before);
    editorOf(at("out"), "second").store({ changes: [{ ...S003, value: undefined }] });
    refresh(at("out"));
    assert.deepEqual(reasons(at("out")), ["", ""]);
    assert(!behind(at("out")));

    editorOf(at("out"), "first").store({ changes: [S003] });
    cpSync(`${released}events`, at("in"), { recursive: true });
    await run(at, AUTO);
    assert.deepEqual(reasons(at("out")), ["clock error", ""]);
  }),
);

Deno.test(
  "a batch waits for a refresh, and is refused beside another batch",
  inFolder(async (at) => {
    catalogue(at, ["a"]);
    await run(at);
    editorOf(at("out"), "a").store({ changes: [S003] });
    const refreshed = refreshInWorker(at("out"), assert.fail);
    while (!reasons(at("out", "a"))[0]) await setImmediate();
    await run(at);
    await refreshed;
    assert.deepEqual(reasons(at("out")), ["clock error"]);
    using _held = asRunningBatch(at("out"));
    await assert.rejects(run(at), /another run is writing/);
  }),
);

Deno.test(
  "reversing a station times its trace that hands-free had found ambiguous",
  inFolder(async (at) => {
    const options = { stations: 14, seed: 2, kind: "ringing-p", noise: 0.3, bad: { reversed: 3 } };
    const { traces, truth } = syntheticEvent(options);
    writeTraces(at("in", "a"), traces);
    await run(at, AUTO);
    assert.match(reasons(at("out"), "S009")[0], /^ambiguous/);
    setStationEdits(at("out"), { station: "XX.S009", action: "reverse" });
    refresh(at("out"));
    assert.deepEqual(reasons(at("out"), "S009"), [""]);
    const [reversed, upright] = ["S009", "S001"].map((station) =>
      rowsOf(at("out"), station)[0].t3 -
      truth.find((each) => each.station.endsWith(station)).arrival
    );
    assert(Math.abs(reversed - upright) < 0.1, `${reversed} s and ${upright} s`);
    await assertRepeats(at);
  }),
);
