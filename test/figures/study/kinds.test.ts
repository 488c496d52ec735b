import assert from "node:assert/strict";
import { AimbatError, UsageError } from "../../../src/errors.ts";
import { select } from "../../../src/figures/study/selection.ts";
import { STUDY_KINDS, studyFigure } from "../../../src/figures/study/kinds.ts";
import { findResiduals, findTerms } from "../../../src/figures/study/solution.ts";
import { dateOf, madeUp, termAt } from "./made-up.ts";

const KINDS = Object.keys(STUDY_KINDS);
const svgOf = async (...call) =>
  (await studyFigure(...call).svg()).replace(/<style>.*?<\/style>/s, "");
const textsOf = async (...call) =>
  [...(await svgOf(...call)).matchAll(/>([^<>]+)<\/text>/g)].map(([, text]) => text);
const period = (station, from, to) => ({
  network: "XX",
  station,
  start_utc: dateOf(from),
  end_utc: dateOf(to),
});

Deno.test("every kind draws an array across 180°, narrow or wide, with no number missing", async () => {
  const study = madeUp({
    place: (s) => ({ latitude: -19 + s % 4, longitude: (356 + 2 * (s >> 2)) % 360 - 180 }),
  });
  for (const kind of KINDS) {
    for (const options of [{ width: 30 }, { stations: ["S0", "xx.s19"] }]) {
      assert.doesNotMatch(await svgOf(study, kind, options), /NaN|undefined|Infinity|null/, kind);
    }
  }
  const meridians = (await textsOf(study, "terms")).filter((text) => /^\d+°[EW]?$/.test(text));
  assert.deepEqual(meridians.slice(meridians.indexOf("180°") - 1).slice(0, 3), [
    "179°E",
    "180°",
    "179°W",
  ]);
});

Deno.test("the map has the tables' terms: late is red, and a wild station does not set the scale", async () => {
  const study = madeUp({ stations: 60 });
  study.stations.forEach((station, s) => station.term_s = s === 0 ? -9 : 0.2);
  const svg = await svgOf(study, "terms");
  const dots = (color) => svg.match(new RegExp(`<circle[^>]*rgb\\(${color}\\)`, "g")).length;
  assert.deepEqual([dots("178,24,43"), dots("33,102,172")], [59, 1]);
  assert.match(svg, />≥0.2</);
});

Deno.test("a line of stations gets a profile, and groups that share no event are told apart", async () => {
  const line = madeUp({ stations: 84, place: (s) => ({ latitude: 0, longitude: 20 - s / 10 }) });
  assert.ok((await textsOf(line, "terms")).includes("Distance E of S83 (km)"));
  assert.equal(studyFigure(madeUp(), "terms").panels.length, 1);
  const texts = await textsOf(madeUp({ records: (e, s) => e % 2 === Number(s < 8) }), "terms");
  assert.ok(texts.includes("Group 1 (12)") && texts.includes("Group 2 (8)"));
});

Deno.test("a least grade or a band solves the terms again from those picks alone", () => {
  for (
    const [other, choice] of [[{ grade: "C" }, { minGrade: "B" }], [{ band_low_hz: 0.1 }, {
      band: [0.5, 2],
    }]]
  ) {
    const study = madeUp({ change: (e, s) => e < 9 && { ...other, residual_s: -termAt(s) } });
    for (const station of study.stations) station.term_s = 5;
    const [first, ...others] = findTerms(select(study, choice)).map(({ term_s }) => term_s);
    others.forEach((term, n) => assert.ok(Math.abs(term - first - termAt(n + 1)) < 0.07));
  }
});

Deno.test("a history starts with the faulty stations, and leaves a clock's error in the picks", async () => {
  const study = madeUp({
    change: (e, s) => s === 7 && e >= 8 && { residual_s: e % 7 + termAt(s) + 0.8 },
  });
  study.clocks = [{ ...period("S7", 8, 11), offset_s: 0.8, drift_s_per_year: 0 }];
  study.polarities = [period("S3", 0, 5)];
  const texts = await textsOf(study, "history");
  assert.deepEqual(texts.filter((text) => text.startsWith("XX")).slice(0, 2), [
    "XX.S7, P, 12 events",
    "XX.S3, P, 12 events",
  ]);
  assert.ok(texts.includes("Clock +0.8 s") && texts.includes("Reversed"));
  const selection = select(study, { stations: "S7" });
  const [{ term_s }] = findTerms(selection);
  findResiduals(selection).get("XX.S7").forEach(({ value }, e) =>
    assert.ok(Math.abs(value - term_s - (e >= 8 ? 0.8 : 0)) < 0.1)
  );
});

