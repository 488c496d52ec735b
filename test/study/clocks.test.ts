import assert from "node:assert/strict";
import { Random } from "../../example/random.ts";
import { writeSyntheticStudy } from "../../example/synthetic-study.ts";
import { openStudy } from "../../mod.ts";
import { readContents } from "../../src/batch/folder.ts";
import { clockOffset } from "../../src/study/model/clocks.ts";
import { solve } from "../../src/study/model/solution.ts";
import { inFolder } from "../command.ts";
import { quietly } from "./catalogue.ts";
import { dayOf, picked } from "./picked.ts";

const AROUND = [310, 130, 235, 40, 305, 140, 80, 240, 315, 125, 20, 230];
const at = (station, delay) => (s, e) => s === station ? delay(e) : 0;
const between = (from, to, size) => (e) => from <= e && e <= to ? size : 0;
const eventOf = (utc) => (Date.parse(utc) - Date.parse(dayOf(0))) / 864e6;
const spans = (periods) =>
  periods.map((p) => [p.station, eventOf(p.start_utc), eventOf(p.end_utc)]);
const clocksOf = (backazimuths, options) => solve([picked(backazimuths, options)]).clocks;
const near = (value, wanted, limit) =>
  assert.ok(Math.abs(value - wanted) < limit, `${value} is not within ${limit} of ${wanted}`);

Deno.test("a step is found at any station and in any third of the events, and nothing else is", () => {
  for (let seed = 0; seed < 20; seed++) {
    const [from, size] = [4 * (seed % 3), seed % 2 ? 0.8 : -0.8];
    const clocks = clocksOf(AROUND, { seed, delay: at(seed, between(from, from + 3, size)) });
    assert.deepEqual(spans(clocks), [[`S${seed}`, from, from + 3]]);
    near(clocks[0].offset_s, size, 0.1);
    assert.deepEqual([clocks[0].drift_s_per_year, clocks[0].events], [0, 4]);
  }
});

Deno.test("a drift is found, and counts from nothing at its start", () => {
  for (const backazimuths of [AROUND, Array(12).fill(300)]) {
    const clocks = clocksOf(backazimuths, { delay: at(7, (e) => 0.1 * e) });
    assert.equal(clocks.length, 1);
    near(clocks[0].drift_s_per_year, 3.65, 0.5);
    for (let e = 0; e < 12; e++) {
      near(clockOffset(clocks, { network: "XX", station: "S7" }, dayOf(10 * e)), 0.1 * e, 0.15);
    }
  }
});

Deno.test("two periods at one station get a row each, and so do the steps of a stair", () => {
  const twice = (e) => between(5, 10, 1)(e) + between(22, 27, -0.6)(e);
  const stair = (e) => between(20, 35, 0.6)(e) + between(28, 35, 0.6)(e);
  const delay = (s, e) => at(3, twice)(s, e) + at(16, stair)(s, e);
  const clocks = clocksOf([...AROUND, ...AROUND, ...AROUND], { delay });
  assert.deepEqual(spans(clocks), [["S16", 20, 27], ["S16", 28, 35], ["S3", 5, 10], [
    "S3",
    22,
    27,
  ]]);
  [0.6, 1.2, 1, -0.6].forEach((size, k) => near(clocks[k].offset_s, size, 0.06));
});

Deno.test("a change in where the earthquakes came from is no clock error", () => {
  const westThenEast = [270, 255, 290, 280, 262, 300, 275, 250, 90, 75, 105, 98];
  for (let seed = 0; seed < 10; seed++) {
    assert.deepEqual(clocksOf(westThenEast, { seed, delay: at(seed, between(8, 11, 0.8)) }), []);
    const swing = (s, e) => new Random(seed, s).normal(0.4) * Math.sin(westThenEast[e] / 57.3);
    assert.deepEqual(clocksOf(westThenEast, { seed, delay: swing }), []);
  }
  const aftershocks = [...AROUND, ...Array(8).fill(180)];
  assert.deepEqual(clocksOf(aftershocks, { delay: at(7, between(12, 19, 0.8)) }), []);
  // Within the aftershocks, the path stays the same, and a far smaller step shows.
  const within = clocksOf(aftershocks, { delay: at(7, between(16, 19, 0.2)) });
  assert.deepEqual(spans(within), [["S7", 16, 19]]);
});

Deno.test("wrong picks, one or two in a row, make no period", () => {
  for (const wrong of [[0], [11], [4, 5], [10, 11], [3, 5], [2, 5, 8]]) {
    for (const size of [0.18, 1.5]) {
      const delay = at(7, (e) => wrong.includes(e) ? size : 0);
      assert.deepEqual(clocksOf(AROUND, { delay }), [], `${size} s at ${wrong}`);
    }
  }
});

Deno.test("the shorter side of a step is off, unless the neighbours side with it", () => {
  const delay = at(7, between(4, 11, 0.8));
  assert.deepEqual(spans(clocksOf(AROUND, { delay, relief: 0.6 })), [["S7", 0, 3]]);
  assert.deepEqual(spans(clocksOf(AROUND, { delay, relief: 0.05 })), [["S7", 4, 11]]);
});

Deno.test("P and S share a clock, which is kept out of the terms of both", () => {
  // Each phase has only two events in the period.
  const phases = (delay) =>
    ["P", "S"].map((phase, k) =>
      picked([...AROUND, ...AROUND], { phase, seed: k, delay, present: (_, e) => e % 2 === k })
    );
  const [sound, bad] = [undefined, at(7, between(20, 23, 1))].map((delay) => solve(phases(delay)));
  assert.deepEqual(spans(bad.clocks), [["S7", 20, 23]]);
  for (const k of [0, 1]) {
    near(bad.phases[k].terms.stations[7], sound.phases[k].terms.stations[7], 0.03);
  }
});

Deno.test("reversals are listed by period, but not those of a nodal plane or of one event", () => {
  const polarity = (s, e) =>
    s === 0 && e >= 3 && e <= 9 && e !== 6 || s === 9 || s === 4 && e === 5 ||
      s >= 10 && e >= 9
      ? -1
      : 1;
  const picks = picked(AROUND, { polarity, stations: 25 });
  assert.deepEqual(spans(solve([picks]).polarities), [["S0", 3, 9], ["S9", 0, 11]]);
  const declared = solve([picks], (_, { station }) => station === "S4").polarities;
  assert.deepEqual(spans(declared), [["S0", 3, 9], ["S4", 5, 5], ["S9", 0, 11]]);
});

for (const passes of [1, 2]) {
  Deno.test(
    `a bad clock and a reversed station are found in the records, with passes: ${passes}`,
    inFolder(async (at) => {
      const { events } = writeSyntheticStudy(at("in"), {
        events: 12,
        stations: 14,
        rolling: false,
        clocks: [{ station: "S005", from: 8, to: 11, offset: 0.8 }],
        reversals: [{ station: "S009", from: 2, to: 6 }],
      });
      const study = await openStudy(at("in"), { out: at("out") });
      await quietly(() => study.measure({ auto: true, passes, jobs: 1 }));
      const { clocks, polarities } = readContents(at("out"), assert.fail);
      const utc = (e) => new Date(events[e].source.origin).toISOString();
      const rows = [...clocks, ...polarities].map((p) => [p.station, p.start_utc, p.end_utc]);
      assert.deepEqual(rows, [["S005", utc(8), utc(11)], ["S009", utc(2), utc(6)]]);
      near(clocks[0].offset_s, 0.8, 0.1);
    }),
  );
}
