import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { AimbatError, mergeStudies, openStudy, save, travelTime } from "../../mod.ts";
import { measureStudy } from "../../src/batch/measure.ts";
import { aimbat, inFolder, readCsv, succeeds, writeTraces } from "../command.ts";
import { catalogue, quietly, tree, writeEvent } from "../study/catalogue.ts";
import { syntheticEvent } from "../../example/synthetic-event.ts";

const WINDOW = { window: [-5, 5] };

Deno.test(
  "a script writes the bytes of batch, also when its cell runs twice",
  inFolder(async (at) => {
    catalogue(at, ["a", "b"]);
    const flags = ["--auto", "--phase", "P", "--exclude", "XX.S003", "--bands", 0.2, 1, 0.5, 2];
    await succeeds("batch", at("in"), "--out", at("command"), ...flags);
    for (const expected of [/a: kept/, /a: already done/]) {
      const study = await openStudy(at("in"), { out: at("script"), phase: "P" });
      const options = { auto: true, exclude: ["XX.S003"], bands: [[0.2, 1], [0.5, 2]] };
      assert.match(await quietly(() => study.measure(options)), expected);
      assert.deepEqual(tree(at("script")), tree(at("command")));
    }
    const study = await openStudy(at("script"));
    await assert.rejects(study.event("a"), /2 such measurements/);
    assert.equal((await study.event("a", { band: "0.5-2Hz" })).arrivals()[0].band_low_hz, 0.5);
  }),
);

Deno.test(
  "results open without their input, and give the tables' rows and each event",
  inFolder(async (at) => {
    catalogue(at, ["a", "b"]);
    writeEvent(at("in", "few"), 3, { stations: 2 });
    await aimbat("batch", at("in"), "--out", at("out"), "--window", -5, 5);
    Deno.removeSync(at("in"), { recursive: true });
    const study = await openStudy(at("out"));
    assert.deepEqual(
      study.arrivals().map(({ t3 }) => t3),
      readCsv(at("out", "arrivals.csv")).map(({ t3 }) => Number(t3)),
    );
    const [failed, ...measured] = study.events();
    assert.deepEqual([failed.name, failed.status, failed.phase], ["few", "failed", "P"]);
    for (const minGrade of "ABCD") {
      const good = measured.filter(({ grade }) => grade <= minGrade);
      assert.equal(study.arrivals({ minGrade }).length, 8 * good.length);
    }
    assert.equal(study.stations()[0].events, 2);
    assert.match(study.events()[Symbol.for("Jupyter.display")]()["text/html"], /<td>failed/);
    assert.match(String(study), /P +1 failed, .*16 of 16 traces kept/);

    const [first] = study.arrivals();
    for (const name of ["a", first.event]) {
      assert.ok(Math.abs((await study.event(name)).arrivals()[0].t3 - first.t3) < 1e-5);
    }
    await assert.rejects(study.event("few"), /few failed: only 2/);
    await assert.rejects(study.event("z"), /no event z/);
    await assert.rejects(study.measure(), /without its events/);
  }),
);

Deno.test(
  "shards of a script merge to the bytes of one study",
  inFolder(async (at) => {
    catalogue(at, ["a", "b", "c"]);
    await quietly(async () => {
      for (const [out, shard] of [["whole"], ["1", [1, 2]], ["2", [2, 2]]]) {
        await (await openStudy(at("in"), { out: at(out) })).measure({ ...WINDOW, shard });
      }
    });
    const merged = await mergeStudies([at("1"), at("2")], { out: at("all") });
    assert.equal(merged.events().length, 3);
    assert.deepEqual(tree(at("all")), tree(at("whole")));
  }),
);

Deno.test(
  "merge keeps one phase's failure beside another phase's success",
  inFolder(async (at) => {
    catalogue(at, ["a"]);
    writeEvent(at("few", "a"), 1, { stations: 2 });
    await aimbat("batch", at("few"), "--out", at("sks"), "--phase", "SKS");
    await succeeds("batch", at("in"), "--out", at("skks"), "--phase", "SKKS", "--window", -5, 5);
    const { code, stdout } = await aimbat("merge", at("sks"), at("skks"), "--out", at("all"));
    assert.equal(code, 1);
    assert.match(stdout, /1 measured, 1 failed/);
    const study = await openStudy(at("all"));
    assert.deepEqual(study.events().map((row) => `${row.phase} ${row.status}`), [
      "SKS failed",
      "SKKS measured",
    ]);
    assert.equal((await study.event("a", { phase: "SKKS" })).arrivals()[0].phase, "SKKS");
  }),
);

