import assert from "node:assert/strict";
import { Random } from "../../../example/random.ts";
import { mean, rms } from "../../../src/signal/vectors.ts";
import { listFindings } from "../../../src/study/model/findings.ts";
import { fitDirections } from "../../../src/study/model/directions.ts";
import { Picks } from "../../../src/study/model/picks.ts";
import { solve } from "../../../src/study/model/solution.ts";
import { solveTerms } from "../../../src/study/model/terms.ts";
import { assertClose } from "../../pulses.ts";
import { pickRow, picksOf, rollingArray } from "./made-picks.ts";

const eventOf = (values, more = {}) => values.map((value, s) => pickRow(s, value, more));

for (const wrong of [0, 0.05]) {
  Deno.test(`a rolling array's terms are within 0.015 s, with ${100 * wrong}% wrong picks`, () => {
    for (const seed of [1, 2, 3]) {
      const { picks, truth } = rollingArray({ seed, wrong });
      const error = rms(solveTerms(picks).stations.map((term, s) => term - truth[s]));
      assert.ok(error < 0.015, `${error}`);
    }
  });
}

for (
  const [name, options] of Object.entries({
    "honest picks": {},
    "a fixed array": { standing: 1000, stations: 40, events: 30 },
    "a long, thin array": { standing: 11, stations: 150, events: 300 },
    "wrong picks": { wrong: 0.05 },
    "uncertainties that are three times too small": { understated: 3 },
    "aftershocks that share their paths": { path: 0.1, aftershocks: 0.6 },
  })
) {
  Deno.test(`two thirds of the terms are within their error, with ${name}`, () => {
    const sizes = Array.from({ length: 20 }).flatMap((_, seed) => {
      const { picks, truth } = rollingArray({ events: 100, ...options, seed });
      const terms = solveTerms(picks);
      return [...terms.errors()].map((error, s) => Math.abs(terms.stations[s] - truth[s]) / error);
    });
    const [one, two] = [1, 2].map((limit) => mean(sizes.map((size) => +(size < limit))));
    assert.ok(one > 0.6 && one < 0.8 && two > 0.9, `${one}, ${two}`);
  });
}

Deno.test("a sure pick outweighs an unsure one", () => {
  const sure = eventOf([0, 0, 0, 0], { uncertainty_s: 0.01 });
  const { stations } = solveTerms(picksOf([sure, eventOf([0.1, 0, 0, 0], { uncertainty_s: 0.1 })]));
  assertClose([stations[0] - stations[1]], [0.001], 0.0002);
});

Deno.test("two picks that disagree give a term with a wide error", () => {
  const terms = solveTerms(picksOf([0, 1].map((late) => eventOf([late, ...Array(20).fill(0)]))));
  const [wide, narrow] = terms.errors();
  assert.ok(wide > 0.15 && narrow < 0.03, `${wide}, ${narrow}`);
});

Deno.test("groups that share no event each have a mean of zero, and are named", () => {
  const solution = solve([picksOf([[pickRow(7, 5), pickRow(8, 6)], eventOf([1, 2, 3])])]);
  const { groups, stations, events } = solution.phases[0].terms;
  assert.deepEqual(groups, [1, 1, 0, 0, 0]);
  assertClose([...stations, ...events], [-0.5, 0.5, -1, 0, 1, 5.5, 2], 1e-6);
  assert.match(
    listFindings(solution, [], () => []).warnings[0],
    /2 groups that share no .* XX.S7, XX.S8/,
  );
});

Deno.test("bands with other onsets and other stations make one pick, and no surer one", () => {
  const picks = new Picks("P");
  const low = { band: "low", rows: eventOf([0, 0.1, 0.2]) };
  picks.add("E", [low, { band: "high", rows: eventOf([3, 3.1, 3.2, 3.3]) }]);
  assertClose(picks.value, [0, 0.1, 0.2, 0.3], 1e-9);
  assertClose(picks.uncertainty, [0.02, 0.02, 0.02, 0.02], 1e-9);
  assertClose([...picks.events[0].onsets.values()], [0, 3], 1e-9);
});