Deno.test("an event due east lies right of the centre of a polar plot", async () => {
  const study = madeUp({
    events: 2,
    change: (e) => ({ backazimuth_deg: 90 * e, event_latitude: 0, event_longitude: 60 }),
  });
  const svg = await svgOf(study, "directions", { stations: "S1" });
  const [north, east] = [...svg.matchAll(/<circle fill="rgb[^>]* cy="(.*?)" cx="(.*?)"/g)]
    .map(([, y, x]) => ({ x: Number(x), y: Number(y) }));
  assert.ok(east.x - north.x > 20);
  assert.ok(Math.abs(east.x - north.x - (east.y - north.y)) < 0.05);
});

Deno.test("error bars that are true look true, and those that are too small do not", async () => {
  const within = async (change) =>
    parseInt(
      (await textsOf(madeUp({ stations: 60, events: 45, change }), "repeats")).find((text) =>
        text.includes("within")
      ),
    );
  assert.ok(Math.abs(await within() - 68) < 6);
  assert.ok(await within(() => ({ uncertainty_s: 0.004 })) < 25);
});

Deno.test("a study with nothing to draw says why", () => {
  const nowhere = madeUp({
    place: () => ({ latitude: null, longitude: null }),
    change: () => ({ backazimuth_deg: null }),
  });
  const cases = [
    [madeUp({ events: 1 }), "history", /only one event/],
    [madeUp({ events: 5 }), "repeats", /no earthquakes repeat/],
    [nowhere, "terms", /no station has coordinates/],
    [nowhere, "directions", /back-azimuth/],
    [madeUp({ change: () => ({ event_latitude: null }) }), "events", /no event has coordinates/],
    ...["terms", "directions", "history"].map((
      kind,
    ) => [madeUp({ change: () => ({ residual_s: null }) }), kind, /residual|predicted/]),
    ...KINDS.map((kind) => [madeUp({ events: 0 }), kind, /no kept picks/]),
    [madeUp(), "terms", /no kept pick of S.\nIt has P/, { phase: "S" }],
    [madeUp({ records: (_, s) => s > 0 }), "events", /kept at XX.S0/, { stations: "S0" }],
    [madeUp(), "terms", /bands are 0.5–2 Hz/, { band: [1, 2] }],
    [madeUp(), "history", /no station named "HOOD"/, { stations: "HOOD" }],
  ];
  for (const [study, kind, words, options] of cases) {
    assert.throws(
      () => studyFigure(study, kind, options),
      (error) => error instanceof AimbatError && words.test(error.message),
      `${kind} ${words}`,
    );
  }
});

Deno.test("a wrong kind or option is a wrong call", () => {
  const study = madeUp();
  assert.throws(() => studyFigure(study, "toString"), /no figure "toString".\nUse terms/);
  for (
    const options of [{ minGrade: "E" }, { band: 2 }, { stations: [] }, { phase: ["P"] }, {
      width: "wide",
    }]
  ) {
    assert.throws(() => studyFigure(study, "terms", options), UsageError);
  }
});

Deno.test("2,000 stations and 3,000 events make files under a megabyte", async () => {
  const wide = madeUp({ stations: 2000, events: 7 });
  const long = madeUp({ stations: 3, events: 3000 });
  for (
    const [study, kind] of [[wide, "terms"], [wide, "directions"], [wide, "repeats"], [
      long,
      "events",
    ], [long, "history"]]
  ) {
    assert.ok((await studyFigure(study, kind).svg()).length < 1e6, kind);
  }
});

Deno.test("the map of directions says so when it has no room for every station", async () => {
  const said = async (stations) => (await textsOf(madeUp({ stations }), "directions")).join();
  assert.match(await said(300), /Room to plot only \d+ of 300 stations/);
  assert.doesNotMatch(await said(4), /Room to plot/);
});
