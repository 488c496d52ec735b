import assert from "node:assert/strict";
import * as fc from "fast-check";
import { stationXmlFile } from "../../example/raw-files.ts";
import { readAllEpochs } from "../../src/formats/xml/station-xml.ts";
import { evaluateResponse, parseUnits, shapeAt } from "../../src/prepare/response.ts";
import { assertTrue, channel, place, reasonOf, run, vertical } from "./made-up.ts";

/** The same record under other metadata. */
const said = ({ segment, epoch }, facts) => ({ segment, epoch: { ...epoch, ...facts } });
const samplesOf = ({ prepared }) => prepared[0].seismogram.samples;
const roots = (...pairs) => pairs.map(([re, im = 0]) => ({ re, im }));
const analog = (inputUnits, zeros, poles) => ({
  ...{ kind: "poles-zeros", transfer: "radians", a0: 1, gain: 1000, gainFrequency: 1 },
  ...{ inputUnits, zeros, poles },
});
const seismometer = (units) => analog(units, roots([0], [0]), roots([-0.04, 0.04], [-0.04, -0.04]));
const accelerometer = (units) => analog(units, [], roots([-600, 600], [-600, -600]));
const through = (inputUnits, ...stages) => [
  vertical({ response: { sensitivity: 1000, frequency: 1, inputUnits, stages } }),
];

function assertMended(flawed, sound, warning, settings = {}) {
  const [mended, expected] = [run(flawed, settings), run(sound, settings)];
  assert.deepEqual(samplesOf(mended), samplesOf(expected));
  assert.match(mended.warnings.join(), warning);
  assert.deepEqual(expected.warnings, []);
}

Deno.test("where stage 1 and the sensitivity disagree on units, those that fit the poles are used", () => {
  const [v, a] = ["M/S", "M/S**2"];
  for (const response of ["full", "sensitivity"]) {
    for (const [sensor, right, wrong] of [[accelerometer, a, v], [seismometer, v, a]]) {
      const sound = through(right, sensor(right));
      for (const other of [wrong, "M", "V"]) {
        assertMended(through(other, sensor(right)), sound, /in stage 1 but/, { response });
        assertMended(through(right, sensor(other)), sound, /in stage 1 but/, { response });
      }
    }
    const nano = through("nm/s", seismometer(v));
    assertMended(nano, through(v, seismometer(v)), /M\/S is used/, { response });
  }
});

Deno.test("a sensitivity that was converted from stage 1's units keeps its own", () => {
  const stage = { ...seismometer("M"), zeros: roots([0], [0], [0]), gain: 2000 * Math.PI };
  assertTrue(run(through("M/S", stage), { response: "sensitivity" }));
});

Deno.test("units are read however they are spelled", () => {
  const spellings = [
    ["m", "METERS", "nm"],
    ["m/sec", "m s-1", "M/S - Velocity in Meters Per Second", "metres per second", "µm/s"],
    ["M/S/S", "m/s²", "m/s^2", "m.s-2", "M/(S**2)", "meters per second squared"],
  ];
  spellings.forEach((all, order) =>
    all.forEach((u) => assert.equal(parseUnits(u)?.order, order, u))
  );
  assert.equal(parseUnits("µm/s").metres, 1e-6);
  for (const units of ["ms", "M/M", "RAD/S", "COUNTS", ""]) {
    assert.equal(parseUnits(units), undefined);
  }
});

