/** The joint solution of a million picks, and its errors, against the time to gather the picks. */
import { rms } from "../src/signal/vectors.ts";
import { fitDirections } from "../src/study/model/directions.ts";
import { solveTerms } from "../src/study/model/terms.ts";
import { Picks } from "../src/study/model/picks.ts";
import { Random } from "../example/random.ts";

const EVENTS = 2500;
const STANDING = 400;

function timed<T>(label: string, work: () => T): T {
  const start = performance.now();
  const result = work();
  console.log(`  ${label.padEnd(10)} ${((performance.now() - start) / 1000).toFixed(2)} s`);
  return result;
}

for (const stations of [STANDING, 5 * STANDING]) {
  console.log(`${EVENTS} events, each at ${STANDING} of ${stations} stations, 2% of picks wrong`);
  const random = new Random(1);
  const truth = (s: number): number => 2 * (s + 0.5) / stations - 1;
  const picks = new Picks("P");
  timed("picks", () => {
    for (let e = 0; e < EVENTS; e++) {
      const first = Math.round(e / (EVENTS - 1) * (stations - STANDING));
      const [level, azimuth] = [random.normal(2), random.uniform(0, 360)];
      const rows = Array.from({ length: STANDING }, (_, i) => ({
        phase: "P",
        network: "XX",
        location: "",
        station: `S${first + i}`,
        origin_utc: null,
        event_latitude: random.uniform(-30, 30),
        event_longitude: azimuth / 6,
        latitude: null,
        longitude: null,
        backazimuth_deg: azimuth,
        selected: true,
        polarity: 1 as const,
        prediction: "iasp91",
        residual_s: level + truth(first + i) + random.normal(0.03) + +(random.uniform(0, 1) < 0.02),
        uncertainty_s: 0.03,
        elevation_correction_s: null,
        ellipticity_correction_s: null,
        station_correction_s: null,
        dominant_period_s: null,
        tstar_s: null,
        tstar_uncertainty_s: null,
        amplitude_ratio: null,
        log_amplitude_uncertainty: null,
        attenuation_reason: null,
      }));
      picks.add(`E${e}`, [{ band: "", rows }]);
    }
  });
  const terms = timed("terms", () => solveTerms(picks));
  const errors = timed("errors", terms.errors);
  timed("directions", () => fitDirections(picks, terms));
  const off = rms(terms.stations.map((term, s) => term - truth(s)));
  console.log(`  terms are off by ${off.toFixed(4)} s rms, and state ${rms(errors).toFixed(4)} s`);
}
