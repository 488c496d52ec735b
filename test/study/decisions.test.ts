/** A person's decision means the same for ever, and none is dropped or ignored in silence. */
import assert from "node:assert/strict";
import { cpSync, existsSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { open, openStudy, save } from "../../mod.ts";
import { ConflictError } from "../../src/errors.ts";
import { referenceTime, referenceTimeHeaders } from "../../src/gather/headers.ts";
import { ReviewSession } from "../../src/hosts/review/session.ts";
import { readInput } from "../../src/io/input.ts";
import { BARE_ENV, inFolder, readCsv, succeeds, writeTraces } from "../command.ts";
import { assertClose } from "../pulses.ts";
import { copyOf } from "../released/released.ts";
import { shared, sharedTest } from "../shared-data.ts";
import {
  catalogue,
  quietly,
  refresh,
  run,
  setStationEdits,
  tree,
  writeEvent,
} from "./catalogue.ts";

const AUTO = { auto: true };
const BANDS = { auto: true, bands: [[0.2, 1], [0.5, 2]] };
const S003 = "XX.S003..BHZ";

const rowOf = (at, name) => readCsv(at("out", "events.csv")).find((row) => row.name === name);
const editsOf = (at, name) =>
  JSON.parse(Deno.readTextFileSync(at("out", "edits", `${name}.json`))).edits;
/** Seconds of the hour in UTC, which is the same however the files are cut. */
const timesOf = (at, name) =>
  readCsv(at("out", name, "arrivals.csv")).filter(({ selected }) => selected === "true")
    .map(({ arrival_utc: utc }) => 60 * utc.slice(14, 16) + Number(utc.slice(17, -1)));

async function keep(at, name, change, options, which) {
  const study = await openStudy(at("out"));
  const event = await study.event(name, which);
  change(event);
  await study.keep(event, options);
}

/** A review without its browser. */
async function inReview(at, name, work) {
  const session = new ReviewSession(at("out"), () => {});
  const event = { name, band: null };
  let opened;
  async function ask(request) {
    const answer = await session.answer({ event, revision: opened?.revision, ...request }, "tab");
    assert.equal(answer.error, undefined);
    opened = answer.opened ?? { ...opened, revision: answer.revision ?? opened?.revision };
    return opened;
  }
  const click = (...changes) => ask({ type: "pick", request: { type: "act", changes } });
  await work({ ask, click, opened: await ask({ type: "open" }) });
  assert.equal(await session.settle(), undefined);
}

/** The same records, whose seconds count from a reference time that is later by `seconds`. */
function moveReference(folder, seconds) {
  const { seismograms } = readInput([folder], () => {});
  writeTraces(
    folder,
    seismograms.map(({ file, samples, headers }) => {
      const times = ["b", "e", "o", "t0"].map((name) => [name, headers[name] - seconds]);
      const reference = referenceTimeHeaders(referenceTime(headers) + 1000 * seconds);
      return { file, samples, headers: { ...headers, ...Object.fromEntries(times), ...reference } };
    }),
  );
}

Deno.test(
  "a change of the method reaches a finished study, though nobody raised a number",
  inFolder(async (at) => {
    const project = fileURLToPath(new URL("../../", import.meta.url));
    for (const part of ["src", "deno.json", "deno.lock"]) {
      cpSync(project + part, at("copy", part), { recursive: true });
    }
    catalogue(at, ["a"]);
    async function batch() {
      const args = [
        "run",
        "-A",
        at("copy/src/cli/main.ts"),
        "batch",
        at("in"),
        "--auto",
        "-o",
        at("out"),
      ];
      const { stdout } = await new Deno.Command(Deno.execPath(), { args, env: BARE_ENV }).output();
      return new TextDecoder().decode(stdout);
    }
    await run(at, { auto: true, config: true });
    assert.match(await batch(), /1 already done/);
    const rules = at("copy/src/auto/parameters.ts");
    Deno.writeTextFileSync(
      rules,
      Deno.readTextFileSync(rules).replace("LEAST_MARGIN = 3", "LEAST_MARGIN = 3e9"),
    );
    assert.match(await batch(), /0 measured, 1 failed/);
  }),
);

Deno.test(
  "an onset and picks by hand stay on the waveform when the reference time moves, and follow the onset",
  inFolder(async (at) => {
    catalogue(at, ["a"]);
    await run(at, AUTO);
    await keep(at, "a", (event) => {
      event.pickOnset({ offset: -0.4 });
      const rows = event.arrivals();
      event.setPick(S003, "t3", rows[2].t3 + 0.2);
      event.setPick("XX.S005", "t2", rows[4].t2 + 0.01);
    });
    const before = timesOf(at, "a");
    moveReference(at("in", "a"), 1);
    await run(at, AUTO);
    assertClose(timesOf(at, "a"), before, 0.002);
    await keep(at, "a", (event) => event.pickOnset({ offset: -0.3 }));
    assertClose(timesOf(at, "a"), before.map((time) => time + 0.1), 0.01);
    await save(await openStudy(at("out")), at("report.html"));
    assert.match(Deno.readTextFileSync(at("report.html")), /T3 set: XX.S003/);
  }),
);

Deno.test(
  "the second release's picks and anchors are brought to UTC before their files are cut anew",
  inFolder(async (at) => {
    copyOf("v2/events", at("in"));
    copyOf("v2/results", at("out"));
    const names = ["2020.03.21.07.23.51", "2020.03.22.03.17.10"];
    // Hands-free has changed since that release, so the times to keep are those of today's.
    copyOf("v2/results", at("unmoved"));
    await run(at, { settings: at("unmoved", "settings.json") }, "unmoved");
    const before = names.flatMap((name) =>
      timesOf((...path) => at("unmoved", ...path.slice(1)), name)
    );
    for (const name of names) moveReference(at("in", name), 1);
    await run(at, { settings: at("out", "settings.json") });
    assertClose(names.flatMap((name) => timesOf(at, name)), before, 0.002);
    assert.match(editsOf(at, names[1]).find(({ set }) => set === "t3").value, /^2020-03-22T03:27/);
  }),
);

sharedTest(
  "a real event's pick by hand and its onset survive preparing it with another start",
  inFolder(async (at) => {
    const raw = shared("events/socal-2012-01-01-s");
    const prepare = (before) =>
      succeeds(
        ...[
          "prepare",
          "--waveforms",
          `${raw}/mseed`,
          "--stations",
          `${raw}/stations.xml`,
        ],
        ...[
          "--event",
          `${raw}/event.xml`,
          "--phase",
          "S",
          "--component",
          "T",
          "--before",
          before,
          "--after",
          60,
          "--out",
          at("in", "a"),
        ],
      );
    await prepare(70);
    await run(at, AUTO);
    await keep(at, "a", (event) => {
      event.pickOnset({ offset: -2 });
      const [{ file, t3 }] = event.arrivals().filter(({ selected }) => selected);
      event.setPick(file, "t3", t3 + 0.3);
    });
    const before = timesOf(at, "a");
    await prepare(69);
    await run(at, AUTO);
    assertClose(timesOf(at, "a"), before, 0.1);
  }),
);

Deno.test(
  "a failed event whose files are back is in the tables once the review has shown its times",
  inFolder(async (at) => {
    writeEvent(at("in", "a"), 1, { stations: 2 });
    await run(at, AUTO);
    writeEvent(at("in", "a"), 1);
    await inReview(at, "a", async ({ ask }) => {
      await ask({ type: "fields", fields: {} });
      await ask({ type: "verdict", verdict: "accepted" });
    });
    assert.deepEqual([rowOf(at, "a").kept, rowOf(at, "a").reviewed], ["8", "accepted"]);
  }),
);

async function assertEditsStayApart(at, name) {
  const [before, [{ band_low_hz, band_high_hz }]] = [
    timesOf(at, name),
    readCsv(at("out", name, "arrivals.csv")),
  ];
  await inReview(
    at,
    name,
    ({ click, opened: { state: { results: { sync } } } }) =>
      click({ set: "onset", value: sync.offset + 0.08 }, {
        set: "fineWindow",
        value: sync.window.map((edge) => edge - 0.08),
      }),
  );
  assertClose(timesOf(at, name), before.map((time) => time + 0.08), 0.001);
  const [row] = readCsv(at("out", name, "arrivals.csv"));
  assert.deepEqual([row.band_low_hz, row.band_high_hz], [band_low_hz, band_high_hz]);
  await inReview(
    at,
    name,
    ({ click }) => click({ set: "filter", value: { low: 0.3, high: 1.5, order: 2, passes: 1 } }),
  );
  assert.equal(timesOf(at, name).length, before.length);
  assert.deepEqual(editsOf(at, name).map(({ set }) => set), ["filter", "fineWindow", "onset"]);
}

sharedTest(
  "moving the onset of a real event moves its times by that much, and a filter keeps its traces",
  inFolder(async (at) => {
    const name = "2023.350.09.50.52";
    cpSync(shared(`studies/qaidam/${name}`), at("in", name), { recursive: true });
    await run(at, { auto: true, phase: "P" });
    await assertEditsStayApart(at, name);
  }),
);

Deno.test(
  "an onset that is moved after Auto does not make hands-free choose again",
  inFolder(async (at) => {
    catalogue(at, ["a"]);
    await run(at, AUTO);
    await assertEditsStayApart(at, "a");
    let seen;
    await keep(at, "a", (event) => {
      event.auto();
      event.pickOnset({ offset: 0.3 });
      seen = event.arrivals().map(({ t3 }) => t3);
    });
    await run(at, AUTO);
    assertClose(readCsv(at("out", "arrivals.csv")).map(({ t3 }) => Number(t3)), seen, 1e-5);
  }),
);

for (
  const [name, options] of Object.entries({ "hands-free": AUTO, "plain": { window: [-5, 5] } })
) {
  Deno.test(
    `a click and its opposite leave nothing behind in a ${name} study`,
    inFolder(async (at) => {
      catalogue(at, ["a"]);
      await run(at, options);
      const before = tree(at("out"));
      await inReview(at, "a", async ({ click }) => {
        for (const value of [false, true]) await click({ set: "selected", trace: S003, value });
        for (const value of [-1, 1]) await click({ set: "polarity", trace: S003, value });
      });
      await keep(at, "a", (event) => (event.deselect(S003), event.select(S003)));
      assert.deepEqual(tree(at("out")), before);
    }),
  );
}

Deno.test(
  "a deselection that a flag had also made is stored, and outlasts the flag",
  inFolder(async (at) => {
    catalogue(at, ["a"]);
    await run(at, { auto: true, exclude: ["XX.S003"] });
    await keep(at, "a", (event) => event.deselect(S003, { reason: "excluded by hand" }));
    await run(at, AUTO);
    assert.equal(readCsv(at("out", "arrivals.csv"))[2].selected, "false");
  }),
);

Deno.test(
  "an event that was measured anew cannot be kept unseen",
  inFolder(async (at) => {
    catalogue(at, ["a"]);
    await run(at, { auto: true, exclude: ["XX.S003"] });
    const study = await openStudy(at("out"));
    const event = await study.event("a");
    await run(at, AUTO);
    await assert.rejects(study.keep(event, { verdict: "accepted" }), ConflictError);
    assert.ok(!existsSync(at("out", "edits")));
  }),
);

Deno.test(
  "an accepted event whose times change returns to the list, and a rejected one stays rejected",
  inFolder(async (at) => {
    catalogue(at, ["a", "b"]);
    await run(at, AUTO);
    await keep(at, "a", () => {}, { verdict: "accepted" });
    await keep(at, "b", () => {}, { verdict: "rejected" });
    await keep(at, "a", (event) => event.pickOnset({ offset: 0.1 }));
    assert.equal(rowOf(at, "a").reviewed, "accepted");
    assert.match(
      await run(at, { auto: true, filter: { low: 2, high: 6 } }),
      /a: it was accepted, but since then \d times? moved/,
    );
    assert.deepEqual(["a", "b"].map((name) => rowOf(at, name).reviewed), ["", "rejected"]);
    assert.match(rowOf(at, "a").remarks, /^Changed: it was accepted/);
    assert.equal(await run(at, AUTO), "");
    assert.equal(rowOf(at, "a").reviewed, "accepted");
  }),
);

Deno.test(
  "a rejection in every band holds without bands, and one in a single band is named",
  inFolder(async (at) => {
    catalogue(at, ["a", "b"]);
    await run(at, BANDS);
    for (const [name, band] of [["a", "0.2-1Hz"], ["a", "0.5-2Hz"], ["b", "0.5-2Hz"]]) {
      await keep(at, name, () => {}, { verdict: "rejected" }, { band });
    }
    assert.match(await run(at, AUTO), /not in this study.*: b \(rejected P 0.5-2Hz\)$/);
    assert.deepEqual(["a", "b"].map((name) => rowOf(at, name).status), ["rejected", "measured"]);
    const { stderr } = await succeeds(
      "export",
      at("out"),
      "--format",
      "csv",
      "-o",
      at("times.csv"),
    );
    assert.match(stderr, /b \(rejected P 0.5-2Hz\)/);
    assert.equal(readCsv(at("times.csv")).length, 8);

    await run(at, BANDS);
    await keep(at, "a", () => {}, { verdict: null }, { band: "0.2-1Hz" });
    assert.deepEqual(editsOf(at, "a"), [{
      phase: "P",
      band: "0.5-2Hz",
      set: "verdict",
      value: "rejected",
    }]);
  }),
);

Deno.test(
  "edits follow a renamed event, but not from a copy that was rejected and removed",
  inFolder(async (at) => {
    catalogue(at, ["a", "b"]);
    cpSync(at("in", "b"), at("in", "copy"), { recursive: true });
    await run(at);
    for (const name of ["a", "copy"]) await keep(at, name, () => {}, { verdict: "rejected" });
    Deno.renameSync(at("in", "a"), at("in", "renamed"));
    Deno.removeSync(at("in", "copy"), { recursive: true });
    assert.match(await run(at), /a is now named renamed[^]*not in this study.*: copy \(rejected\)/);
    assert.deepEqual(["renamed", "b"].map((name) => rowOf(at, name).status), [
      "rejected",
      "measured",
    ]);
  }),
);

Deno.test(
  "edits stay with their earthquake when its name goes to another, and when its origin is revised",
  inFolder(async (at) => {
    catalogue(at, ["a", "b", "c"]);
    await run(at);
    await keep(at, "b", () => {}, { verdict: "rejected" });
    await keep(at, "c", (event) => event.deselect(S003));
    const { seismograms } = readInput([at("in", "b")], () => {});
    Deno.removeSync(at("in", "c"), { recursive: true });
    writeTraces(
      at("in", "c"),
      seismograms.map((each) => ({ ...each, headers: { ...each.headers, o: each.headers.o + 5 } })),
    );
    Deno.removeSync(at("in", "b"), { recursive: true });
    Deno.renameSync(at("in", "a"), at("in", "b"));
    assert.match(await run(at), /b is now another earthquake[^]*not in this study.*: c\.2020/);
    assert.deepEqual(["b", "c"].map((name) => rowOf(at, name).status), ["measured", "rejected"]);
    assert.deepEqual(editsOf(at, "c").map(({ set }) => set), ["verdict"]);

    await succeeds("measure", at("in", "c"), "--onset", 0.3, "-o", at("out", "b"));
    assert.match(await run(at), /b: event.aimbat is of another earthquake/);
    assert.equal(rowOf(at, "b").status, "measured");
  }),
);

Deno.test(
  "a typed pick lands where it was typed, and one in seconds is named as tied to today's files",
  inFolder(async (at) => {
    catalogue(at, ["a"]);
    await run(at, AUTO);
    const value = Math.round(readCsv(at("out", "arrivals.csv"))[2].t3);
    const edits = [{ set: "onset", value: 0.1 }, { set: "t3", trace: S003, value }];
    Deno.mkdirSync(at("out", "edits"));
    Deno.writeTextFileSync(
      at("out", "edits", "a.json"),
      JSON.stringify({ format: "aimbat-edits", version: 1, edits }),
    );
    assert.match(await run(at, AUTO), /no times in UTC.*: t3 of XX.S003/);
    assert.equal(Number(readCsv(at("out", "arrivals.csv"))[2].t3), value);
    assert.equal(await run(at, AUTO), "");
  }),
);

Deno.test(
  "a station's edit that matches nothing is named, and contradicting edits stop the run",
  inFolder(async (at) => {
    catalogue(at, ["a"]);
    await run(at);
    const wrong = ["xx.s003", "S004", "XX.S005.BHZ", "YY.S006"];
    setStationEdits(
      at("out"),
      ...[...wrong, "XX.S007"].map((station) => ({ station, action: "reject" })),
    );
    assert.ok((await run(at)).includes(`change nothing: ${wrong.join(", ")}.`));
    assert.match(
      (await succeeds("export", at("out"), "--format", "csv", "-o", at("times.csv"))).stderr,
      /match no trace/,
    );

    const edits = ["rejected", "accepted"].map((value) => ({ phase: "P", set: "verdict", value }));
    Deno.writeTextFileSync(
      at("out", "edits", "a.json"),
      JSON.stringify({ format: "aimbat-edits", version: 1, edits }),
    );
    await assert.rejects(run(at), /a\.json: edits 1 and 2 contradict each other on verdict/);
  }),
);

Deno.test(
  "a table that a spreadsheet has saved again is not believed",
  inFolder(async (at) => {
    catalogue(at, ["a", "b"]);
    await run(at);
    const before = tree(at("out"));
    await succeeds("export", at("out"), "--format", "csv", "-o", at("true.csv"));
    for (const file of ["arrivals.csv", "a/arrivals.csv"]) {
      Deno.writeTextFileSync(
        at("out", file),
        Deno.readTextFileSync(at("out", file)).replace(/^(\d{8}\.\d)\d+/gm, "$1"),
      );
    }
    const { stderr } = await succeeds(
      "export",
      at("out"),
      "--format",
      "csv",
      "-o",
      at("again.csv"),
    );
    assert.match(stderr, /arrivals.csv was changed after the study wrote it/);
    assert.deepEqual(readCsv(at("again.csv")), readCsv(at("true.csv")));
    const study = await openStudy(at("out"));
    await quietly(() => assert.equal(study.arrivals()[0].event, readCsv(at("true.csv"))[0].event));
    await run(at);
    assert.deepEqual(tree(at("out")), before);
  }),
);

Deno.test(
  "saved work is noticed whatever the files' dates, and needs no input",
  inFolder(async (at) => {
    catalogue(at, ["a"]);
    await run(at, AUTO);
    Deno.removeSync(at("in"), { recursive: true });
    const event = await open(at("out", "a", "event.aimbat"));
    event.deselect(S003);
    await quietly(() => save(event, at("out", "a", "event.aimbat")));
    Deno.utimeSync(at("out", "a", "event.aimbat"), 1, 1);
    assert.match(
      (await succeeds("export", at("out"), "--format", "csv", "-o", at("times.csv"))).stderr,
      /are behind/,
    );
    assert.equal(refresh(at("out")), "");
    assert.equal(readCsv(at("out", "arrivals.csv"))[2].selected, "false");
  }),
);

Deno.test(
  "the first release's bands take a verdict and an edit without their input",
  inFolder(async (at) => {
    copyOf("v1-bands", at("out"));
    const rows = () => readCsv(at("out", "arrivals.csv"));
    const before = rows();
    await keep(at, "first", () => {}, { verdict: "rejected" }, { band: "0.3-1Hz" });
    assert.deepEqual(rows().map(({ t3 }) => t3), before.slice(8).map(({ t3 }) => t3));
    await keep(at, "first", (event) => event.deselect(S003), { verdict: "accepted" }, {
      band: "0.5-2Hz",
    });
    assert.equal(rows()[2].selected, "false");
    const verdicts = readCsv(at("out", "events.csv")).filter(({ name }) => name === "first").map((
      { reviewed },
    ) => reviewed);
    assert.deepEqual(verdicts.sort(), ["accepted", "rejected"]);
  }),
);

Deno.test(
  "a study whose caches are deleted opens and takes edits without its input",
  inFolder(async (at) => {
    catalogue(at, ["a", "b"]);
    await run(at, { auto: true, passes: 2 });
    await keep(at, "a", (event) => event.pickOnset({ offset: 0.1 }));
    const before = readCsv(at("out", "arrivals.csv"));
    for (const file of readdirSync(at("out"), { recursive: true })) {
      if (/(status|pass|batch|model-\w+)\.json$|\.png$|\w\/arrivals.csv/.test(file)) {
        Deno.removeSync(at("out", file));
      }
    }
    Deno.removeSync(at("in"), { recursive: true });
    await keep(at, "b", () => {}, { verdict: "accepted" });
    assert.deepEqual(readCsv(at("out", "arrivals.csv")), before);
    assert.deepEqual(editsOf(at, "a").map(({ set }) => set), ["onset"]);
    assert.deepEqual(editsOf(at, "b").map(({ set }) => set), ["verdict"]);
  }),
);
