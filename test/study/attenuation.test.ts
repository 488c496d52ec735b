import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { writeSyntheticStudy } from "../../example/synthetic-study.ts";
import { mergeStudies, open, openStudy, plot, save } from "../../mod.ts";
import { mean, rms } from "../../src/signal/vectors.ts";
import { AttenuationPicks } from "../../src/study/model/attenuation.ts";
import { inFolder, readCsv, succeeds } from "../command.ts";
import { testNeeding } from "../needs.ts";
import { hasObspy, python } from "../obspy.ts";
import { assertClose } from "../pulses.ts";
import { quietly, tree, writeEvent } from "./catalogue.ts";

const FITTED = { auto: true, attenuation: true, jobs: 1 };
const centred = (values) => values.map((value) => value - mean(values));
const column = (rows, name) => rows.map((row) => row[name]);
const keptIn = (study) => study.arrivals().filter((row) => row.selected);

const quietTest = (name, work) => Deno.test(name, inFolder((at) => quietly(() => work(at))));

function writeEvents(at) {
  ["a", "b", "c"].forEach((name, i) => writeEvent(at("in", name), i + 1, { tstarSpread: 0.3 }));
}

async function measured(at, out, options) {
  const study = await openStudy(at("in"), { out: at(out) });
  await study.measure(options);
  return study;
}

quietTest("a rolling array's terms find each station's t* and gain", async (at) => {
  const truth = writeSyntheticStudy(at("in"), {
    events: 12,
    stations: 24,
    tstar: 0.4,
    gainSpread: 0.5,
  });
  const study = await measured(at, "out", FITTED);
  const rows = study.stations();
  for (
    const [term, error, known, limit] of [
      ["tstar_term_s", "tstar_term_uncertainty_s", ({ tstar }) => tstar, 0.025],
      // Each trace's gain also scatters by 0.25, and a station has from 1 to 12 of them.
      ["log_amplitude_term", "log_amplitude_term_uncertainty", ({ gain }) => Math.log(gain), 0.2],
    ]
  ) {
    const gaps = centred(truth.stations.map(known)).map((value, s) => rows[s][term] - value);
    assert.ok(rms(gaps) < limit, `${term} is off by ${rms(gaps)}`);
    const size = rms(gaps.map((gap, s) => gap / rows[s][error]));
    assert.ok(size > 0.6 && size < 1.5, `${term} is off by ${size} standard errors`);
  }
  assert.match(`${study}`, /t\* +24 stations from .* s, with[^]*ln A +24 stations/);

  await save(study, at("report.html"));
  const page = Deno.readTextFileSync(at("report.html"));
  assert.match(page, /Of 192 P times, 192 have a t\*[^]*Station terms of t\*[^]*time at 1 Hz/);
  assert.ok(page.includes(`>${rows[5].log_amplitude_term.toFixed(3)}<`));
  assert.match(await plot(study, "tstar-terms", { minGrade: "A" }).svg(), /Station term of t\*/);
});

quietTest(
  "turned on later, it keeps every time and edit, and gives a new study's bytes",
  async (at) => {
    writeEvents(at);
    const study = await measured(at, "out", { auto: true, passes: 2, jobs: 1 });
    const [a, early] = [await study.event("a"), await study.event("c")];
    a.deselect("XX.S003");
    await study.keep(a, { verdict: "accepted" });
    assert.throws(() => plot(study, "tstar-terms"), /attenuation was not measured/);
    await assert.rejects(
      save(study, at("x.csv"), { elastic: true }),
      /no rows[^]*needs a measured t\*/,
    );
    await save(study, at("report.html"));
    assert.doesNotMatch(Deno.readTextFileSync(at("report.html")), /t\*/);
    const before = study.arrivals();
    const b = await open(at("out", "b", "event.aimbat"));
    b.deselect("XX.S004");
    await save(b, at("out", "b", "event.aimbat"));

    await study.measure({ ...FITTED, passes: 2 });
    assert.deepEqual(column(study.arrivals(), "t3").slice(0, 8), column(before, "t3").slice(0, 8));
    assert.equal(study.events().find(({ name }) => name === "a").reviewed, "accepted");
    // It was opened without attenuation, which is no decision against it.
    early.deselect("XX.S005");
    await study.keep(early);
    assert.equal(keptIn(study).length, 21);
    assert.ok(study.arrivals().every((row) => row.selected === (row.tstar_s !== null)));

    cpSync(at("out", "edits"), at("new", "edits"), { recursive: true });
    await measured(at, "new", { ...FITTED, passes: 2 });
    assert.deepEqual(tree(at("new")), tree(at("out")));
  },
);

