import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  arrival,
  assertTrue,
  channel,
  origin,
  prepareEvent,
  reasonOf,
  run,
  vertical,
} from "./made-up.ts";

Deno.test("channels 1 and 2 rotate truly, whatever their azimuths, gains and offsets in time", () => {
  const [azimuths, skews, offsets] = [[0, 360], [-20, 20], [0, 0.05]]
    .map(([min, max]) => fc.double({ min, max, noNaN: true }));
  const property = fc.property(azimuths, skews, offsets, fc.boolean(), (a, skew, offset, left) => {
    const channels = [
      channel("BH1", a, 0, { gain: 700 }),
      channel("BH2", a + skew + (left ? -90 : 90), 0, { from: -150 + offset }),
      channel("BHZ", 0, 90),
    ];
    for (const component of "ZRT") assertTrue(run(channels, { component }), component);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

Deno.test("three tilted axes give each component, as do components at two rates", () => {
  const tilted = [0, 120, 240].map((azimuth, i) => channel(`BH${"UVW"[i]}`, azimuth, -35.26));
  for (const component of "ZRT") assertTrue(run(tilted, { component }), component);
  const rates = [channel("BHE", 90, 0), channel("BHN", 0, 0, { rate: 40 })];
  assertTrue(run(rates, { component: "T" }), "T");
});

Deno.test("horizontals that are alone, parallel, flat or of unknown azimuth are left out", () => {
  const why = (...channels) => reasonOf(run(channels, { component: "T" }));
  const north = channel("BHN", 0, 0);
  assert.match(why(north, vertical()), /T cannot be made from BHN \(azimuth 0/);
  assert.match(why(channel("BHN", 30, 0), channel("BHE", 30, 0)), /T cannot be made/);
  assert.match(why(north, channel("BHE", 90, 0, { gain: 0 })), /BHE is flat/);
  const second = channel("BH2", 90, 0);
  second.epoch.azimuthDeg = undefined;
  assert.match(why(channel("BH1", 0, 0), second), /BH2 \(no azimuth/);
});

Deno.test("the epoch in force at the arrival is used", () => {
  const now = vertical({ start: arrival - 60_000 });
  const old = vertical({ gain: 5, end: arrival - 60_000 }).epoch;
  const unclosed = vertical({ gain: 6, start: 0 }).epoch;
  const next = vertical({ gain: 7, start: arrival + 86_400_000 }).epoch;
  assertTrue(run([now], {}, [old, unclosed, next, now.epoch]));
  assert.match(reasonOf(run([now], {}, [old, next])), /no epoch of XX.A..BHZ at 2020-06-01/);
  assert.match(reasonOf(run([now], {}, [])), /does not list XX.A..BHZ/);
});

Deno.test("overlaps that agree, far gaps and a tear in the clock do not move the arrival", () => {
  assertTrue(run([vertical({ from: -1 }), vertical({ to: 1 }), vertical()]));
  assertTrue(run([vertical({ to: -100 }), vertical({ from: -70 })]));
  assertTrue(run([vertical({ to: -4, from: -150.015 }), vertical({ from: -4 })]));
  const bridged = run([vertical({ to: 30 }), vertical({ from: 30.5 })]);
  assertTrue(bridged);
  assert.match(bridged.warnings[0], /XX.A: BHZ has a gap bridged by a line at 30.0 s/);
});

Deno.test("a gap, a dispute or an end near the arrival leaves the station out", () => {
  const why = (...channels) => reasonOf(run(channels));
  assert.match(why(vertical({ to: 2 }), vertical({ from: 2.5 })), /a gap from 2.00 to 2.50 s/);
  assert.match(why(vertical(), vertical({ from: -9, to: -7, gain: 3 })), /disagree/);
  assert.match(why(vertical({ to: 40 })), /no samples from 40.00 to 60.00 s/);
  assert.match(why(vertical({ from: 900, to: 1000 })), /no samples near/);
  assert.equal(run([vertical({ to: 40 })], { after: 30 }).prepared.length, 1);
  assert.match(reasonOf(run([vertical()], { phase: "Pdiff" })), /Pdiff does not arrive at 58/);
});

Deno.test("units are converted to metres, and what is not ground motion is left out", () => {
  const withUnits = (inputUnits, sensitivity) =>
    vertical({ response: { inputUnits, sensitivity, stages: [] } });
  assertTrue(run([withUnits("nm/s", 1e-6)]));
  assert.match(reasonOf(run([withUnits("PA", 1)])), /starts from PA/);
  assert.match(reasonOf(run([withUnits("M/S")])), /no sensitivity/);
  assert.match(reasonOf(run([vertical()], { response: "full" })), /no poles and zeros/);
  assertTrue(run([withUnits("M/S**2", 1000)], { units: "acceleration" }));
});

Deno.test("a station gives one trace, from its broadband sensor unless told", () => {
  const channels = ["HNZ", "EHZ", "BHZ", "BDF"].map((code) => channel(code, 0, -90));
  const chosen = (settings) => run(channels, settings).prepared.map((p) => p.seismogram.file);
  assert.deepEqual(chosen(), ["XX.A..BHZ.sac"]);
  assert.deepEqual(chosen({ channels: ["HH", "EH"] }), ["XX.A..EHZ.sac"]);
  assert.match(reasonOf(run(channels, { channels: ["LH"] })), /it has no LH, only BD, BH/);
});

Deno.test("a mixture of instruments draws a warning unless their responses are removed", () => {
  const sensor = (station, period) => {
    const re = -2 * Math.PI / period * Math.SQRT1_2;
    const zeros = [{ re: 0, im: 0 }, { re: 0, im: 0 }];
    const poles = [{ re, im: re }, { re, im: -re }];
    const stages = [{ kind: "poles-zeros", transfer: "radians", a0: 1, zeros, poles }];
    return vertical({
      station,
      response: { sensitivity: 1000, frequency: 1, inputUnits: "M/S", stages },
    });
  };
  const warned = (channels, response) => run(channels, { response }).warnings.join();
  const [long, short] = [sensor("A", 360), sensor("B", 30)];
  assert.equal(warned([long, short]), "");
  assert.equal(warned([long, sensor("B", 360)], "sensitivity"), "");
  assert.match(warned([long, short], "sensitivity"), /at 0.05 Hz XX.B leads XX.A by 3.\d\d s/);
  assert.match(warned([long, vertical({ station: "B" })]), /mixture.*removed: XX.A.*in: XX.B/s);
  assert.match(warned([vertical(), channel("EHZ", 0, -90, { station: "B" })]), /short-period/);
});

Deno.test("a long record is cut with no shift", () => {
  assertTrue(run([vertical({ from: -5000, to: 5000 })]));
});

Deno.test("a depth that may be kilometres written as metres draws a warning", () => {
  const { segment, epoch } = vertical();
  const warningsAt = (depthKm) =>
    prepareEvent([segment], [epoch], { ...origin, depthKm }, { phase: "S", component: "Z" })
      .warnings.join();
  assert.match(warningsAt(0.029), /only 29 m deep/);
  assert.doesNotMatch(warningsAt(29), /deep/);
});
