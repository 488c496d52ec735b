import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { readSac } from "../../mod.ts";
import { condition } from "../../src/gather/condition.ts";
import { makeGather, tracesNamed } from "../../src/gather/gather.ts";
import { numberHeader, referenceTime, referenceTimeHeaders } from "../../src/gather/headers.ts";
import { quakeOf } from "../../src/gather/quake.ts";
import { intendedInterval } from "../../src/gather/trace.ts";
import { assertClose, pulse } from "../pulses.ts";
import { shared, sharedTest } from "../shared-data.ts";

Deno.test("an interval loses its rounding error, but not an odd rate or a drift", () => {
  const given = [0.040000003, 0.04, 1 / 31.25, 1 / 30].map(Math.fround);
  assert.deepEqual(given.map(intendedInterval), [0.04, 0.04, 0.032, 1 / 30]);
  assert.equal(intendedInterval(0.0250001), 0.0250001);
});

Deno.test("a station name of two networks needs its network", () => {
  const gather = makeGather(["AZ", "II"].map((knetwk, i) => pulse(i, { knetwk, kstnm: "PFO" })));
  assert.throws(() => tracesNamed(gather, "PFO"), /AZ.PFO or II.PFO/);
  assert.throws(() => tracesNamed(gather, "II.NONE"), /no trace is named/);
  for (const name of ["II.PFO", "ii.pfo", "II.PFO.--.BHZ", "II.PFO..BHZ", "S01.sac"]) {
    assert.deepEqual(tracesNamed(gather, name), [gather.traces[1]]);
  }
});

Deno.test("records of one channel get different ids, even with one file name", () => {
  const { traces } = makeGather([pulse(0), pulse(0), pulse(0, { file: "copy.sac" })]);
  assert.equal(new Set(traces.map((trace) => trace.id)).size, 3);
});

Deno.test("clocks follow the reference times, or else the origin", () => {
  const clocks = (...all) => makeGather(all.map((h, i) => pulse(i, h))).traces.map((t) => t.clock);
  assert.deepEqual(clocks({}, { nzsec: 1, nzmsec: 250, o: -1.25 }), [0, 1.25]);
  assert.deepEqual(clocks({ o: undefined }, { o: undefined, nzmin: 2 }), [0, 120]);
  assert.deepEqual(clocks({ nzyear: undefined }, { nzyear: undefined, o: -7 }), [0, 7]);
});

Deno.test("the last day of a leap year is day 366", () => {
  const time = Date.parse("2020-12-31T23:59:58.765Z");
  assert.equal(referenceTimeHeaders(time).nzjday, 366);
  assert.equal(referenceTime(referenceTimeHeaders(time)), time);
});

Deno.test("a depth in metres is given in km, and a NaN header is unset", () => {
  assert.deepEqual([644600, 644.6].map((evdp) => quakeOf({ evdp }).depthKm), [644.6, 644.6]);
  assert.equal(numberHeader({ t0: NaN }, "t0"), undefined);
});

Deno.test("a corner at the Nyquist frequency is refused", () => {
  const record = { samples: pulse(0).samples, begin: 0, delta: 0.025 };
  assert.throws(() => condition(record, 0.025, { high: 20, order: 2, passes: 1 }), /Nyquist/);
});

sharedTest("distances are right where DIST is in metres", async () => {
  const folder = shared("events/kaapvaal-1997-09-02-sks/");
  const files = readdirSync(folder).filter((file) => file.endsWith(".BHR.SAC"));
  const { traces } = makeGather(await Promise.all(files.map((file) => readSac(folder + file))));
  assertClose(traces.map((t) => t.distanceDeg), traces.map((t) => t.headers.dist / 111195), 0.3);
});
