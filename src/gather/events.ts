/** Tells events apart by the headers of their records. */
import { compareText } from "./gather.ts";
import { type Headers, numberHeader, referenceTime, textHeader } from "./headers.ts";
import { countKnownFacts, nameAfter, type Quake, quakeOf, sameQuake } from "./quake.ts";

export interface EventGroup<T> {
  name: string;
  quake: Quake;
  /** The first record's reference time and start, in milliseconds. */
  reference?: number;
  start?: number;
  /** Its one station, until a second is found. */
  onlyStation?: string;
  members: T[];
}

/** Without an origin time, records that start this far apart are of different events. */
const HOURS_APART_MS = 3 * 3_600_000;

/** One station's records are no event on an array. Mostly their headers are at fault. */
export const isStray = ({ onlyStation }: EventGroup<unknown>): boolean => Boolean(onlyStation);

/**
 * In the order of their names. No headers are kept, so `records` may be read one by one. With the
 * `origin` "reference", time 0 is the origin of a record that has no O.
 */
export function groupByEvent<T>(
  records: Iterable<readonly [Headers, T]>,
  origin?: string | null,
): EventGroup<T>[] {
  const groups: EventGroup<T>[] = [];
  for (const [headers, member] of records) {
    const quake = quakeOf(origin === "reference" ? { ...headers, o: headers.o ?? 0 } : headers);
    const reference = referenceTime(headers);
    const start = reference && reference + 1000 * (numberHeader(headers, "b") ?? 0);
    const station = textHeader(headers, "kstnm");
    const group = groups.find((other) =>
      sameQuake(other.quake, quake) &&
      (quake.origin !== undefined && other.quake.origin !== undefined ||
        // One reference time and one epicentre are one event, whatever a wrong B says.
        reference === other.reference && quake.latitude !== undefined ||
        !(Math.abs((other.start ?? NaN) - (start ?? NaN)) > HOURS_APART_MS))
    );
    const name = quake.origin === undefined && reference ? nameAfter(reference) : quake.name;
    if (!group) {
      groups.push({ name, quake, reference, start, onlyStation: station, members: [member] });
      continue;
    }
    group.members.push(member);
    if (station !== group.onlyStation) group.onlyStation = undefined;
    if (countKnownFacts(quake) > countKnownFacts(group.quake)) {
      Object.assign(group, { name, quake });
    }
  }
  for (const twins of Map.groupBy(groups, (group) => group.name).values()) {
    if (twins.length === 1) continue;
    const byPlace = new Set(twins.map(({ quake }) => placeOf(quake))).size === twins.length;
    for (const group of twins) {
      group.name += `_${byPlace ? placeOf(group.quake) : nameAfter(group.start ?? 0)}`;
    }
  }
  return groups.sort((a, b) => compareText(a.name, b.name));
}

export function placeOf({ latitude, longitude }: Quake): string {
  return latitude === undefined ? "" : `${latitude.toFixed(1)},${longitude?.toFixed(1)}`;
}
