import assert from "node:assert/strict";
import * as fc from "fast-check";
import { miniseedFile } from "../../example/raw-files.ts";
import { greatCircle } from "../../src/earth/distance.ts";
import {
  continuousToIso,
  continuousToUtc,
  leapsBetween,
  utcToContinuous,
} from "../../src/earth/leap-seconds.ts";
import { raysFrom } from "../../src/earth/travel-time.ts";
import { readMiniseed } from "../../src/formats/miniseed/miniseed.ts";
import { readSac, writeSac } from "../../src/formats/sac/sac.ts";
import { makeGather } from "../../src/gather/gather.ts";
import { referenceTime, referenceTimeHeaders } from "../../src/gather/headers.ts";
import { leapSecond, outOfRange } from "../../src/measurement/quality/headers.ts";
import { prepareEvent } from "./made-up.ts";
import { sacToSegment } from "../../src/prepare/records.ts";

const [source, site] = [{ latitude: 0, longitude: 0, depthKm: 100 }, {
  latitude: 35,
  longitude: 50,
}];
const TRAVEL = raysFrom("iasp91", "P", 100)(greatCircle(source, site).distanceDeg).time;
const [ORIGIN, MIDNIGHT] = [Date.UTC(2020, 5, 1, 3, 4, 5, 678), Date.UTC(2017, 0, 1)];
const codes = { network: "XX", station: "A", location: "", channel: "BHZ" };
const epoch = {
  ...codes,
  ...site,
  elevationM: 0,
  depthM: 0,
  azimuthDeg: 0,
  dipDeg: -90,
  response: { stages: [] },
};

/** Seconds from the arrival to counts. Being never still, it shows a wrong time anywhere. */
const motion = (t) => 1e6 * (Math.sin(2 * t) + Math.sin(0.37 * t));

/** The motion between two times around the arrival, stamped to 0.1 ms. */
function segment(from, to, sampleRate = 20, origin = ORIGIN) {
  const start = Math.round(1e4 * (TRAVEL + from)) / 1e4;
  const length = Math.round((to - from) * sampleRate);
  const samples = Float64Array.from({ length }, (_, i) => motion(start - TRAVEL + i / sampleRate));
  return { ...codes, start: origin + 1000 * start, sampleRate, samples };
}

const run = (segments, time = ORIGIN) =>
  prepareEvent(segments, [epoch], { ...source, time }, {
    phase: "P",
    component: "Z",
    response: "none",
  });

/** The written file holds the motion at its true times after the origin, away from `skip`. */
function assertTrue({ prepared, leftOut }, skip = Infinity, origin = ORIGIN) {
  assert.deepEqual(leftOut, []);
  const { quake, traces: [trace] } = makeGather([{
    ...readSac(writeSac(prepared[0].seismogram)),
    file: "a",
  }]);
  assert.equal(quake.origin, origin);
  assert.ok(Math.abs(trace.clock + trace.headers.t0 - TRAVEL) < 2e-5);
  assert.ok(trace.samples.length * trace.delta > 239.9);
  const errors = [...trace.samples].flatMap((value, i) => {
    const t = trace.clock + trace.begin + i * trace.delta - TRAVEL;
    return Math.abs(t - skip) < 1.5 ? [] : [[t, value - motion(t)]];
  });
  // The record's trend was removed. The motion changes by up to 240 counts in 0.1 ms.
  const [[t1, e1], [t2, e2]] = [errors[0], errors.at(-1)];
  const level = errors.map(([t, error]) => error - t * (e2 - e1) / (t2 - t1));
  const spread = Math.max(...level) - Math.min(...level);
  assert.ok(spread < 1000, `off by ${spread} counts`);
}

Deno.test("at a step of the clock each part keeps its own time, and the step is told of", () => {
  const steps = fc.constantFrom(-0.1, -0.05, -0.03, -0.0045, 0.002, 0.0045, 0.03, 0.05, 0.1);
  const cases = [steps, fc.integer({ min: -90, max: 90 }), fc.constantFrom(20, 40, 100)];
  fc.assert(
    fc.property(...cases, (step, at, rate) => {
      const file = miniseedFile([segment(-150, at, rate), segment(at + step, 150, rate)]);
      const { segments } = readMiniseed(file);
      // Samples that are repeated exactly are an overlap, so the later ones are made to differ.
      segments[1].samples[0] += 1;
      segments[1].samples[1] += 1;
      const result = run(segments);
      assertTrue(result, at);
      assert.match(result.warnings.join(), step < 0 ? /steps back by/ : /steps forward by|bridged/);
    }),
    { seed: 1, numRuns: 40 },
  );
});

