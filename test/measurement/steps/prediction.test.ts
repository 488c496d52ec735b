import assert from "node:assert/strict";
import { syntheticEvent } from "../../../example/synthetic-event.ts";
import { open, plot, readSac, save } from "../../../mod.ts";
import { unwrapMeasurement } from "../../../src/api/event.ts";
import { PHASES, raysFrom } from "../../../src/earth/travel-time.ts";
import { savedHeaders } from "../../../src/export/write-back/headers.ts";
import { earliest } from "../../../src/measurement/quality/other-phases.ts";
import { aimbat, inFolder, readCsv, succeeds, writeTraces } from "../../command.ts";
import { assertClose } from "../../pulses.ts";
import { shared, sharedTest } from "../../shared-data.ts";

const FLAGS = "--window -5 5 --onset -0.2 --fine-window -1 3".split(" ");
const OPTIONS = { stations: 10, bad: {}, secondsBefore: 20, secondsAfter: 50 };

/** The example's traces, each with the headers that `change` gives for it; undefined unsets. */
const tracesWith = (change = () => ({})) =>
  syntheticEvent(OPTIONS).traces.map((trace, i) => {
    const all = Object.entries({ ...trace.headers, ...change(i) });
    return { ...trace, headers: Object.fromEntries(all.filter(([, v]) => v !== undefined)) };
  });
const NO_T0 = { t0: undefined, kt0: undefined };

async function measured(traces, options, window = [-5, 5]) {
  const event = await open(traces, options);
  event.align({ window });
  event.mccc();
  return event;
}

Deno.test(
  "a predicted T0 names its model, replays, and is saved with its label",
  inFolder(async (at) => {
    const data = writeTraces(at("in"), tracesWith(() => NO_T0));
    assert.match(
      (await aimbat("measure", data, "--out", at("a"))).stderr,
      /predict it with --phase/,
    );
    await succeeds("measure", data, ...FLAGS, "--phase", "P", "--model", "ak135", "--out", at("a"));
    const rows = readCsv(at("a", "arrivals.csv"));
    assert.ok(rows.every((row) => row.prediction === "ak135" && row.selected === "true"));

    await succeeds("export", at("a", "event.aimbat"), "--format", "sac", "-o", at("saved"));
    const { headers } = await readSac(at("saved", rows[0].file));
    assert.equal(headers.kt0, "P");
    assertClose([headers.t0], [Number(rows[0].t0)], 1e-4);

    const recipe = ["--recipe", at("a", "recipe.json")];
    for (const input of [[data, ...recipe], [at("a", "event.aimbat")], [at("saved"), ...recipe]]) {
      const { stderr } = await succeeds("measure", ...input, "--out", at("b"));
      assert.doesNotMatch(stderr, /differ/);
      const same = (row) => input[0] === at("saved") ? { ...row, prediction: "" } : row;
      assert.deepEqual(readCsv(at("b", "arrivals.csv")).map(same), rows.map(same));
    }
  }),
);

Deno.test("T0 is predicted on each trace's own clock, and only where there is none", async () => {
  const given = tracesWith();
  const { b, nzyear, nzjday } = given[1].headers;
  const late = { ...NO_T0, nzyear, nzjday: nzjday + 1, o: -86400, b: b - 86400, e: undefined };
  const event = await measured(tracesWith((i) => [NO_T0, late][i]), { phase: "P" });
  const rows = event.arrivals();
  assert.deepEqual(rows.slice(0, 3).map((row) => row.prediction), ["iasp91", "iasp91", "T0"]);
  // The example's T0 is a parabola through iasp91's times.
  assertClose(rows.map((row) => row.predicted_s), given.map(({ headers }) => headers.t0), 0.05);
  assert.match(`${event}`, /iasp91 predicted T0 for 2 of 10/);
});

/** A T0 of another phase, far from P. */
const OTHER_T0 = { t0: 1234.5, kt0: "SKS" };

