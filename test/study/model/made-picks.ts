import { Random } from "../../../example/random.ts";
import { Picks } from "../../../src/study/model/picks.ts";

/** A row of arrivals.csv, with what the joint solution reads. */
export const pickRow = (station, residual_s, more = {}) => ({
  ...{ phase: "P", network: "XX", station: `S${station}`, selected: true, polarity: 1 },
  ...{ origin_utc: null, event_latitude: null, event_longitude: null, backazimuth_deg: null },
  ...{ latitude: null, longitude: null, residual_s, uncertainty_s: 0.02, ...more },
});

/** Picks from lists of rows, a list for each event. */
export function picksOf(events) {
  const picks = new Picks("P");
  for (const rows of events) picks.add(`E${picks.events.length}`, [{ band: "", rows }]);
  return picks;
}

/**
 * `standing` stations at a time roll over a gradient of 2 s. A share `wrong` of the picks is a cycle
 * off. `path` is the deviation of the delay that a source has at a station, and `aftershocks` the
 * share of the events that come from one source. `truth` has the order of the picks' stations.
 */
export function rollingArray(options = {}) {
  const { seed = 1, stations = 120, standing = 30, events = 200 } = options;
  const { wrong = 0, path = 0, aftershocks = 0, understated = 1 } = options;
  const random = new Random(seed);
  const terms = Array.from({ length: stations }, (_, s) => 2 * s / stations + random.normal(0.1));
  const shared = terms.map(() => random.normal(path));
  const picks = picksOf(
    Array(events).keys().map((e) => {
      const first = Math.round(e / (events - 1) * (stations + standing - 20)) - standing + 10;
      const [level, isAftershock] = [random.normal(2), random.uniform(0, 1) < aftershocks];
      const place = isAftershock ? { event_latitude: 8, event_longitude: 126 } : {};
      return terms.flatMap((term, s) => {
        if (s < first || s >= first + standing) return [];
        const uncertainty_s = random.uniform(0.01, 0.05);
        const error = random.normal(understated * uncertainty_s) +
          (isAftershock ? shared[s] : random.normal(path)) + (random.uniform(0, 1) < wrong ? 1 : 0);
        return [pickRow(s, level + term + error, { uncertainty_s, ...place })];
      });
    }),
  );
  const middle = terms.reduce((a, b) => a + b) / stations;
  return { picks, truth: picks.stations.map(({ station }) => terms[+station.slice(1)] - middle) };
}