Deno.test("known corrections are taken off, and a pick with no prediction is left out", () => {
  const picks = picksOf([[
    pickRow(0, 1, { elevation_correction_s: 0.2, ellipticity_correction_s: 0.1 }),
    pickRow(1, 1, { elevation_correction_s: null, ellipticity_correction_s: 0.1 }),
    pickRow(2, 1, { prediction: "by hand" }),
    pickRow(3, 1, { selected: false }),
  ], [pickRow(0, null)]]);
  assertClose(picks.value, [0.7, 0.9], 1e-9);
  assert.equal(picks.events.length, 1);
});

Deno.test("an event of grade D has a term, and hardly moves those of the stations", () => {
  const picks = picksOf([eventOf([0, 0, 0, 0, 0])]);
  picks.add("poor", [{ band: "", grade: "D", rows: eventOf([2.2, 1.8, 2.1, 1.9, 2]) }]);
  const { stations, events } = solveTerms(picks);
  assertClose([...stations, ...events], [0, 0, 0, 0, 0, 0, 2], 0.002);
});

Deno.test("a wrong wave of grade D hardly moves long-period terms that scatter by a second", () => {
  const picks = picksOf([eventOf([1, -1, 1, -1, 0]), eventOf([-1, 1, -1, 1, 0])]);
  const rows = eventOf([-3, -1.5, 0, 1.5, 3]).map((row) => ({ ...row, dominant_period_s: 10 }));
  picks.add("poor", [{ band: "", grade: "D", rows }]);
  assertClose([...solveTerms(picks).stations], [0, 0, 0, 0, 0], 0.15);
});

Deno.test("sixteen aftershocks count as one source in their sector", () => {
  const from = (event_latitude, backazimuth_deg, late) =>
    eventOf([late, ...Array(40).fill(0)], { event_latitude, event_longitude: 0, backazimuth_deg })
      .map((row, s) => ({
        ...row,
        residual_s: row.residual_s + 0.1 * Math.sin(s * event_latitude),
      }));
  const cluster = Array.from({ length: 16 }, () => from(10, 125, 0.2));
  const picks = picksOf([...cluster, from(15, 140, 0), from(60, 360, -0.1)]);
  const [north, southeast] = fitDirections(picks, solveTerms(picks));
  assert.deepEqual([north.backazimuth_deg, southeast.backazimuth_deg], [15, 135]);
  assert.deepEqual([southeast.events, southeast.sources], [17, 2]);
  assertClose([north.residual_s, southeast.residual_s], [-0.1, 0.1], 0.02);
  assert.ok(southeast.uncertainty_s > 0.05);
});

Deno.test("residuals that tilt by 3 s with the source's direction give neighbours like terms", () => {
  const random = new Random(3);
  const sites = Array.from(
    { length: 49 },
    (_, s) => ({ latitude: s % 7, longitude: Math.floor(s / 7) }),
  );
  const events = Array.from({ length: 16 }, (_, e) => {
    const [side, source] = [e % 2 ? 1 : -1, { event_latitude: 5 * e, event_longitude: 0 }];
    return sites.flatMap((site, s) => {
      const late = 0.1 * site.longitude + side * (site.latitude - 3) + random.normal(0.1);
      return random.uniform(0, 1) < 0.6
        ? [pickRow(s, late, { ...site, ...source, uncertainty_s: 0.1 })]
        : [];
    });
  });
  const picks = picksOf(events);
  const { stations } = solveTerms(picks);
  assertClose([...stations], picks.stations.map(({ longitude }) => 0.1 * (longitude - 3)), 0.2);
});

Deno.test("a station that moves, or has two locations, gets a term for each", () => {
  const eventAt = (latitude, late) => [
    pickRow(0, late, { latitude, longitude: 0 }),
    ...["00", "10"].map((location, n) => pickRow(1, 0.3 * n, { location })),
  ];
  const picks = picksOf([eventAt(40, 0), eventAt(41, 0.6), eventAt(40, 0), eventAt(41, 0.6)]);
  const { stations } = solve([picks]).phases[0].terms;
  assertClose([...stations].map((term) => term - stations[0]), [0, 0, 0.3, 0.6], 1e-3);
});
