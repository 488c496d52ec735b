import assert from "node:assert/strict";
import { solve } from "../../src/study/model/solution.ts";
import { stationStatistics, tallyStations } from "../../src/study/model/stations.ts";
import { assertClose, noiseFrom } from "../pulses.ts";
import { pickRow, picksOf } from "./model/made-picks.ts";

/** An event a month on a grid of 6 by 6. `fault(station, event)` changes a row. */
function* catalogue(count, fault, bands = ["a"]) {
  const noise = noiseFrom(1);
  for (let event = 0; event < count; event++) {
    yield bands.flatMap((recipe_id) =>
      Array.from({ length: 36 }, (_, i) => ({
        ...{ network: "XX", station: `S${i + 10}`, phase: "P", recipe_id, selected: true },
        origin_utc: new Date(Date.UTC(2020, event)).toISOString(),
        ...{ latitude: 40 + i % 6, longitude: Math.floor(i / 6), polarity: 1 },
        relative_residual_s: 0.05 * noise(),
        ...fault(i, event),
      }))
    );
  }
}

function rowsOf([...events]) {
  const picks = picksOf(
    events.map((rows) => rows.map((row) => pickRow(0, row.relative_residual_s, row))),
  );
  return stationStatistics(tallyStations(events), solve([picks]).clocks);
}

const suspects = (...args) =>
  rowsOf(catalogue(...args)).filter((row) => row.suspect)
    .map((row) => `${row.station} ${row.suspect}`);

Deno.test("a station's mean and scatter are of the events that kept it", () => {
  const [row] = rowsOf(
    catalogue(
      4,
      (i, e) => i === 0 && { relative_residual_s: [0.1, 0.2, 0.3, 9][e], selected: e < 3 },
    ),
  );
  assert.deepEqual([row.events, row.events_kept], [4, 3]);
  assertClose([row.mean_residual_s, row.residual_std_s], [0.2, 0.1], 1e-9);
});

Deno.test("wiring, a wrong clock and a drifting clock are told apart", () => {
  const fault = (i, event) =>
    ({
      3: { polarity: -1 },
      14: { relative_residual_s: -1 },
      27: { relative_residual_s: 2.4 * event / 12 },
    })[i];
  assert.deepEqual(suspects(12, fault), [
    "S13 reversed in 12 of 12 events",
    "S24 off in time in 12 of 12 events",
    "S37 off in time: drifting over 12 events",
  ]);
  const rows = rowsOf(catalogue(12, fault));
  assertClose([rows[14].time_offset_s, rows[27].drift_s_per_year], [-1, 2.4], 0.05);
});

Deno.test("a clock that steps is not said to drift, and has its period's offset", () => {
  const fault = (i, event) => i === 14 && event >= 12 && { relative_residual_s: 0.8 };
  assert.deepEqual(suspects(24, fault), ["S24 off in time in 12 of 24 events"]);
  const { time_offset_s, drift_s_per_year } = rowsOf(catalogue(24, fault))[14];
  assertClose([time_offset_s], [0.8], 0.05);
  assert.equal(drift_s_per_year, null);
});

Deno.test("a wrong clock that no single event shows is found in the mean", () => {
  const noise = noiseFrom(2);
  const fault = (i) => ({ relative_residual_s: 0.6 * noise() + (i === 14 ? 0.8 : 0) });
  assert.deepEqual(suspects(60, fault), ["S24 off in time on average over 60 events"]);
});

Deno.test("one bad event makes no suspect, in however many bands", () => {
  const once = (i, event) => i === 7 && event === 1 && { polarity: -1, relative_residual_s: 3 };
  assert.deepEqual(suspects(4, once, ["a", "b", "c"]), []);
});

Deno.test("a slow half of the array and a nodal plane make no suspect", () => {
  assert.deepEqual(suspects(6, (i) => i < 12 && { polarity: -1, relative_residual_s: 1 }), []);
});

Deno.test("without coordinates, a clock is judged against the whole array", () => {
  const fault = (i) => ({ latitude: null, ...i === 0 && { relative_residual_s: 2 } });
  assert.deepEqual(suspects(3, fault), ["S10 off in time in 3 of 3 events"]);
});
