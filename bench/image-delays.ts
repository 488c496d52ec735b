/** Made-up residuals. The rays here share no code with the inversion: Snell's law in a flattened Earth. */
import { ARRIVAL_COLUMNS } from "../src/formats/tables/arrivals-csv.ts";
import { Random } from "../example/random.ts";
import { formatTable } from "../src/formats/tables/columns.ts";
import type { Arrival } from "../src/measurement/table/arrivals.ts";

type Anomaly = (eastKm: number, northKm: number, depthKm: number) => number;

const KM_PER_DEG = 111.19, RADIUS_KM = 6371, RAD = Math.PI / 180;
const velocityAt = (z: number): number =>
  z < 20 ? 5.8 : z < 35 ? 6.5 : z < 120 ? 8.04 : 8.05 + (z - 120) / 300;

/** Seconds by which `percentAt(eastKm, northKm, depthKm)` delays a ray to a station. */
function delayOf(
  percentAt: Anomaly,
  [east, north]: number[],
  backazimuth: number,
  slowness: number,
): number {
  const STEP_KM = 2;
  let [offset, delay] = [0, 0];
  for (let z = STEP_KM / 2; z < 400; z += STEP_KM) {
    const stretch = RADIUS_KM / (RADIUS_KM - z);
    const angle = Math.asin(slowness / KM_PER_DEG * velocityAt(z) * stretch);
    const step = STEP_KM * Math.tan(angle) * stretch;
    const out = (offset += step) - step / 2;
    const percent = percentAt(
      east + out * Math.sin(backazimuth * RAD),
      north + out * Math.cos(backazimuth * RAD),
      z,
    );
    delay += STEP_KM / Math.cos(angle) / velocityAt(z) * (1 / (1 + percent / 100) - 1);
  }
  return delay;
}

/** A slow ball of 4%, 80 km across. */
export const BODY = { east: 20, north: -10, depth: 80, radius: 40 };
export const slowBody: Anomaly = (east, north, depth) =>
  Math.hypot(east - BODY.east, north - BODY.north, depth - BODY.depth) < BODY.radius ? -4 : 0;

/** Rows of arrivals on a square array around a place on the equator. */
export function madeUpRows(
  {
    side = 11,
    spacingKm = 20,
    events = 20,
    longitude = 30,
    noiseS = 0.02,
    percentAt = slowBody,
    sourceOf = (e: number): number => e,
  } = {},
): Arrival[] {
  const random = new Random(7);
  return Array.from({ length: events }, (_, e) => {
    const source = sourceOf(e);
    const [backazimuth, slowness] = [
      source * 137.5 % 360,
      4.6 + 4 * (source * 0.618 % 1 + source / 97) % 4,
    ];
    const level = random.normal();
    return Array.from({ length: side * side }, (_, s) => {
      const place = [s % side, Math.floor(s / side)].map((n) => (n - (side - 1) / 2) * spacingKm);
      return {
        event: `E${String(e).padStart(3, "0")}`,
        phase: "P",
        network: "XX",
        station: `S${s}`,
        ...{
          location: "",
          channel: "BHZ",
          file: "",
          recipe_id: "",
          polarity: 1,
          selected: true,
          grade: "A",
        },
        origin_utc: new Date(Date.UTC(2020, 0, e + 1)).toISOString(),
        event_latitude: 3 * (source % 50) - 75,
        event_longitude: 10 * Math.floor(source / 50),
        latitude: place[1] / KM_PER_DEG,
        longitude: (longitude + place[0] / KM_PER_DEG + 180) % 360 - 180,
        distance_deg: 60,
        backazimuth_deg: backazimuth,
        slowness_s_per_deg: slowness,
        residual_s: level + delayOf(percentAt, place, backazimuth, slowness) +
          noiseS * random.normal(),
        uncertainty_s: noiseS,
      } as Arrival;
    });
  }).flat();
}

export function writeRows(path: string, rows: Arrival[]): string {
  Deno.writeTextFileSync(path, formatTable(ARRIVAL_COLUMNS, rows));
  return path;
}

/** A node's km east and north of the array's middle. */
export const offsetOf = (
  node: { latitude: number; longitude: number },
  longitude = 30,
): number[] => [(node.longitude - longitude) * KM_PER_DEG, node.latitude * KM_PER_DEG];
