import { Random } from "../../../example/random.ts";
import { greatCircle } from "../../../src/earth/distance.ts";

/** The true term of a station, in seconds. */
export const termAt = (s) => 0.4 * Math.sin(s / 5);
export const dateOf = (e, days = 3) =>
  new Date(Date.UTC(2020, 0, 1) + e * days * 86400e3).toISOString();

const NO_TERMS = {
  term_s: null,
  term_uncertainty_s: null,
  tstar_term_s: null,
  log_amplitude_term: null,
};

/**
 * A study's rows with no waveforms behind them, and no terms in its tables. Every third event is an
 * aftershock. `change` gives other values for the row of an event and a station.
 */
export function madeUp({ stations = 20, events = 12, place, records, change } = {}) {
  const random = new Random(1);
  const places = Array.from({ length: stations }, (_, s) => ({
    network: "XX",
    station: `S${s}`,
    phase: "P",
    ...place?.(s) ?? { latitude: 40 + 4 * random.uniform(), longitude: 10 + 6 * random.uniform() },
  }));
  const arrivals = Array.from({ length: events }, (_, e) => {
    const source = e % 3 === 0
      ? { latitude: 38, longitude: 142 }
      : { latitude: 120 * random.uniform() - 60, longitude: 360 * random.uniform() - 180 };
    return places.flatMap((station, s) => {
      if (records && !records(e, s)) return [];
      const path = greatCircle(source, station);
      const uncertainty = 0.01 + 0.03 * random.uniform();
      return {
        ...station,
        event: `E${e}`,
        origin_utc: dateOf(e),
        event_latitude: source.latitude,
        event_longitude: source.longitude,
        event_depth_km: e * 37 % 600,
        distance_deg: path.distanceDeg,
        backazimuth_deg: path.backazimuthDeg,
        selected: true,
        polarity: 1,
        residual_s: e % 7 + termAt(s) + uncertainty * random.normal(),
        uncertainty_s: uncertainty,
        tstar_s: termAt(s) / 2,
        tstar_uncertainty_s: 0.02,
        amplitude_ratio: Math.exp(-termAt(s)),
        log_amplitude_uncertainty: 0.1,
        band_low_hz: 0.5,
        band_high_hz: 2,
        grade: "A",
        ...change?.(e, s),
      };
    });
  }).flat();
  const rows = places.map((station) => ({ ...station, ...NO_TERMS }));
  return {
    name: "made up",
    arrivals,
    events: [],
    stations: rows,
    directions: [],
    clocks: [],
    polarities: [],
  };
}