Deno.test("a digital stage with no rate takes it from its neighbours, or from the record", () => {
  const at = (inputRate, factor = 1) => ({
    decimation: { inputRate, factor, delay: 0, correction: 0 },
  });
  const gain = (rate, factor) => ({ kind: "gain", gain: 1, ...at(rate, factor) });
  const digital = { transfer: "digital", gain: 1, gainFrequency: 1 };
  for (
    const stage of [
      { ...digital, kind: "poles-zeros", a0: 1, zeros: roots([1]), poles: roots([0.99]) },
      { ...digital, kind: "coefficients", numerators: [0.6, 0.3, 0.1], denominators: [] },
    ]
  ) {
    const cases = [[[], [], 20], [[gain(200, 2)], [gain(100, 5)], 100], [[], [gain(40, 2)], 40]];
    for (const [before, after, rate] of cases) {
      const chain = (middle) => through("M/S", seismometer("M/S"), ...before, middle, ...after);
      assertMended(chain(stage), chain({ ...stage, ...at(rate) }), RegExp(`run at ${rate} Hz`));
    }
  }
});

Deno.test("poles with a lost sign are mended, and other doubts about a response are told", () => {
  const sound = seismometer("M/S");
  const unstable = { ...sound, poles: roots([0.04, 0.04], [0.04, -0.04]) };
  assertMended(through("M/S", unstable), through("M/S", sound), /positive real part/);
  const warned = (stage) => run(through("M/S", stage)).warnings.join();
  assert.match(warned({ ...sound, gain: -1000 }), /polarity is in doubt/);
  const normal = { ...accelerometer("M/S"), a0: 720000, a0Frequency: 100 };
  assert.equal(warned({ ...normal, transfer: "hertz" }), "");
  assert.match(warned(normal), /poles in radians whose normalisation fits hertz/);
  assert.match(run([vertical({ sampleRate: 40 })]).warnings[0], /for 40 samples.*record has 20/);
});

Deno.test("of overlapping epochs, the one that fits the station and the record is used", () => {
  const right = vertical({ start: 0, stationPlace: place, sampleRate: 20 });
  for (
    const [facts, point] of [
      [{ start: 1e12, latitude: 35.2 }, /place \(by 22\.\d+ km\)/],
      [{ start: 1e12, sampleRate: 40, dipDeg: 90 }, /orientation and sample rate/],
      [{ start: -1e11, response: vertical({ gain: 3 }).epoch.response }, /disagree in response/],
    ]
  ) {
    const epochs = [right.epoch, { ...right.epoch, ...facts }];
    for (const order of [epochs, epochs.toReversed()]) {
      const result = run([right], {}, order);
      assertTrue(result);
      assert.match(result.warnings.join(), point);
    }
  }
  const copies = [{ ...right.epoch, response: undefined }, right.epoch, { ...right.epoch }];
  assertTrue(run([right], {}, copies));
  assert.deepEqual(run([right], {}, copies).warnings, []);
  const far = said(right, { stationPlace: { latitude: 36, longitude: 50 } });
  assert.match(run([far]).warnings[0], /110.9 km from its station/);
});

Deno.test("dips that contradict the names and leave an axis out are taken as named", () => {
  for (const [names, turn] of [["ZNE", 0], ["ZNE", 12], ["Z12", 130]]) {
    const sound = [[0, -90], [turn, 0], [turn + 90, 0]]
      .map((direction, i) => channel(`BH${names[i]}`, ...direction));
    for (const dips of [[0, 0, 0], [0, 90, 90], [-90, -90, 0], [-90, -90, -90]]) {
      const flawed = sound.map((one, i) => said(one, { dipDeg: dips[i] }));
      for (const component of "ZRT") assertTrue(run(flawed, { component }), component);
    }
  }
  const level = [said(vertical(), { dipDeg: 0 })];
  assertMended(level, [vertical()], /BHZ has dip 0, and is taken as vertical/);
  const [north, east] = [channel("BHN", 0, 0), channel("BHE", 90, 0)];
  const unfilled = [north, said(east, { azimuthDeg: 0 })];
  assertMended(unfilled, [north, east], /taken to point east/, { component: "T" });
  assert.match(reasonOf(run([...level, east], { component: "T" })), /T cannot be made/);
  assert.equal(run([channel("BHZ", 20, -87)]).prepared.length, 1);
});