Deno.test(
  "each phase of a study has its own component, starting pick and rows",
  inFolder(async (at) => {
    const { traces } = syntheticEvent({ stations: 8, bad: {} });
    const transverse = traces.map(({ file, headers, samples }) => {
      const time = (phase) =>
        travelTime({ phase, depthKm: headers.evdp, distanceDeg: headers.gcarc }).time;
      const b = headers.b + time("S") - time("P");
      return { file: `T.${file}`, samples, headers: { ...headers, kcmpnm: "BHT", b } };
    });
    writeTraces(at("in", "a"), [...traces, ...transverse]);
    await succeeds("batch", at("in"), "--out", at("out"), "--phases", "P", "S", "--window", -5, 5);
    const study = await openStudy(at("out"));
    const kinds = study.arrivals().map((row) => `${row.phase} ${row.channel} ${row.prediction}`);
    assert.deepEqual([...new Set(kinds)], ["P BHZ T0", "S BHT iasp91"]);
    assert.deepEqual(study.events().map(({ name }) => name).sort(), ["a-P", "a-S"]);
    assert.equal(study.stations().length, 16);
    assert.equal(study.arrivals({ phase: "S" }).filter(({ selected }) => selected).length, 8);
  }),
);

Deno.test(
  "the tables stay while a study is measured, and say when they are behind",
  inFolder(async (at) => {
    catalogue(at, ["a"]);
    const seen = [];
    const look = () =>
      seen.push([
        readCsv(at("out", "arrivals.csv")).length,
        "BEHIND.txt" in tree(at("out")),
        /role="alert"/.test(Deno.readTextFileSync(at("out", "index.html"))),
      ]);
    for (const onset of [0.1, 0.2]) {
      await measureStudy(at("in"), at("out"), { ...WINDOW, onset }, { progress: look, warn() {} });
      look();
    }
    assert.deepEqual(seen, [[0, true, true], [8, false, false], [8, true, true], [
      8,
      false,
      false,
    ]]);

    const study = await openStudy(at("out"));
    assert.equal(await quietly(() => study.arrivals()), "");
    const event = await study.event("a");
    event.deselect("XX.S002");
    await save(event, at("out", "a", "event.aimbat"));
    assert.match(await quietly(() => study.arrivals()), /the tables are behind/);
  }),
);

Deno.test(
  "a released batch's folder opens as a study, and keeps its edit when measured again",
  inFolder(async (at) => {
    cpSync(fileURLToPath(new URL("../released/v1", import.meta.url)), at(), { recursive: true });
    const edits = (study) =>
      study.arrivals({ minGrade: "D" }).filter(({ reason }) => reason === "clock error").length;
    const old = await openStudy(at("results"));
    assert.deepEqual(old.events().map(({ status }) => status), ["failed", "edited", "measured"]);
    assert.equal(edits(old), 1);
    const study = await openStudy(at("events"), { out: at("results") });
    await quietly(() => study.measure({ auto: true }));
    assert.equal(edits(study), 1);
  }),
);

Deno.test(
  "a wrong call of a study is refused before anything is written",
  inFolder(async (at) => {
    catalogue(at, ["a"]);
    const out = at("out");
    for (const call of [[], [at("in")], [at("none"), { out }], [at("in"), { out, phase: [] }]]) {
      await assert.rejects(openStudy(...call), AimbatError);
    }
    const study = await openStudy(at("in"), { out });
    const bands = [[1, 2], [], [[2, 1]], "x"].map((bands) => ({ bands }));
    for (const options of [{ atuo: true }, { shard: "1/2" }, { jobs: 0 }, ...bands]) {
      await assert.rejects(study.measure(options), AimbatError);
    }
    assert.throws(() => study.arrivals({ minGrade: "E" }), AimbatError);
    assert.deepEqual(Object.keys(tree(at())), ["in"]);
  }),
);