Deno.test("a clock may be set back by up to a second, but not within the pulse", () => {
  const reset = (at, by) => run([segment(-150, at), segment(at - by, 150)]);
  assertTrue(reset(-15, 0.73), -15);
  assert.match(reset(-15, 0.73).warnings[0], /steps back by 730.0 ms at -15.7 s from T0/);
  assert.match(reset(1, 0.73).leftOut[0].reason, /disagree/);
  assert.match(reset(-15, 2.73).leftOut[0].reason, /disagree/);
});

Deno.test("records whose stamps jitter are followed quietly, also if they come twice", () => {
  const records = Array.from({ length: 60 }, (_, i) => {
    const from = 5 * i - 150 + (i * 7 % 4) * 0.0002;
    return segment(from, from + 5, 100);
  });
  for (const segments of [records, [...records, ...records.slice(20, 45)]]) {
    assertTrue(run(segments));
    assert.deepEqual(run(segments).warnings, []);
  }
});

Deno.test("rates that differ in a late digit are joined, each sample at its own time", () => {
  for (const rate of [20.00002, 20.0001, 19.9998, 20.01]) {
    assertTrue(run([segment(-150, -10, rate), segment(-10, 30), segment(30, 150, rate)]), -10);
  }
  const changed = run([segment(-150, 30), segment(30, 150, 40)]);
  assert.match(changed.leftOut[0].reason, /another sample rate, 40 Hz, from 30.00/);
});

Deno.test("steady time counts each leap second once", () => {
  assert.equal(leapsBetween(0, ORIGIN), 27);
  const around = [-1500, -500, 500].map((ms) => utcToContinuous(MIDNIGHT) + ms);
  assert.deepEqual(around.map((time) => continuousToIso(time).slice(11)), [
    "23:59:59.500Z",
    "23:59:60.500Z",
    "00:00:00.500Z",
  ]);
  assert.equal(continuousToUtc(utcToContinuous(MIDNIGHT)), MIDNIGHT);
});

Deno.test("a leap second between the origin and the arrival, or in the record, moves nothing", () => {
  const aroundCut = [-121, -120.6, -120.2, -119.8, -119.4, -119].map((s) => TRAVEL + s);
  for (const after of [10, ...aroundCut, TRAVEL - 0.5, TRAVEL + 30]) {
    const origin = MIDNIGHT - Math.round(1000 * after);
    const stamped = (from, to) => {
      const part = segment(from, to, 20, origin);
      return part.start < MIDNIGHT ? part : { ...part, start: part.start - 1000 };
    };
    const parts = [stamped(-2000, 20), stamped(20, 50), stamped(50, 150)];
    for (const segments of [parts, [stamped(-150, 150)]]) {
      const result = run(segments, origin);
      assertTrue(result, Infinity, origin);
      assert.match(result.warnings.join(), /leap second/);
    }
  }
});

const sac = (headers) => ({
  file: "a.sac",
  headers: { delta: 1, ...headers },
  samples: new Float32Array(100),
});

Deno.test("SAC files count a leap second, whether their reference time is before or after it", () => {
  const origin = MIDNIGHT - 100_000;
  // The first sample is at 00:05:00, which is 401 s after the origin.
  for (const o of [0, -400]) {
    const gather = makeGather([sac({ ...referenceTimeHeaders(origin - 1000 * o), o, b: o + 400 })]);
    assert.equal(gather.quake.origin, origin);
    assert.equal(gather.traces[0].clock + gather.traces[0].begin, 401);
    assert.match(leapSecond(gather), /leap second/);
  }
  assert.equal(
    leapSecond(makeGather([sac({ ...referenceTimeHeaders(MIDNIGHT), o: 0 })])),
    undefined,
  );
});

Deno.test("a part of the reference time that is out of range is never taken in silence", () => {
  const date = referenceTimeHeaders(Date.UTC(2015, 2, 4, 5, 6, 7));
  const noteOn = (changes) => outOfRange(makeGather([sac({ ...date, ...changes })]));
  assert.match(noteOn({ nzmsec: 250_000 }), /NZMSEC is 250000.*microseconds.*05:06:07.250Z/);
  assert.equal(referenceTime({ ...date, nzmsec: 1000 }), Date.UTC(2015, 2, 4, 5, 6, 8));
  assert.equal(noteOn({ nzmsec: 1000, nzyear: 2016, nzjday: 366 }), undefined);
  const flaws = { nzmsec: -5, nzsec: 75, nzmin: 60, nzhour: 25, nzjday: 366 };
  for (const [name, value] of Object.entries(flaws)) {
    const cause = new RegExp(`${name.toUpperCase()} is ${value}`);
    assert.match(noteOn({ [name]: value }), cause);
    assert.throws(() => sacToSegment(sac({ ...date, [name]: value }), {}), cause);
  }
});