quietTest("in bands, shards merge to the whole, and a rejection reaches the terms", async (at) => {
  writeEvents(at);
  const options = { ...FITTED, bands: [[0.2, 1.5], [0.4, 3]] };
  await measured(at, "whole", options);
  for (const k of [1, 2]) await measured(at, `${k}`, { ...options, shard: [k, 2] });
  const study = await mergeStudies([at("1"), at("2")], { out: at("merged") });
  assert.deepEqual(tree(at("merged")), tree(at("whole")));

  for (const { name, band } of study.events()) {
    if (name === "a" && band === "0.4-3Hz") continue;
    await study.keep(await study.event(name, { band }), { verdict: "rejected" });
  }
  const [rows, stations] = [study.arrivals(), study.stations()];
  assertClose(column(stations, "tstar_term_s"), column(rows, "tstar_s"), 2e-4);
  assertClose(
    column(stations, "log_amplitude_term"),
    column(rows, "amplitude_ratio").map(Math.log),
    1e-3,
  );
});

Deno.test("a station without a value, or with those of grade D alone, gets no term", () => {
  const picks = new AttenuationPicks("P");
  const rowsAt = (values) =>
    Object.entries(values).map(([station, tstar_s]) => (
      { station, selected: true, tstar_s, tstar_uncertainty_s: 0, amplitude_ratio: null }
    ));
  picks.add("a", [{ band: "", grade: "A", rows: rowsAt({ A: 0.1, B: -0.1, C: null }) }]);
  picks.add("b", [{ band: "", grade: "D", rows: rowsAt({ B: 1, C: 0, D: -1 }) }]);
  picks.add("c", [{ band: "", grade: "B", rows: rowsAt({ D: 0.2, E: -0.2 }) }]);
  const { tstar, logAmplitude } = picks.solve();
  assert.deepEqual(column(tstar.picks.stations, "station"), ["A", "B", "D", "E"]);
  assertClose(tstar.terms.stations, [0.1, -0.1, 0.2, -0.2], 1e-6);
  assert.deepEqual(tstar.terms.groups, [0, 0, 1, 1]);
  assert.equal(logAmplitude, undefined);
});

quietTest(
  "an export puts the elastic time in place of T3, once, and with the clock's error out",
  async (at) => {
    writeEvents(at);
    const study = await measured(at, "out", { ...FITTED, referenceHz: 4 });
    const rows = study.arrivals();
    Deno.writeTextFileSync(
      at("clocks.csv"),
      "network,station,start_utc,end_utc,offset_s\nXX,S002,2000-01-01,2100-01-01,0.5\n",
    );
    const flags = ["--format", "csv", "--elastic", "--clocks", at("clocks.csv")];
    await succeeds("export", at("out"), ...flags, "-o", at("once.csv"));
    const out = readCsv(at("once.csv"));
    const numbers = (name) => column(out, name).map(Number);
    const shifts = rows.map((row) => row.t3_elastic - row.t3 - (row.station === "S002" ? 0.5 : 0));
    assert.ok(rms(rows.map((row) => row.t3_elastic - row.t3)) > 0.005);
    for (const name of ["t3", "travel_time_s", "residual_s", "corrected_residual_s"]) {
      assertClose(numbers(name), rows.map((row, i) => row[name] + shifts[i]), 2e-5);
    }
    assert.deepEqual(numbers("t3_elastic"), numbers("t3"));
    assert.deepEqual(numbers("uncertainty_s"), column(rows, "t3_elastic_uncertainty_s"));
    await succeeds("export", at("once.csv"), ...flags, "-o", at("twice.csv"));
    assert.deepEqual(readCsv(at("twice.csv")), out);

    await save(study, at("picks"), { format: "fmtomo", elastic: true });
    assert.match(Deno.readTextFileSync(at("picks", "corrections.txt")), /times are elastic/);

    const [b, c] = [await study.event("b"), await study.event("c")];
    b.attenuation(null);
    await study.keep(b);
    const said = await quietly(() => save(study, at("some.xml"), { elastic: true }));
    assert.match(said, /left out 8 rows with no elastic time/);
    c.attenuation({ referenceHz: 2 });
    await study.keep(c);
    await assert.rejects(
      save(study, at("mixed.csv"), { elastic: true }),
      /at 2 Hz, and others of P at 4/,
    );
  },
);

testNeeding(
  { ObsPy: hasObspy() },
  "ObsPy reads the elastic times, t* and amplitudes of an export as QuakeML",
  inFolder((at) =>
    quietly(async () => {
      writeEvent(at("in", "a"), 1, { tstarSpread: 0.3 });
      const study = await measured(at, "out", { ...FITTED, referenceHz: 4 });
      await save(study, at("picks.xml"), { elastic: true });
      const read = JSON.parse(python(
        `import json, sys, obspy
from obspy.io.quakeml.core import _validate
assert _validate(sys.argv[1])
e = obspy.read_events(sys.argv[1])[0]
of = lambda kind: [a.generic_amplitude for a in e.amplitudes if a.type == kind]
print(json.dumps([[p.time - e.origins[0].time for p in e.picks], of("tstar"), of("amplitude_ratio")]))`,
        at("picks.xml"),
      ));
      const first = study.arrivals();
      assertClose(read[0], first.map((row) => row.travel_time_s + row.t3_elastic - row.t3), 1e-4);
      assert.deepEqual(read.slice(1), [column(first, "tstar_s"), column(first, "amplitude_ratio")]);
    })
  ),
);
