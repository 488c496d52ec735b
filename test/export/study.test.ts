import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { writeSyntheticStudy } from "../../example/synthetic-study.ts";
import { openStudy, save } from "../../mod.ts";
import { formatArrivals } from "../../src/formats/tables/arrivals-csv.ts";
import { exportTables } from "../../src/export/study.ts";
import { editorOf } from "../study/catalogue.ts";
import { aimbat, contentsOf, inFolder, readCsv, succeeds } from "../command.ts";
import { assertClose, demeaned, measured, pulses } from "../pulses.ts";

const numbers = (rows, column) => rows.map((row) => Number(row[column]));
const text = (path) => Deno.readTextFileSync(path);

async function studyIn(at, out = "results", options = {}) {
  const small = { events: 4, stations: 8, rolling: false, clocks: [], reversals: [] };
  if (!existsSync(at("events"))) writeSyntheticStudy(at("events"), small);
  const study = await openStudy(at("events"), { out: at(out), ...options });
  await study.measure({ auto: true, jobs: 1 });
  return study;
}

/** Events "a" to "c" of grades A to C, at five stations of which the last is late and flagged. */
async function table() {
  const rows = (await measured(pulses([0, 0.1, 0.2, 0.3, 0.9], { noise: 0.01 }))).arrivals();
  return ["a", "b", "c"].flatMap((event, e) =>
    rows.map((row, i) => ({
      ...row,
      event,
      origin_utc: `2020-01-0${e + 1}T12:00:00.000Z`,
      arrival_utc: `2020-01-0${e + 1}T12:10:00.123450Z`,
      grade: event.toUpperCase(),
      flags: i === 4 ? 'odd, "very"\nodd' : null,
      uncertainty_s: 0.01 * (i + 1),
      ellipticity_correction_s: 0,
      corrected_residual_s: row.residual_s,
    }))
  );
}

/** Exports rows as a CSV. Gives the rows that came out, and all that was said. */
function exported(at, rows, options) {
  if (typeof rows !== "string") Deno.writeTextFileSync(at("in.csv"), formatArrivals(rows));
  const said = [];
  const input = typeof rows === "string" ? rows : at("in.csv");
  const { notes } = exportTables([input], at("out.csv"), options, (line) => said.push(line));
  return { rows: readCsv(at("out.csv")), said: [...notes, ...said].join("\n") };
}

Deno.test(
  "filters leave rows out and say so, and relative times count from the picks that remain",
  inFolder(async (at) => {
    const options = {
      minGrade: "B",
      unflagged: true,
      excludeStations: "s00",
      minUncertainty: 0.03,
    };
    const { rows, said } = exported(at, await table(), options);
    assert.equal(rows.map((row) => row.event).join(""), "aaabbb");
    assertClose(numbers(rows, "relative_residual_s"), [-0.1, 0, 0.1, -0.1, 0, 0.1], 0.003);
    assert.deepEqual(numbers(rows, "uncertainty_s").slice(0, 3), [0.03, 0.03, 0.04]);
    assert.match(said, /5 rows of events graded under B, or not graded: c\./);
    assert.match(said, /2 rows of stations excluded: XX.S00\./);
    assert.match(said, /2 rows with a flag: XX.S04\./);
    assert.match(said, /uncertainty to 0.03 s in 2 rows/);
  }),
);

Deno.test(
  "a name that matches nothing, a wrong option and an empty export are never silent",
  inFolder(async (at) => {
    const rows = await table();
    for (
      const [options, message] of [
        [{ events: ["a", "z"] }, /no arrival is of the event z/],
        [{ phases: "S" }, /no arrival is of the phase S/],
        [{ events: "c", minGrade: "A" }, /no rows to export.\n.*10 rows of events not asked/],
        [{ stationTerms: { "YY.S00": 1 } }, /none of the station terms/],
        [{ minGrade: "b" }, /Give A, B, C or D/],
        [{ minUncertainty: -1 }, /from 0 up/],
      ]
    ) assert.throws(() => exported(at, rows, options), message);
    assert.deepEqual(Object.keys(contentsOf(at())), ["in.csv"]);
    assert.match(exported(at, rows, { excludeStations: "XX.S9" }).said, /XX.S9, so that excludes/);
  }),
);

