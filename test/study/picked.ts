/** Picks with known delays, for the joint solution, without waveforms. */
import { Random } from "../../example/random.ts";
import { Picks } from "../../src/study/model/picks.ts";

export const dayOf = (day) => new Date(Date.UTC(2020, 0, 1 + day)).toISOString();

/**
 * Stations S0, S1, … on a grid, and an event every ten days from each of `backazimuths`. Events with
 * the same back-azimuth are one source. `delay(s, e)` and `polarity(s, e)` plant faults.
 */
export function picked(backazimuths, options = {}) {
  const { seed = 1, stations = 20, phase = "P", noise = 0.02, path = 0.03 } = options;
  const { delay = () => 0, polarity = () => 1, present = () => true } = options;
  const [random, picks] = [new Random(seed), new Picks(phase)];
  const terms = Array.from({ length: stations }, () => random.normal(options.relief ?? 0.3));
  backazimuths.forEach((backazimuth_deg, e) => {
    const [late, tilt] = [random.normal(1), random.normal(0.03)];
    const rows = terms.map((term, s) => ({
      phase,
      network: "XX",
      station: `S${s}`,
      origin_utc: dayOf(10 * e),
      event_latitude: 60 * Math.cos(backazimuth_deg * Math.PI / 180),
      event_longitude: 100 * Math.sin(backazimuth_deg * Math.PI / 180),
      latitude: Math.floor(s / 5) / 2,
      longitude: s % 5 / 2,
      backazimuth_deg,
      selected: present(s, e),
      polarity: polarity(s, e),
      prediction: "iasp91",
      residual_s: late + tilt * (s % 5) + term + delay(s, e) + random.normal(noise) +
        new Random(seed, 1000 * (s + 1) + backazimuth_deg).normal(path),
      uncertainty_s: noise,
    }));
    picks.add(`event${e}`, [{ band: "", rows }]);
  });
  return picks;
}
