import assert from "node:assert/strict";
import { AimbatError, open } from "../../mod.ts";
import { assertDelays, column, measured, pulse, pulses } from "../pulses.ts";

const DELAYS = [0, 0.31, -0.45, 0.06, 0.2, -0.22];
const good = () => pulses(DELAYS, { noise: 0.02 });
const hiss = (number) => pulse(number, { shape: () => 0, noise: 1 });
const reasonOf = (event, station) => event.arrivals().find((r) => r.station === station).reason;
const saying = (pattern) => (error) => error instanceof AimbatError && pattern.test(error.message);

function spoilt(value) {
  const trace = pulse(9);
  trace.samples[7] = value;
  return trace;
}

const UNUSABLE = [
  ["a trace of zeros", pulse(9, { scale: 0 }), /^dead/],
  ["a constant trace", pulse(9, { scale: 0, offset: 7 }), /^dead/],
  ["a trace that died early", pulse(9, { shape: (t) => t < -20 ? Math.sin(t) : 0 }), /^dead/],
  ["a trace with a NaN", spoilt(NaN), /NaN/],
  ["a trace with an infinity", spoilt(Infinity), /infinite/],
  ["an unpicked trace", pulse(9, { t0: undefined }), /no pick in T0/],
  ["a trace that ends early", pulse(9, { end: 31 }), /^too short/],
  ["a trace that starts late", pulse(9, { begin: 29 }), /^too short/],
  ["a trace with a pick outside it", pulse(9, { t0: 500 }), /^too short/],
  ["a second record of a channel", pulse(9, { kstnm: "S05" }), /^duplicate: S05.sac/],
];
for (const [name, trace, reason] of UNUSABLE) {
  Deno.test(`${name} is set aside with its reason, and changes no other time`, async () => {
    const [event, without] = [await measured([trace, ...good()]), await measured(good())];
    assert.match(event.arrivals().find((row) => row.file === trace.file).reason, reason);
    for (const name of ["t1", "t2", "t3", "relative_s", "ccc", "mccc_std_s"]) {
      assert.deepEqual(column(event, name), column(without, name));
    }
  });
}

Deno.test("selection by quality drops noise, and keeps what a person rejected out", async () => {
  const event = await measured([...good(), hiss(9)]);
  event.deselect("XX.S00", { reason: "clock error" });
  event.selectByQuality();
  assert.match(reasonOf(event, "S09"), /^low CCC/);
  assert.equal(reasonOf(event, "S00"), "clock error");
  assertDelays(event, DELAYS.slice(1), 0.005);
  event.selectByQuality({ ccc: -1, snr: 0 });
  assert.equal(reasonOf(event, "S09"), null);
  assert.equal(reasonOf(event, "S00"), "clock error");
});

Deno.test("selection by quality leaves five traces, and what a person selected", async () => {
  const event = await measured([...good(), hiss(9)]);
  event.select("S09");
  event.selectByQuality({ snr: 1e9 });
  assert.equal(column(event, "station").length, 5);
  assert.equal(reasonOf(event, "S09"), null);
});

Deno.test("fewer than five usable traces is an error that says what to change", async () => {
  const four = good().slice(0, 4);
  await assert.rejects(measured(four), saying(/only 4 of 4.*at least 5.*Add traces/s));
  await assert.rejects(measured([...four, pulse(9, { scale: 0 })]), saying(/4 of 5.*1 × dead/s));
  await assert.rejects(measured(pulses(DELAYS, { t0: undefined })), saying(/T0.*option `pick`/s));
});

Deno.test("a window that cannot work is an error, and leaves the event as it was", async () => {
  const event = await measured(good());
  const before = event.arrivals();
  for (
    const [window, message] of [
      [[5, -5], /later end/],
      [[1, 1], /later end/],
      [[NaN, 1], /later end/],
      [[0, 0.1], /holds 4 samples.*Widen/s],
      [[0, 0.001], /holds 0 samples.*Widen/s],
      [[-100, 100], /window that the records cover/],
      [[-1e12, 1e12], /window that the records cover/],
    ]
  ) {
    assert.throws(() => event.align({ window }), saying(message), String(window));
    assert.deepEqual(event.arrivals(), before);
  }
});

Deno.test("a window in which every record is flat is blamed, not the number of traces", async () => {
  const event = await open(pulses(DELAYS));
  assert.throws(() => event.align({ window: [-28, -20] }), saying(/Choose a window/));
});

Deno.test("measuring does not touch the seismograms", async () => {
  const traces = good();
  const event = await measured(traces);
  event.filter({ low: 0.2, high: 3 });
  assertDelays(event, DELAYS, 0.005);
  assert.deepEqual(traces, good());
});
