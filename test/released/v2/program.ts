/**
 * A program written against the second release. It must type-check and run, unchanged, for good.
 * It takes an empty folder, and the URL of a test centre that has two events on six stations.
 */
import assert from "node:assert/strict";
import {
  AimbatError,
  type Arrival,
  compose,
  fetchStudy,
  type Figure,
  measure,
  mergeStudies,
  open,
  openStudy,
  picker,
  plot,
  prepare,
  prepareStudy,
  readSac,
  resample,
  review,
  save,
  type SeismicEvent,
  type Seismogram,
  type Study,
  travelTime,
  writeSac,
} from "aimbat-ts";
import { syntheticEvent } from "aimbat-ts/example";
import { writeRawEvent } from "aimbat-ts/example/raw";
import { exampleStudy, syntheticStudy, writeSyntheticStudy } from "aimbat-ts/example/study";

const [folder, centre] = Deno.args;
assert.match(centre, /^http:\/\/127\.0\.0\.1:/);
const at = (name: string): string => `${folder}/${name}`;
const needsJupyter = (error: unknown): boolean =>
  error instanceof AimbatError && /Jupyter/.test(error.message);

// Records and travel times

const { traces } = syntheticEvent({ seed: 1, stations: 10, bad: {}, tstarSpread: 0.3 });
await writeSac(traces[0], at("a.sac"), { byteOrder: "big", version: 7 });
const read: Seismogram = await readSac(at("a.sac"));
assert.equal(resample(read, 0.05).headers.delta, 0.05);

const ray = { phase: "P", depthKm: 100, distanceDeg: 60 } as const;
const answer = travelTime({ ...ray, model: "ak135", latitude: 10, azimuthDeg: 20 })!;
assert.ok(answer.time > 500 && answer.slowness > 6 && Math.abs(answer.ellipticity!) < 2);

// An event

const opening = {
  event: undefined,
  component: "Z",
  pick: "t0",
  origin: "reference",
  phase: "P",
  model: "ak135",
  stationTerms: { "XX.S002": 0.1 },
  delta: 0.05,
  taper: { type: "hanning", width: 0.1 },
  wholeSamples: false,
  config: false,
} as const;
const event: SeismicEvent = await open(traces, opening);
event.filter(null);
event.filter({ low: 0.1, high: 3, order: 2, passes: 1 });
event.deselect(["XX.S003", "XX.S004"], { reason: "clock error" });
event.select("XX.S004");
event.setPolarity("XX.S001", 1);
event.setPolarity("XX.S001", null);
event.setPick("XX.S001", "t7", 100);
event.setPick("XX.S001", "t7", null);
event.markWindow("XX.S001", [90, 110]);
event.markWindow("XX.S001", null);
event.align({
  window: [-10, 10],
  maxShift: 3,
  shiftLimit: 5,
  reversals: "clear",
  maxRounds: 10,
  tolerance: 0.001,
  convergence: "coef",
  stackWeights: "equal",
});
event.pickOnset({ offset: null });
const anchors = { "XX.S001..BHZ": event.arrivals()[0].t1! - 0.7 };
event.pickOnset({ offset: -0.7, window: [-1, 3], anchors });
event.refine({ maxShift: 0.5 });
event.selectByQuality({ ccc: 0.5, snr: 0.5, coh: 0 });
event.mccc({ maxLag: 0.5, weights: "lnco" });
event.attenuation(null);
event.attenuation({ referenceHz: 1 });
const moved: boolean[] = [event.undo(), event.redo()];
assert.deepEqual(moved, [true, true]);
event.fork().auto();
assert.match(event.toString(), /XX.S003/);

const grade: "A" | "B" | "C" | "D" | null = event.grade();
const notes: string[] = event.notes();
assert.ok(grade && Array.isArray(notes));
const stack = event.stack({ relativeTo: "t3" });
assert.equal(stack.times.length, stack.samples.length);
const { network, station, location, channel, file, selected, polarity, times, samples } =
  event.traces({ relativeTo: "t0" })[0];
assert.deepEqual(
  [network, station, location || "", channel, file, selected, polarity, times?.length],
  ["XX", "S001", "", "BHZ", traces[0].file, true, 1, samples.length],
);
const rows: Arrival[] = event.arrivals();
const [t3, elastic, reason]: [number | null, number | null, string | null] = [
  rows[0].t3,
  rows[0].t3_elastic,
  rows[2].reason,
];
assert.deepEqual([typeof t3, typeof elastic, reason], ["number", "number", "clock error"]);