Deno.test(
  "a long table that was sorted by station keeps its order, and gives the same values",
  inFolder(async (at) => {
    const few = await table();
    const rows = Array.from({ length: 150 }, (_, n) => n)
      .flatMap((n) => few.map((row) => ({ ...row, event: `é${row.event}${n}` })));
    const byStation = (a, b) => a.station.localeCompare(b.station);
    const options = { excludeStations: "S01" };
    const inOrder = exported(at, rows, options).rows;
    assert.equal(inOrder.length, 1800);
    assert.deepEqual(exported(at, rows.toSorted(byStation), options).rows, inOrder.sort(byStation));
    const bad = rows.with(2000, { ...rows[2000], polarity: 0 });
    assert.throws(() => exported(at, bad, {}), /in.csv: polarity is .* in row 2001/);
  }),
);

Deno.test(
  "a clock is corrected in every time, within its period alone, and only once",
  inFolder(async (at) => {
    const heading = "network,station,start_utc,end_utc,offset_s\n";
    const clocks = at("clocks.csv");
    Deno.writeTextFileSync(clocks, `${heading}XX,S04,2020-01-02,2020-01-02,0.5\n`);
    const before = exported(at, await table(), {}).rows;
    const { rows } = exported(at, at("in.csv"), { clocks });
    for (const column of ["t3", "travel_time_s", "residual_s", "corrected_residual_s"]) {
      const wanted = numbers(before, column).map((time, i) => time - (i === 9 ? 0.5 : 0));
      assertClose(numbers(rows, column), wanted, 1e-9);
    }
    assert.equal(rows[9].arrival_utc, "2020-01-02T12:09:59.623450Z");
    const b = rows.slice(5, 10);
    assertClose(numbers(b, "relative_residual_s"), demeaned(numbers(b, "residual_s")), 2e-5);
    Deno.renameSync(at("out.csv"), at("once.csv"));
    assert.deepEqual(exported(at, at("once.csv"), { clocks }).rows, rows);

    for (
      const [lines, message] of [
        ["XX,S04,1/2/2020,2020-01-02,0.5", /start_utc is .* in row 1/],
        ["XX,S04,2020-01-01,2020-01-02,1\nXX,S04,2020-01-02,2020-01-03,1", /overlap in row 2/],
      ]
    ) {
      Deno.writeTextFileSync(clocks, heading + lines);
      assert.throws(() => exported(at, at("in.csv"), { clocks }), message);
    }
  }),
);

Deno.test(
  "terms at the export give what a batch gives with them, and are never subtracted twice",
  inFolder(async (at) => {
    await studyIn(at);
    const stationTerms = at("results", "stations.csv");
    await studyIn(at, "termed", { stationTerms });
    const wanted = numbers(readCsv(at("termed", "arrivals.csv")), "corrected_residual_s");
    const corrected = (folder, stationTerms) =>
      numbers(
        exported(at, at(folder, "arrivals.csv"), { stationTerms }).rows,
        "corrected_residual_s",
      );
    assert.ok(numbers(readCsv(stationTerms), "term_s").some((term) => Math.abs(term) > 0.1));
    assertClose(corrected("results", stationTerms), wanted, 2e-5);
    assertClose(corrected("termed", stationTerms), wanted, 2e-5);
    // The second study's own terms are what remained, which is next to nothing.
    assertClose(corrected("termed", at("termed", "stations.csv")), wanted, 0.005);
  }),
);

