/** Seismograms of one pulse at known times, for `open()`. */
import assert from "node:assert/strict";
import { open } from "../mod.ts";

/** The starting pick, in seconds after the origin. */
export const T0 = 30;

/** A wavelet of about 1 Hz, with nothing left near 10 Hz, the lowest Nyquist frequency in use. */
export const wavelet = (time) => Math.exp(-((time / 0.7) ** 2)) * Math.sin(2 * Math.PI * time + 1);

/** Seeded numbers from -1 to 1. */
export function noiseFrom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => (state = Math.imul(state, 1664525) + 1013904223 | 0) / 2 ** 31;
}

/**
 * Station `XX.S<number>`, whose pulse comes `delay` seconds after T0. Also takes `rate` (Hz),
 * `scale`, `noise`, `offset`, `begin` and `end` (s), `shape`, `file`, and any SAC header.
 */
export function pulse(number, options = {}) {
  const kstnm = `S${String(number).padStart(2, "0")}`;
  const { delay = 0, rate = 40, scale = 1, noise = 0, offset = 0, ...rest } = options;
  const { begin = 0, end = 60, shape = wavelet, file = `${kstnm}.sac`, ...headers } = rest;
  const random = noiseFrom(number);
  const samples = Float32Array.from(
    { length: Math.round((end - begin) * rate) + 1 },
    (_, i) => offset + scale * (shape(begin + i / rate - T0 - delay) + noise * random()),
  );
  return {
    file,
    samples,
    headers: {
      ...{ knetwk: "XX", kstnm, kcmpnm: "BHZ", delta: 1 / rate, b: begin, o: 0, t0: T0 },
      ...{ nzyear: 2020, nzjday: 100, nzhour: 12, nzmin: 0, nzsec: 0, nzmsec: 0 },
      ...{ evla: -20, evlo: 180, evdp: 600, stla: 35 + number / 10, stlo: -115 },
      ...headers,
    },
  };
}

/** A pulse for each delay. `options` holds for all, or is a function of the station's number. */
export function pulses(delays, options = {}) {
  return delays.map((delay, i) =>
    pulse(i, { delay, ...(typeof options === "function" ? options(i) : options) })
  );
}

/** The event after the four steps, with the options of `open`, `align` and `mccc` by name. */
export async function measured(seismograms, options = {}) {
  const event = await open(seismograms, options.open);
  event.align({ window: [-5, 5], ...options.align });
  event.pickOnset({ offset: -1, window: [-1, 3] });
  event.refine();
  event.mccc(options.mccc);
  return event;
}

/** One column of the selected traces' arrivals. */
export const column = (event, name) =>
  event.arrivals().filter((row) => row.selected).map((row) => row[name]);

export function demeaned(values) {
  const mean = values.reduce((a, b) => a + b) / values.length;
  return values.map((value) => value - mean);
}

export function assertClose(actual, expected, tolerance) {
  assert.equal(actual.length, expected.length);
  expected.forEach((value, i) =>
    assert.ok(
      actual[i] !== null && Math.abs(actual[i] - value) <= tolerance,
      `item ${i} is ${actual[i]}, not within ${tolerance} of ${value}`,
    )
  );
}

/** Asserts that the selected traces' relative times are those of `delays`. */
export function assertDelays(event, delays, tolerance = 0.001) {
  assertClose(column(event, "relative_s"), demeaned(delays), tolerance);
}