for (const ending of ["aimbat", "csv", "json", "xml", "pkl.gz"]) await save(event, at(`a.${ending}`));
await save(event, at("a.mcp"), { layout: "1.0.7" });
await save(event, at("a.ttr"), { corrections: ["ellipticity"], elastic: true });
await save(event, at("a.html"), { style: { selected: "black" } });
await save(event, at("picked"), { format: "sac" });
assert.equal((await open([at("a.aimbat")])).arrivals()[0].t3, t3);
assert.equal((await open(traces, { recipe: at("a.json") })).arrivals()[0].t3, t3);

const measuring = {
  filter: { low: 0.1, high: 3, order: 2, passes: 2 },
  window: [-10, 10],
  maxShift: 3,
  shiftLimit: 5,
  reversals: "never",
  iccs: { maxRounds: 10, tolerance: 0.001, convergence: "coef", stackWeights: "equal" },
  onset: -0.7,
  fineWindow: [-1, 3],
  fineMaxShift: 0.5,
  maxLag: 0.5,
  weights: "lnre",
  exclude: ["XX.S004"],
  minima: { ccc: 0.5, snr: 0.5, coh: 0 },
  attenuation: true,
  referenceHz: 1,
} as const;
const measured: SeismicEvent = await measure(traces, { ...opening, ...measuring });
assert.equal(measured.arrivals()[3].selected, false);
const inBands: SeismicEvent[] = await measure(traces, {
  auto: true,
  bands: [[0.3, 1], { low: 0.5, high: 2, order: 2, passes: 1 }],
});
assert.equal(inBands.length, 2);

// Its figures and its picker

const drawing = {
  relativeTo: "t3",
  range: [-5, 10],
  fill: 1,
  scale: 1,
  scaleInWindow: true,
  picks: true,
  window: true,
  phases: true,
  stack: true,
  deviation: true,
  colors: true,
  sort: "1",
  labels: "file",
  style: { selected: "blue", fillOpacity: 0.2, qualityWeights: [1, 1, 1] },
} as const;
const section: Figure = plot(event, "section", {
  ...drawing,
  unit: "km",
  stations: ["XX.S001", "XX.S002"],
  band: [0.5, 2],
  title: "Two traces",
  marks: (Plot) => Plot.ruleX([0]),
  width: "single",
  height: 60,
});
const others = ([
  ...["p1", "p2", "azimuth", "backazimuth", "stack", "alignment", "rounds"],
  ...["matrix", "quality", "map", "times", "attenuation", "tstar-map", "amplitude-map"],
] as const).map((kind) => plot(event, kind, { filter: { low: 0.5, high: 2, passes: 2 } }));
const figure = compose([section, others[0]], { columns: 2, letters: true, width: 175 });
assert.match(await figure.svg(), /Two traces/);
const pictures: Uint8Array[] = [await section.png(72), await section.pdf()];
assert.deepEqual(pictures.map((bytes) => bytes[1]), [0x50, 0x50]);
await save(section, at("a.png"), { dpi: 72 });

await assert.rejects(
  picker(event, {
    ...drawing,
    recipe: at("clicks.json"),
    save: at("picked.aimbat"),
    mode: "view",
    baseline: "km",
    perPage: [20, 5],
    rescaleOnZoom: true,
    dividers: true,
  }),
  needsJupyter,
);

// A study

const made = { seed: 1, events: 5, aftershocks: 4, stations: 12, rolling: false, tstar: 0.3 };
const [first, second] = syntheticStudy(made).events.map(({ name }) => name);
assert.equal(writeSyntheticStudy(at("events"), made).stations.length, 12);
const events: string = exampleStudy(at("events"), made);

const study: Study = await openStudy(events, { out: at("results"), phase: "P", model: "iasp91" });
await study.measure({ auto: true, passes: 2, jobs: 1, attenuation: true });
const edited: SeismicEvent = await study.event(first, { phase: "P" });
edited.deselect("XX.S005", { reason: "clock error" });
await study.keep(edited);
await study.keep(edited, { verdict: "accepted" });
await study.keep(edited, { verdict: null });
await study.keep(await study.event(second), { verdict: "rejected", note: "an example" });
assert.match(study.toString(), /rejected/);

const listed = study.events().find(({ name }) => name === second)!;
const [status, reviewed, kept]: [string, string | null, number | null] = [
  listed.status,
  listed.reviewed,
  listed.kept,
];
assert.deepEqual([status, reviewed, typeof kept], ["rejected", "rejected", "number"]);
const arrivals: Arrival[] = study.arrivals({ minGrade: "D", phase: "P" });
assert.equal(arrivals.length, 48);
assert.equal(arrivals.filter(({ reason }) => reason === "clock error").length, 1);
const terms: (number | null)[] = study.stations().map(({ term_s }) => term_s);
assert.equal(terms.length, 12);
const stations: string[] = [...study.directions(), ...study.clocks(), ...study.polarities()]
  .map(({ station }) => station);
