/** A program written against the first release. It must type-check and run, unchanged, for good. */
import assert from "node:assert/strict";
import {
  AimbatError,
  type Arrival,
  compose,
  type Figure,
  open,
  picker,
  plot,
  prepare,
  readSac,
  resample,
  save,
  type SeismicEvent,
  type Seismogram,
  travelTime,
  writeSac,
} from "aimbat-ts";
import { syntheticEvent } from "aimbat-ts/example";
import { writeRawEvent } from "aimbat-ts/example/raw";

const [folder] = Deno.args;
const { traces } = syntheticEvent({ seed: 1, stations: 10, bad: {} });

await writeSac(traces[0], `${folder}/a.sac`, { byteOrder: "big", version: 7 });
const read: Seismogram = await readSac(`${folder}/a.sac`);
assert.equal(resample(read, 0.05).headers.delta, 0.05);

await Deno.writeTextFile(`${folder}/terms.csv`, "station,correction_s\nXX.S002,0.1\n");
await open(`${folder}/a.sac`, { stationTerms: `${folder}/terms.csv`, config: false });
const event: SeismicEvent = await open(traces, {
  event: undefined,
  component: "Z",
  pick: "t0",
  phase: "P",
  model: "ak135",
  stationTerms: { "XX.S002": 0.1 },
  delta: 0.05,
  taper: { type: "hanning", width: 0.1 },
  wholeSamples: false,
});
event.filter({ low: 0.1, high: 3, order: 2, passes: 1 });
event.deselect(["XX.S003", "XX.S004"], { reason: "clock error" });
event.select("XX.S004");
event.setPolarity("XX.S001", 1);
event.setPolarity("XX.S001", null);
event.setPick("XX.S001", "t7", 100);
event.markWindow("XX.S001", [90, 110]);
event.align({
  window: [-10, 10],
  maxShift: 3,
  maxRounds: 10,
  tolerance: 0.001,
  convergence: "coef",
  stackWeights: "equal",
});
event.pickOnset({ offset: -0.7, window: [-1, 3] });
event.refine({ maxShift: 0.5 });
event.selectByQuality({ ccc: 0.5, snr: 0.5, coh: 0 });
event.mccc({ maxLag: 0.5, weights: "lnco" });
const moved: boolean[] = [event.undo(), event.redo()];
assert.deepEqual(moved, [true, true]);
event.fork().auto();
assert.match(event.toString(), /XX.S003/);

const rows: Arrival[] = event.arrivals();
const [t3, polarity, reason]: [number | null, 1 | -1, string | null] = [
  rows[0].t3,
  rows[0].polarity,
  rows[2].reason,
];
assert.deepEqual([typeof t3, Math.abs(polarity), reason], ["number", 1, "clock error"]);

for (const ending of ["aimbat", "csv", "json", "mcp"]) await save(event, `${folder}/a.${ending}`);
assert.equal((await open([`${folder}/a.aimbat`])).arrivals()[0].t3, t3);
assert.equal((await open(traces, { recipe: `${folder}/a.json` })).arrivals()[0].t3, t3);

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
  title: "Two traces",
  marks: (Plot) => Plot.ruleX([0]),
  width: "single",
  height: 60,
});
const others = ([
  ...["p1", "p2", "azimuth", "backazimuth", "stack", "alignment"],
  ...["rounds", "matrix", "quality", "map", "times"],
] as const).map((kind) => plot(event, kind));
const figure = compose([section, others[0]], { columns: 2, letters: true, width: 175 });
assert.match(await figure.svg(), /Two traces/);
const pictures: Uint8Array[] = [await section.png(72), await section.pdf()];
assert.deepEqual(pictures.map((bytes) => bytes[1]), [0x50, 0x50]);
await save(section, `${folder}/a.png`, { dpi: 72 });

await assert.rejects(
  picker(event, {
    ...drawing,
    recipe: `${folder}/clicks.json`,
    save: `${folder}/picked.aimbat`,
    mode: "view",
    baseline: "km",
    perPage: [20, 5],
    rescaleOnZoom: true,
    dividers: true,
  }),
  (error) => error instanceof AimbatError && /Jupyter/.test(error.message),
);

const ray = { phase: "P", depthKm: 100, distanceDeg: 60 } as const;
const answer = travelTime({ ...ray, model: "ak135", latitude: 10, azimuthDeg: 20 })!;
assert.ok(answer.time > 500 && answer.slowness > 6 && Math.abs(answer.ellipticity!) < 2);

const { waveforms, stations, event: quake } = writeRawEvent(`${folder}/raw`);
const { seismograms, leftOut } = await prepare({
  waveforms,
  stations,
  event: quake,
  phase: "P",
  component: "Z",
  model: "iasp91",
  before: 30,
  after: 30,
  response: "sensitivity",
  units: "velocity",
  channels: ["BH"],
});
assert.ok(seismograms.length > 0 && leftOut.every(({ station, reason }) => station && reason));
await assert.rejects(
  prepare({ waveforms, stations, event: quake, phase: "P", component: "Z", preFilter: [4, 3, 2, 1] }),
  AimbatError,
);
