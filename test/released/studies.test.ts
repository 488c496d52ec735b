/**
 * The studies that each release stored. These tests use only commands, `mod.ts` and the tables, so
 * they hold however a study's folder is laid out.
 */
import assert from "node:assert/strict";
import { openStudy, save } from "../../mod.ts";
import { aimbat, inFolder, readCsv, succeeds } from "../command.ts";
import { assertClose } from "../pulses.ts";
import { assertSame, copyOf, namesOf, released } from "./released.ts";

/** `flags` are those of a release that stored no `settings.json`. */
const STUDIES = [
  { results: "v1/results", release: "v1", flags: ["--auto"] },
  { results: "v1-bands", release: "v1", flags: ["--auto", "--bands", 0.3, 1, 0.5, 2] },
  { results: "v2/results", release: "v2" },
  { results: "v2/banded", release: "v2" },
  { results: "v3/results", release: "v2" },
];

for (const { results, release, flags } of STUDIES) {
  const [arrivals, events] = ["arrivals", "events"]
    .map((table) => readCsv(released(`${results}/${table}.csv`)));
  const outcome = ["name", "band", "status", "kept", "traces", "reviewed"]
    .filter((name) => name in events[0]);

  /** Hands-free has changed since, so a new run keeps what a person decided, and the same cycles. */
  const assertRemeasured = (rows) => {
    assertSame(rows, arrivals, ["event", "station", "selected", "reason", "polarity", "t0"]);
    assertClose(...[rows, arrivals].map((table) => table.map(({ t3 }) => Number(t3))), 0.1);
  };

  const assertAsReleased = (folder, columns) => {
    const rows = readCsv(`${folder}/arrivals.csv`);
    if (columns) assertSame(rows, arrivals, columns);
    else assertRemeasured(rows);
    const now = readCsv(`${folder}/events.csv`);
    // An accepted event whose times have moved says so, and awaits a new look.
    const isBack = ({ remarks }) => !columns && /^Changed: it was accepted/.test(remarks);
    assertSame(
      now.map((row) => isBack(row) ? { ...row, reviewed: "accepted" } : row),
      events,
      outcome,
    );
    const notes = (rows) => rows.flatMap(({ remarks }) => remarks.match(/Note: [^;]*/) ?? []);
    assert.deepEqual(notes(now), notes(events));
  };

  const batch = async (at, ...args) => {
    for (const name of new Set(events.map(({ name }) => name))) {
      copyOf(`${release}/events/${name}`, at("events", name));
    }
    const { code, stderr } = await aimbat("batch", at("events"), ...args, "--out", at("results"));
    assert.equal(code, events.some(({ status }) => status === "failed") ? 1 : 0, stderr);
  };

  Deno.test(
    `${results} opens without its input, and each event has its times and edits`,
    inFolder(async (at) => {
      const study = await openStudy(copyOf(results, at("results")));
      assertSame(study.events(), events, outcome);
      assert.equal(study.arrivals().length, arrivals.length);
      const rows = [];
      for (const { name, title, status } of events) {
        if (status === "failed" || status === "rejected") continue;
        const [band] = title.match(/[\d.-]+Hz$/) ?? [];
        await save(await study.event(name, { band }), at("event.csv"));
        rows.push(...readCsv(at("event.csv")));
      }
      assertSame(rows, arrivals);
    }),
  );

  Deno.test(
    `${results} merges and exports with its times, edits, verdicts and failures`,
    inFolder(async (at) => {
      await aimbat("merge", copyOf(results, at("results")), "--out", at("merged"));
      assertAsReleased(at("merged"), namesOf(release).columns["arrivals.csv"]);
      for (const folder of ["results", "merged"]) {
        await succeeds("export", at(folder), "--format", "csv", "--out", at(`${folder}.csv`));
        assertSame(readCsv(at(`${folder}.csv`)), arrivals);
      }
    }),
  );

  if (flags) {
    // Hands-free has changed since, so only what a person decided must stay.
    Deno.test(
      `${results} keeps its edits when it is measured again`,
      inFolder(async (at) => {
        copyOf(results, at("results"));
        await batch(at, ...flags);
        assertSame(readCsv(at("results", "events.csv")), events, outcome);
        const decided = ["station", "selected", "reason", "polarity"];
        assertSame(readCsv(at("results", "arrivals.csv")), arrivals, decided);
      }),
    );
    continue;
  }

  Deno.test(
    `${results} keeps its decisions when batch runs on it again`,
    inFolder(async (at) => {
      copyOf(results, at("results"));
      await batch(at, "--settings", at("results", "settings.json"));
      assertAsReleased(at("results"));
      const study = await openStudy(at("events"), { out: at("results") });
      await save(study, at("export.csv"));
      assertRemeasured(readCsv(at("export.csv")));
    }),
  );

  Deno.test(
    `${results} is made again from its events, settings and edits`,
    inFolder(async (at) => {
      copyOf(`${results}/edits`, at("results", "edits"));
      await batch(at, "--settings", copyOf(`${results}/settings.json`, at("settings.json")));
      assertAsReleased(at("results"));
    }),
  );
}