assert.ok(stations.length > 0);

await save(study, at("picks.csv"), {
  minGrade: "D",
  unflagged: true,
  elastic: true,
  events: [first],
  stations: ["XX.S001", "XX.S002", "XX.S003"],
  phases: "P",
  excludeEvents: second,
  excludeStations: "XX.S003",
  excludePhases: ["S"],
  minUncertainty: 0.01,
  stationTerms: at("results/stations.csv"),
  clocks: at("results/clocks.csv"),
});
await save(study, at("picks.xml"), { corrections: ["elevation", "ellipticity"] });
await save(study, at("fmtomo"), { format: "fmtomo" });
await save(study, at("report.html"));
const ofStudy: Figure[] = [
  plot(study, "terms", {
    phase: "P",
    stations: ["XX.S001", "XX.S002"],
    minGrade: "D",
    title: "Two stations",
    marks: (Plot) => Plot.frame(),
    width: "double",
    height: 80,
    columns: 1,
    letters: false,
  }),
  plot(study, "history", { stations: "XX.S001" }),
  ...(["directions", "events", "repeats", "tstar-terms", "amplitude-terms"] as const)
    .map((kind) => plot(study, kind)),
];
assert.match(await ofStudy[0].svg(), /Two stations/);
await assert.rejects(review(await openStudy(at("results"))), needsJupyter);
await measure(`${events}/${first}`, { auto: true, known: at("results") });

const guided = await openStudy(events, { out: at("guided") });
await guided.measure({ auto: true, known: at("results"), shard: [1, 5], jobs: 1 });
const shard = await openStudy(events, { out: at("1"), phase: ["P"] });
await shard.measure({ ...measuring, filter: undefined, bands: [[0.5, 2]], shard: [1, 2], jobs: 1 });
await (await openStudy(events, { out: at("2") }))
  .measure({ settings: at("1/settings.json"), shard: [2, 2], jobs: 1 });
const merged: Study = await mergeStudies([at("1"), at("2")], { out: at("merged") });
assert.equal(merged.events().length, 5);
const [{ name, band }] = merged.events();
assert.equal((await merged.event(name, { band: band! })).arrivals().length, 12);
plot(merged, "terms", { band: [0.5, 2] });

// Raw data

const fetching = { centre, eventCentre: centre, phase: ["P"], network: "XX" } as const;
const estimate = await fetchStudy({
  ...fetching,
  station: ["S00?"],
  location: "*",
  region: [-90, 90, -180, 180],
  start: "2020-03-01",
  end: new Date("2020-04-01"),
  minMagnitude: 5.8,
  maxMagnitude: 9,
  depth: [0, 700],
  distance: [30, 95],
  dryRun: true,
});
const megabytes: number = estimate.megabytes;
assert.ok(megabytes > 0 && estimate.events.length === 2 && estimate.stations.length === 6);
const fetched = await fetchStudy({
  ...fetching,
  out: at("fetched"),
  eventId: ["ev0"],
  events: undefined,
  credentials: undefined,
  channel: "BHZ",
  before: 60,
  after: 60,
  askAgain: true,
});
assert.deepEqual(fetched.failures.map((f) => [f.event, f.channel, f.centre, f.service, f.cause]), []);

const preparing = {
  component: "Z",
  model: "iasp91",
  before: 60,
  after: 60,
  response: "full",
  units: "velocity",
  preFilter: [0.02, 0.04, 4, 5],
  channels: ["BH"],
} as const;
const [row] = await prepareStudy(at("fetched"), { ...preparing, phase: "P", out: at("p"), jobs: 1 });
assert.deepEqual(
  [row.phase, row.component, row.status, row.stations, row.reason],
  ["P", "Z", "prepared", 5, null],
);
await prepareStudy({ raw: at("fetched"), stations: [at("fetched/stations")] }, {
  ...preparing,
  phase: ["P"],
  out: at("q"),
});

const raw = writeRawEvent(at("raw"));
const files = { waveforms: raw.waveforms, stations: raw.stations };
const quick = { ...preparing, phase: "P", response: "sensitivity", preFilter: undefined } as const;
const { seismograms, leftOut } = await prepare({ ...files, event: raw.event, ...quick });
assert.ok(seismograms.length > 0 && leftOut.every(({ station, reason }) => station && reason));
const [again] = await prepareStudy({ ...files, events: raw.event }, { ...quick, out: at("r") });
assert.equal(again.stations, seismograms.length);
