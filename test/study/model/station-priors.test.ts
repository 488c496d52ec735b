import assert from "node:assert/strict";
import { Random } from "../../../example/random.ts";
import { expectationsAt, indexByStation } from "../../../src/study/model/station-priors.ts";
import { eventResiduals } from "../../../src/study/model/first-pass-residuals.ts";

const DAY = 86400e3;
const STATIONS = Array.from({ length: 36 }, (_, i) => {
  const random = new Random(i);
  const [latitude, longitude] = [i % 6, Math.floor(i / 6)];
  return {
    station: `S${i}`,
    latitude,
    longitude,
    east: random.normal(0.3),
    west: random.normal(0.3),
  };
});
const sideOf = (azimuth) => azimuth < 180 ? "east" : "west";

/** Each event has a constant and a tilt of its own. `change` gives what is amiss at a station. */
function event(day, azimuth = 90, change = () => ({})) {
  const random = new Random(day, 1);
  const [constant, tilt] = [random.normal(2), random.normal(0.05)];
  const rows = STATIONS.map((site, i) => {
    const { late = 0, ...rest } = change(i, site) || {};
    return {
      ...{ event: "", file: "", recipe_id: "", network: "XX", location: "", channel: "BHZ" },
      ...{ phase: "P", selected: true, polarity: 1, ccc: i === 5 ? 0.6 : 0.9, ...site, ...rest },
      origin_utc: new Date(day * DAY).toISOString(),
      backazimuth_deg: azimuth,
      slowness_s_per_deg: 7,
      residual_s: site[sideOf(azimuth)] + constant + tilt * site.latitude + late +
        random.normal(0.01),
    };
  });
  return eventResiduals([rows]);
}

const days = (count, make, from = 1) => Array.from({ length: count }, (_, i) => make(from + i));
const expected = (lessons, day, backazimuthDeg = 90, phase = "P") =>
  expectationsAt(
    indexByStation(lessons),
    phase,
    { origin: day * DAY },
    STATIONS.map((site) => (
      { ...site, id: site.station, channel: `XX.${site.station}..BHZ`, backazimuthDeg, slowness: 7 }
    )),
  );

Deno.test("the delay is that of the nearest directions, whatever a wrong pick says", () => {
  const lessons = [
    ...days(4, (day) => event(day, 88 + day, (i) => day === 2 && i === 7 && { late: 0.7 })),
    ...days(200, (day) => event(day, 270), 10),
  ];
  for (const azimuth of [90, 270]) {
    const of = expected(lessons, 500, azimuth);
    const miss = (i) => of[`S${i}`].delay - STATIONS[i][sideOf(azimuth)];
    // Stations six apart share a latitude, and so any tilt that all events have in common.
    for (let i = 6; i < 36; i++) assert.ok(Math.abs(miss(i) - miss(i - 6)) < 0.05, `S${i}`);
    assert.ok(of.S1.spread < 0.05);
    assert.ok(Math.abs(of.S5.likeness - 2 / 3) < 0.01);
  }
});

Deno.test("the spread is wide where the direction is new", () => {
  assert.ok(expected(days(8, (day) => event(day)), 20, 200).S1.spread > 0.2);
});

Deno.test("an event's own picks, under any name, change nothing that is expected of it", () => {
  const others = days(5, (day) => event(day));
  const own = event(9, 90, (i) => i % 7 === 0 && { late: 1, polarity: -1 });
  const copy = { ...own, source: { origin: own.source.origin + 3000 } };
  assert.deepEqual(expected([...others, own, copy], 9), expected(others, 9));
  assert.deepEqual(expected([...others, own, copy], 20), expected([...others, own], 20));
  assert.deepEqual(expected([own], 9), {});
  assert.deepEqual(expected(others, 9, 90, "S"), {});
});

Deno.test("a reversed span is followed, and false reversals or a nodal plane are not", () => {
  const lessons = days(30, (day) =>
    event(day, 90, (i) => {
      const span = i === 1 && day >= 10 && day <= 18;
      const stray = i === 3 && [4, 13, 15, 22].includes(day);
      const nodal = i >= 27 && day >= 8 && day <= 20;
      return (span || stray || nodal || i === 14) && { polarity: -1 };
    }));
  const signs = (day) => {
    const of = expected(lessons, day);
    return ["S1", "S3", "S14", "S34"].map((name) => of[name].polarity.sign);
  };
  assert.deepEqual(signs(5), [1, 1, -1, 1]);
  assert.deepEqual(signs(14), [-1, 1, -1, 1]);
  assert.deepEqual(signs(25), [1, 1, -1, 1]);
  assert.ok(expected(lessons, 9.5).S1.polarity.odds < 2);
});