Deno.test(
  "a rejected event never goes out, though the tables are behind, and they are never replaced",
  inFolder(async (at) => {
    const study = await studyIn(at);
    const { name, event } = study.events()[0];
    const opened = await study.event(name);
    editorOf(at("results"), name).store({ verdict: "rejected" });
    const table = at("results", "arrivals.csv");
    assert.ok(text(table).includes(event));
    const { rows, said } = exported(at, table, {});
    assert.equal(rows.length, 24);
    assert.ok(rows.every((row) => row.event !== event));
    assert.match(said, new RegExp(`1 event rejected in review: ${name}`));

    for (const file of ["", "arrivals.csv", "event.aimbat"]) {
      const input = at("results", name, file);
      const { code, stderr } = await aimbat("export", input, "--format", "csv", "-o", at("no.csv"));
      assert.deepEqual([code, /rejected in review/.test(stderr)], [1, true], stderr);
    }
    await assert.rejects(save(opened, at("no.xml")), /rejected in review/);

    const other = study.events()[1].name;
    Deno.symlinkSync(at("results", "stations.csv"), at("link.csv"));
    for (const path of ["results/clocks.csv", `results/${other}/arrivals.csv`, "link.csv"]) {
      await assert.rejects(save(study, at(path)), /a study's table/);
    }
    await assert.rejects(save(await study.event(other), table), /a study's table/);
  }),
);

Deno.test(
  "a script and the command write the same bytes with every option",
  inFolder(async (at) => {
    const study = await studyIn(at);
    const [stationTerms, clocks] = [at("results", "stations.csv"), at("results", "clocks.csv")];
    const excludeEvents = study.events()[0].name;
    const options = { minGrade: "C", unflagged: true, minUncertainty: 0.05, stationTerms, clocks };
    const flags = ["--min-grade", "C", "--unflagged", "--min-uncertainty", 0.05, "--clocks", clocks]
      .concat("--station-terms", stationTerms, "--exclude-events", excludeEvents, "--phase", "P");
    for (const format of ["csv", "quakeml", "fmtomo"]) {
      await save(study, at("script", format), { ...options, excludeEvents, format });
      await succeeds(
        "export",
        at("results"),
        "--format",
        format,
        "-o",
        at("cli", format),
        ...flags,
      );
    }
    assert.deepEqual(contentsOf(at("cli")), contentsOf(at("script")));
    assert.deepEqual(contentsOf(at("cli", "fmtomo")), contentsOf(at("script", "fmtomo")));
    assert.match(text(at("cli", "fmtomo", "sources.txt")), /^3\n/);
    assert.match(text(at("cli", "fmtomo", "corrections.txt")), /residuals: station\./);
  }),
);

Deno.test(
  "an export's notes call an event by its name in the study",
  inFolder(async (at) => {
    const [{ name, event }] = (await studyIn(at)).events();
    const { said } = exported(at, at("results", "arrivals.csv"), { excludeEvents: [event] });
    assert.ok(said.includes(`excluded: ${name}.`) && !said.includes(event), said);
  }),
);

Deno.test(
  "the crust is taken out once, however often the table is exported, and rays pierce a depth",
  inFolder(async (at) => {
    const ray = { latitude: 0, longitude: 179.9, backazimuth_deg: 90, slowness_s_per_deg: 6 };
    const rows = (await table()).map((row) => ({
      ...row,
      ...ray,
      phase: "P",
      event_latitude: 0,
      event_longitude: -110,
      event_depth_km: 10,
    }));
    const crust = at("crust.csv");
    Deno.writeTextFileSync(crust, "station,moho_km\nXX.S00,45\ns01,35\nS02,35\nS03,35\n");
    const first = exported(at, rows, { crust, pierce: 200 });
    const delay = Number(first.rows[0].crust_correction_s);
    const taken = ({ rows }) =>
      rows.slice(0, 2).map((row) => row.residual_s - row.corrected_residual_s);
    assertClose([delay, ...taken(first)], [0.435, delay, 0], 0.005);
    assert.match(first.rows[0].corrections, /ellipticity crust$/);
    assert.equal(first.rows[4].crust_correction_s, "");
    assert.match(first.said, /no crust for XX.S04/);
    assert.match(first.said, /counts from sea level/);
    assertClose([Number(first.rows[0].pierce_longitude)], [-179.25], 0.05);

    const once = at("once.csv");
    Deno.copyFileSync(at("out.csv"), once);
    assert.deepEqual(exported(at, once, {}).rows, first.rows);
    assert.deepEqual(exported(at, once, { crust }).rows, first.rows);
    const termed = exported(at, once, { stationTerms: { S00: 0.1 } });
    assertClose(taken(termed), [delay + 0.1, 0], 2e-5);
    assert.match(termed.said, /take it out twice/);

    for (const [name, format] of [["picks", "fmtomo"], ["picks.xml", "quakeml"]]) {
      const written = (input, options, out) => {
        exportTables([input], at(`${out}/${name}`), { format, ...options }, () => {});
        return text(at(`${out}/${name}${format === "fmtomo" ? "/a.P.ttr" : ""}`));
      };
      const direct = written(at("in.csv"), { crust }, "direct");
      assert.notEqual(written(at("in.csv"), {}, "plain"), direct);
      assert.equal(written(once, {}, "kept"), direct);
      assert.equal(written(once, { crust }, "again"), direct);
    }
    assert.match(text(at("kept/picks/corrections.txt")), /from the residuals: crust\./);
    assert.ok(text(at("kept/picks.xml")).includes(`<timeCorrection>${delay.toFixed(5)}<`));

    assert.match(exported(at, once, { pierce: 2800 }).said, /no ray that reaches 2800 km/);
    assert.throws(() => exported(at, once, { pierce: 100, format: "quakeml" }), /format csv/);
    Deno.writeTextFileSync(crust, "station,H\nOTHER,40\n");
    assert.throws(() => exported(at, once, { crust }), /none of the exported stations/);
  }),
);
