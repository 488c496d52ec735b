/** A made-up catalogue of earthquakes, 40 to 85 degrees from the example's array. */
import type { Source } from "./kinds.ts";
import type { Random } from "./random.ts";

type Region = [name: string, latitude: number, longitude: number, depthKm: number];

const AFTERSHOCKS: Region = ["Kuril Islands", 46.5, 153, 40];
/** They take turns, so that each part of a rolling array sees several directions. */
const REGIONS: Region[] = [
  ["Northern Chile", -21.5, -68.5, 110],
  ["Tonga", -17.5, -174.5, 180],
  ["Mid-Atlantic Ridge", 24, -45.5, 10],
  ["Honshu", 37.5, 141.5, 50],
  ["Colombia", 6.8, -73.1, 150],
  ["Jan Mayen", 71.3, -8, 10],
];

const DAY_MS = 86400e3;
const START = Date.UTC(2020, 0, 1);
/** Days from one event to the next, and from one aftershock to the next. */
const [PAUSE_DAYS, AFTERSHOCK_DAYS] = [[20, 50], [0.5, 3]];
/** Degrees by which the epicentres of a region scatter, and those of the aftershocks. */
const [REGION_DEG, AFTERSHOCK_DEG] = [1.5, 0.15];

/** In order of date. A run of `aftershocks` begins after a third of the other events. */
export function catalogue(
  count: number,
  aftershocks: number,
  random: Random,
): (Source & { region: string })[] {
  const first = Math.floor((count - aftershocks) / 3);
  let [origin, turn] = [START, 0];
  return Array.from({ length: count }, (_, i) => {
    const repeats = i >= first && i < first + aftershocks;
    const [region, latitude, longitude, depthKm] = repeats
      ? AFTERSHOCKS
      : REGIONS[turn++ % REGIONS.length];
    const near = (degrees: number): number =>
      Number((degrees + random.normal(repeats ? AFTERSHOCK_DEG : REGION_DEG)).toFixed(3));
    origin += Math.round(
      DAY_MS * random.uniform(...repeats && i > first ? AFTERSHOCK_DAYS : PAUSE_DAYS),
    );
    const magnitude = Number(random.uniform(5.8, 6.8).toFixed(1));
    return {
      region,
      latitude: near(latitude),
      longitude: near(longitude),
      depthKm,
      magnitude,
      origin,
    };
  });
}
