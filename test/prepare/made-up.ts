/** Channels whose true motion is known, and the check of what `prepare` makes of them. */
import assert from "node:assert/strict";
import { greatCircle } from "../../src/earth/distance.ts";
import { raysFrom } from "../../src/earth/travel-time.ts";
import { readSac, writeSac } from "../../src/formats/sac/sac.ts";
import { referenceTime } from "../../src/gather/headers.ts";
import { prepareStations } from "../../src/prepare/prepare.ts";

/** From segments that are all in memory. */
export function prepareEvent(segments, epochs, origin, settings) {
  const stations = Map.groupBy(segments, ({ network, station }) => `${network}.${station}`);
  const readers = new Map([...stations].map(([station, own]) => [station, () => own]));
  return prepareStations(readers, epochs, origin, settings);
}

export const origin = {
  time: Date.UTC(2020, 5, 1, 3, 4, 5, 678),
  latitude: 0,
  longitude: 0,
  depthKm: 100,
};
export const place = { latitude: 35, longitude: 50 };
const path = greatCircle(origin, place);
export const arrival = origin.time + 1000 * raysFrom("iasp91", "S", 100)(path.distanceDeg).time;

/** Three pulses that do not overlap, so that any leak between components shows. */
const wave = (t) => Math.exp(-t * t) * Math.sin(2 * Math.PI * t);
const MOTION = { Z: (t) => wave(t + 8), R: (t) => wave(t - 8), T: wave };
const [cos, sin] = [Math.cos, Math.sin].map((f) => (degrees) => f(degrees * Math.PI / 180));

/** A channel's metadata and record, from `from` to `to` seconds around the arrival. */
export function channel(
  code,
  azimuthDeg,
  dipDeg,
  { from = -150, to = 150, rate = 20, ...more } = {},
) {
  const codes = { network: "XX", station: more.station ?? "A", location: "", channel: code };
  const gain = more.gain ?? 1000;
  const turn = azimuthDeg - path.backazimuthDeg - 180;
  const samples = Float64Array.from({ length: Math.round((to - from) * rate) }, (_, i) => {
    const t = from + i / rate;
    const level = cos(turn) * MOTION.R(t) + sin(turn) * MOTION.T(t);
    return 5e6 + gain * (cos(dipDeg) * level - sin(dipDeg) * MOTION.Z(t));
  });
  const response = { sensitivity: gain, frequency: 1, inputUnits: "M/S", stages: [] };
  return {
    segment: { ...codes, start: arrival + 1000 * from, sampleRate: rate, samples },
    epoch: { ...codes, ...place, elevationM: 0, depthM: 0, azimuthDeg, dipDeg, response, ...more },
  };
}
export const vertical = (more) => channel("BHZ", 0, -90, more);

export const run = (channels, settings = {}, epochs = channels.map(({ epoch }) => epoch)) =>
  prepareEvent(channels.map(({ segment }) => segment), epochs, origin, {
    phase: "S",
    component: "Z",
    ...settings,
  });

/** The samples, at the times that the written file gives them, are the true motion. */
export function assertTrue({ prepared, leftOut }, component = "Z") {
  assert.deepEqual(leftOut, []);
  const { headers, samples } = readSac(writeSac(prepared[0].seismogram));
  const zero = (referenceTime(headers) - arrival) / 1000;
  assert.ok(Math.abs(zero + headers.t0) < 1e-5);
  assert.equal(referenceTime(headers) + 1000 * headers.o, origin.time);
  assert.ok(headers.t0 - headers.b >= 60 && headers.e - headers.t0 >= 60);
  const errors = samples.map((value, i) =>
    Math.abs(value - MOTION[component](zero + headers.b + i * headers.delta))
  );
  assert.ok(Math.max(...errors) < 1e-3, `off by ${Math.max(...errors)}`);
}
export const reasonOf = (
  { prepared, leftOut },
) => (assert.equal(prepared.length, 0), leftOut[0].reason);