Deno.test("the pick `model` predicts every T0 but one set by hand", async () => {
  const blank = await measured(tracesWith(() => NO_T0), { phase: "P" });
  const event = await measured(tracesWith(() => OTHER_T0), { pick: "model", phase: "P" });
  const numbers = (event) => event.arrivals().map((row) => ({ ...row, recipe_id: "" }));
  assert.deepEqual(numbers(event), numbers(blank));
  assert.doesNotMatch(`${event}`, /labelled/);

  const measurement = unwrapMeasurement(await measured(tracesWith(), { pick: "model" }));
  const [first] = measurement.gather.traces;
  assert.notEqual(measurement.setup.startPick(first), first.headers.t0);
  measurement.apply([{ set: "t0", trace: first.id, value: first.headers.t0, by: "person" }]);
  assert.equal(measurement.setup.startPick(first), first.headers.t0);
});

Deno.test(
  "saving from the pick `model` moves the old T0 aside once, and the recipe replays",
  inFolder(async (at) => {
    const { evla, evlo } = tracesWith()[0].headers;
    const shadowed = { stla: -evla, stlo: evlo + 150 };
    const data = writeTraces(
      at("in"),
      tracesWith((i) => ({ ...OTHER_T0, ...i === 0 && shadowed })),
    );
    const flags = [...FLAGS, "--pick", "model", "--phase", "P", "--model", "ak135"];
    await succeeds("measure", data, ...flags, "--out", at("a"));
    const rows = readCsv(at("a", "arrivals.csv"));
    assert.deepEqual(rows.map((row) => row.prediction), ["", ...Array(9).fill("ak135")]);

    await succeeds("export", at("a", "event.aimbat"), "--format", "sac", "-o", at("once"));
    const recipe = ["--recipe", at("a", "recipe.json")];
    const { stderr } = await succeeds("measure", at("once"), ...recipe, "--out", at("b"));
    assert.doesNotMatch(stderr, /differ/);
    assert.deepEqual(readCsv(at("b", "arrivals.csv")), rows);
    await succeeds("export", at("b", "event.aimbat"), "--format", "sac", "-o", at("twice"));
    for (const folder of ["once", "twice"]) {
      for (const [i, row] of rows.entries()) {
        const { t0, kt0, t9, kt9, t8 } = (await readSac(at(folder, row.file))).headers;
        assert.deepEqual([kt0, t9, kt9, t8], [i ? "P" : undefined, 1234.5, "SKS", undefined]);
        assertClose([t0 ?? 0], [Number(row.t0)], 1e-4);
      }
    }
  }),
);

Deno.test("a T0 that is saved over keeps its time and its label, with or without a step", async () => {
  const traces = tracesWith(() => OTHER_T0);
  const events = [
    await open(traces, { pick: "model", phase: "P" }),
    await measured(traces, { pick: "t2", phase: "P" }),
  ];
  for (const event of events) {
    const { changes, moved } = savedHeaders(unwrapMeasurement(event));
    assert.ok(moved.includes("T0 (SKS) to T9"));
    assert.ok(changes.every(({ kt0, t9, kt9 }) => kt0 === "P" && t9 === 1234.5 && kt9 === "SKS"));
  }
});

Deno.test("a trace that cannot be predicted is set aside with the cause", async () => {
  const { evla, evlo } = tracesWith()[0].headers;
  const faults = [
    { stla: -evla, stlo: evlo + 150 },
    { stla: undefined, gcarc: undefined },
    { o: undefined, nzyear: undefined },
  ];
  const event = await measured(tracesWith((i) => ({ ...NO_T0, ...faults[i] })), { phase: "P" });
  const reasons = event.arrivals().map((row) => row.reason);
  [/shadow of P/, /no coordinates/, /no origin/].forEach((why, i) => assert.match(reasons[i], why));
  assert.equal(reasons[3], null);
  await assert.rejects(measured(tracesWith(() => NO_T0), { phase: "Lg" }), /cannot predict Lg/);
  const shallow = tracesWith(() => ({ ...NO_T0, evdp: undefined }));
  await assert.rejects(measured(shallow, { phase: "P" }), /no event depth/);
});