Deno.test("a flaw that stations share is told once", () => {
  const { warnings } = run(["A", "B"].map((station) => said(vertical({ station }), { dipDeg: 0 })));
  assert.deepEqual(warnings, ["XX.A, XX.B: BHZ has dip 0, and is taken as vertical, pointing up."]);
});

Deno.test("crossed wires that the metadata record are believed, with a warning", () => {
  const crossed = [channel("BHZ", 0, 0), channel("BHN", 90, 0), channel("BHE", 0, -90)];
  for (const component of "ZRT") {
    const result = run(crossed, { component });
    assertTrue(result, component);
    assert.match(result.warnings.join(), /contradict its name/);
  }
  const epochs = crossed.map(({ epoch }) => epoch);
  assert.match(reasonOf(run([crossed[0]], {}, epochs)), /Z cannot be made/);
});

Deno.test("a location of two dashes is blank, and a channel's code may hold a blank", () => {
  const { segment, epoch } = vertical();
  const dashes = [{ segment: { ...segment, location: "--" }, epoch }];
  for (const channels of [undefined, ["--.BH"]]) assertTrue(run(dashes, { channels }));
  for (const channels of [undefined, ["S "]]) {
    assertTrue(run([channel("S Z", 0, -90)], { channels }));
  }
});

Deno.test("a bad entry in a StationXML file costs only itself, and gives the true reason", () => {
  const text = stationXmlFile(["A", "B"].map((code) => ({
    ...{ code, ...place, elevationM: 0 },
    sensor: { name: "Broadband", period: 120, damping: 0.7, gain: 1000 },
    channels: [{ code: "BHZ", azimuthDeg: 0, dipDeg: -90 }],
  })));
  const after = (from, to, settings) =>
    run([vertical(), vertical({ station: "B" })], settings, readAllEpochs(text.replace(from, to)));
  for (
    const [from, to, reason] of [
      ["<Dip>-90", "<Dip>up", /its Dip is "up"/],
      ["RADIANS/SECOND", "?", /stage 1: its PzTransferFunctionType/],
      [/(?<=<Channel[^>]*startDate=")[^"]*/, "soon", /startDate is "soon"/],
      [/<Latitude>35(.*?)<Latitude>35/s, "<Latitude>135$1<Latitude>135", /not on the globe/],
    ]
  ) {
    const { prepared, leftOut } = after(from, to);
    assert.deepEqual(prepared.map(({ station }) => station), ["XX.B"]);
    assert.match(leftOut[0].reason, reason);
  }
  assertTrue(after("RADIANS/SECOND", "?", { response: "sensitivity" }));
  for (const own of ["", "<Latitude>0</Latitude><Longitude>0</Longitude>"]) {
    const { prepared, warnings } = after(/(<Channel[^>]*>).*?<\/Longitude>/s, `$1${own}`);
    assert.deepEqual(prepared[0].seismogram.samples, prepared[1].seismogram.samples);
    assert.match(warnings[0], /XX.A: BHZ is given its station's place/);
  }
});

Deno.test("a FIR filter's interpolated response is that of the filter", () => {
  const taps = fc.array(fc.integer({ min: 1, max: 100 }), {
    minLength: 2,
    maxLength: 300,
    size: "max",
  });
  const property = fc.property(taps, fc.constantFrom(100, 200, 30000), (numerators, inputRate) => {
    const stage = {
      ...{ kind: "coefficients", transfer: "digital", numerators, denominators: [] },
      ...{ gain: 1, gainFrequency: 0, decimation: { inputRate, correction: 1 / inputRate } },
    };
    const { re, im } = evaluateResponse({ response: { stages: [stage] } }, 0.005, 10_000);
    const [sum] = shapeAt(stage, 0);
    for (let k = 0; k < re.length; k += 303) {
      const [x, y] = shapeAt(stage, 0.005 * (k + 1));
      assert.ok(Math.hypot(re[k] - x / sum, im[k] - y / sum) < 5e-5);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});
