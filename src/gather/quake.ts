import { type Headers, numberHeader, referenceTime, textHeader } from "./headers.ts";
import { greatCircle, type Place } from "../earth/distance.ts";

/** The earthquake, as far as the headers tell. */
export interface Quake {
  /** `YYYYMMDD.HHMMSScc` after the origin, else the header KEVNM, else `unknown`. */
  name: string;
  /** Milliseconds since 1970, UTC. */
  origin?: number;
  latitude?: number;
  longitude?: number;
  depthKm?: number;
  magnitude?: number;
}

/** Thousands of traces in a row ask for one name. */
let lastNamed: { origin: number; name: string } | undefined;

export function quakeOf(headers: Headers): Quake {
  const reference = referenceTime(headers), o = numberHeader(headers, "o");
  const known = reference !== undefined && o !== undefined && Math.abs(o) < 1e9;
  const origin = known ? Math.round(reference + o * 1000) : undefined;
  const depth = numberHeader(headers, "evdp");
  return {
    name: origin === undefined ? textHeader(headers, "kevnm") || "unknown" : nameAfter(origin),
    origin,
    latitude: numberHeader(headers, "evla"),
    longitude: numberHeader(headers, "evlo"),
    // Older files give metres. No earthquake is deeper than 1,000 km.
    depthKm: depth !== undefined && depth > 1000 ? depth / 1000 : depth,
    magnitude: numberHeader(headers, "mag"),
  };
}

export function nameAfter(origin: number): string {
  if (lastNamed?.origin !== origin) {
    const digits = new Date(origin).toISOString().replace(/\D/g, "");
    lastNamed = { origin, name: `${digits.slice(0, 8)}.${digits.slice(8, 16)}` };
  }
  return lastNamed.name;
}

/** Whether two sets of headers can be of one earthquake, allowing for catalogues that differ. */
export function sameQuake(a: Quake, b: Quake): boolean {
  const apart = (x?: number, y?: number): number =>
    x === undefined || y === undefined ? 0 : Math.abs(x - y);
  const longitudes = apart(a.longitude, b.longitude) % 360;
  return apart(a.origin, b.origin) < 2000 && apart(a.latitude, b.latitude) < 0.2 &&
    Math.min(longitudes, 360 - longitudes) < 0.2;
}

/** The earthquake as the record that knows most about it gives it. */
export const fullestQuake = (records: readonly { headers: Headers }[]): Quake =>
  records.map(({ headers }) => quakeOf(headers))
    .reduce((best, next) => countKnownFacts(next) > countKnownFacts(best) ? next : best);

/** How many of the quake's facts are known. */
export function countKnownFacts(quake: Quake): number {
  let count = 0;
  for (const fact in quake) if (quake[fact as keyof Quake] !== undefined) count++;
  return count;
}

/** `time` is the origin's, in milliseconds. */
type Source = Place & { time: number };

/** Two catalogues' origins of one large earthquake are seldom further apart than this. */
export const ONE_QUAKE = { seconds: 10, degrees: 1 };

export function mayBeOneQuake(a: Source, b: Source): boolean {
  return Math.abs(a.time - b.time) <= 1000 * ONE_QUAKE.seconds &&
    greatCircle(a, b).distanceDeg <= ONE_QUAKE.degrees;
}