Deno.test("another model or phase makes the steps stale", async () => {
  const traces = tracesWith(() => NO_T0);
  const measurement = unwrapMeasurement(await measured(traces, { phase: "P" }));
  for (const [set, value] of [["model", "ak135"], ["phase", "PcP"]]) {
    const twin = measurement.fork(measurement.after([{ set, value, by: "person" }]));
    assert.equal(twin.status("align"), "stale");
  }
});

Deno.test("a T0 of another phase is said to be so, and gets no corrections", async () => {
  const event = await measured(tracesWith(), { phase: "S" });
  assert.match(`${event}`, /T0 is labelled P, not S/);
  assert.ok(event.arrivals().every((row) => row.corrected_residual_s === null));
});

Deno.test("a phase in the window draws a note, and is marked on request", async () => {
  assert.doesNotMatch(`${await measured(tracesWith())}`, /in the window/);
  const event = await measured(tracesWith(), {}, [-5, 40]);
  assert.match(`${event}`, /iasp91 puts .*PcP \(.* in the window of P/);
  assert.match(await plot(event, "section", { phases: true }).svg(), />PcP</);
  assert.doesNotMatch(await plot(event, "section").svg(), />PcP</);
});

Deno.test("no phase arrives before the time up to which the note skips it", () => {
  for (const depth of [0, 300, 800]) {
    const [p, diffracted] = ["P", "Pdiff"].map((phase) => raysFrom("iasp91", phase, depth));
    for (const phase of PHASES) {
      const rayAt = raysFrom("iasp91", phase, depth);
      for (let degrees = 0; degrees <= 180; degrees += 2) {
        const bound = earliest(phase, (p(degrees) ?? diffracted(degrees))?.time ?? 0);
        assert.ok((rayAt(degrees)?.time ?? Infinity) >= bound, `${phase} ${depth} ${degrees}`);
      }
    }
  }
});

Deno.test("Pdiff is not another phase than P, and lends it its slowness", async () => {
  const given = tracesWith();
  const event = await measured(tracesWith((i) => {
    // From 10 km, P takes 802.7 s to 95 degrees, and then 4.5 s a degree.
    const [t0, { headers }] = [802.7 + 4.5 * i, given[i]];
    return { stla: undefined, gcarc: 95 + i, evdp: 10, t0, b: headers.b - headers.t0 + t0 };
  }));
  assert.match(`${event}`, /puts .*PcP/);
  assert.doesNotMatch(`${event}`, /Pdiff/);
  assertClose([event.arrivals()[9].slowness_s_per_deg], [4.44], 0.01);
});

Deno.test("a high station is late, so its corrected residual is smaller", async () => {
  const rowsAt = async (stel) => (await measured(tracesWith(() => ({ stel })))).arrivals();
  const [[low], [high], [unknown]] = await Promise.all([0, 2000, undefined].map(rowsAt));
  // 2 km at 5.8 km/s, at an incidence of about 19 degrees.
  assertClose([low.elevation_correction_s, high.elevation_correction_s], [0, 0.326], 0.005);
  assert.equal(high.residual_s, low.residual_s);
  assertClose([low.corrected_residual_s - high.corrected_residual_s], [0.326], 0.005);
  assertClose([low.corrected_residual_s], [low.residual_s - low.ellipticity_correction_s], 1e-9);
  assert.equal(high.corrections, "elevation ellipticity");
  assert.equal(unknown.corrections, "ellipticity");
  assertClose([unknown.corrected_residual_s], [low.corrected_residual_s], 1e-9);
  assert.match(`${await measured(tracesWith(() => ({ stel: undefined })))}`, /no elevation for/);
});

Deno.test("a path at high latitudes is shorter than in the sphere", async () => {
  const delayFrom = async (evla, stla, stlo) => {
    const traces = tracesWith(() => ({ ...NO_T0, evla, evlo: 0, stla, stlo }));
    return (await open(traces, { phase: "P" })).arrivals()[0].ellipticity_correction_s;
  };
  assert.ok(await delayFrom(60, 60, 180) < -0.3);
  assert.ok(await delayFrom(0, 0, 60) > 0.3);
});

Deno.test(
  "station terms are subtracted, and the recipe keeps them",
  inFolder(async (at) => {
    const data = writeTraces(at("in"), tracesWith());
    Deno.writeTextFileSync(
      at("terms.csv"),
      "station,phase,correction_s\nXX.S001,,0.25\ns002,P,-0.5\nS002,,9\nS003,S,1\n",
    );
    const terms = ["--station-terms", at("terms.csv")];
    const { stderr } = await succeeds("measure", data, ...FLAGS, ...terms, "--out", at("a"));
    assert.match(stderr, /no station term for XX.S003/);
    const rows = readCsv(at("a", "arrivals.csv"));
    assert.deepEqual(rows.slice(0, 3).map((r) => r.station_correction_s), [
      "0.25000",
      "-0.50000",
      "",
    ]);
    const rest = (r) =>
      r.residual_s - r.elevation_correction_s - r.ellipticity_correction_s - r.corrected_residual_s;
    assertClose(rows.slice(0, 3).map(rest), [0.25, -0.5, 0], 1e-4);
    assert.equal(rows[0].corrections, "elevation ellipticity station");

    const event = await open(data, { stationTerms: at("terms.csv") });
    assert.equal(event.arrivals()[1].station_correction_s, -0.5);
    Deno.removeSync(at("terms.csv"));
    await succeeds("measure", data, "--recipe", at("a", "recipe.json"), "--out", at("b"));
    assert.deepEqual(readCsv(at("b", "arrivals.csv")), rows);
  }),
);

Deno.test(
  "FMTOMO's picks are raw unless asked, say so, and count a station's height once",
  inFolder(async (at) => {
    const event = await measured(tracesWith((i) => ({ stel: i === 0 ? 2000 : 0 })));
    await save(event, at("a.aimbat"));
    await save(event, at("a.csv"));
    const exported = (input, name, ...flags) =>
      succeeds("export", at(input), "--format", "fmtomo", "-o", at(name), ...flags);
    const text = (...names) => Deno.readTextFileSync(at(...names));
    const firstPick = (name) => text(name).split("\n")[3].split(" ").map(Number);

    assert.match((await exported("a.aimbat", "raw")).stderr, /residuals: none/);
    assert.match(text("raw.corrections.txt"), /residuals: none/);
    await exported("a.aimbat", "level", "--corrections", "elevation");
    assert.match(text("level.corrections.txt"), /residuals: elevation\./);
    const [raw, level] = [firstPick("raw"), firstPick("level")];
    assert.deepEqual([raw[2], level[2]], [-2, 0]);
    assertClose([raw[3] - level[3]], [0.9 * 0.326], 0.005);

    await exported("a.csv", "table", "--corrections", "elevation");
    assert.equal(text("table", "corrections.txt"), text("level.corrections.txt"));
    const name = text("table", "sources.txt").trim().split(" ").at(-1);
    assertClose(firstPick(`table/${name}`), level, 1e-4);
    await assert.rejects(exported("a.csv", "no", "--corrections", "station"), /no station_corr/);
  }),
);

sharedTest("the Fiji stations' heights span about 0.45 s of P", async () => {
  const rows = (await open(shared("events/fiji-2011/*.BHZ"))).arrivals();
  const delays = rows.map((row) => row.elevation_correction_s);
  assertClose([Math.max(...delays) - Math.min(...delays)], [0.45], 0.03);
});
