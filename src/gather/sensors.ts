/** Where a sensor stands and where its channels point, by headers, names and the user's tables. */
import { abridged } from "../abridged.ts";
import { withoutUndefined } from "../defined.ts";
import type { Warn } from "../errors.ts";
import { anchorTime, type Headers, numberHeader } from "./headers.ts";
import { areIndependent, type Direction } from "./rotate.ts";
import { type Codes, codesOf, componentOf, type Seismogram, stationName } from "./trace.ts";

/** A row of a table of stations. A code or a date that it lacks matches any. */
export interface SensorEntry {
  network?: string;
  station: string;
  location?: string;
  channel?: string;
  /** UTC ms. */
  start?: number;
  end?: number;
  latitude?: number;
  longitude?: number;
  elevationM?: number;
  azimuthDeg?: number;
  dipDeg?: number;
  /** Counts for one of `inputUnits`, such as M/S. */
  sensitivity?: number;
  inputUnits?: string;
}

/** How a sensor is turned. An empty network matches any. */
export interface Orientation {
  network: string;
  station: string;
  location: string;
  /** True less stated, clockwise. */
  azimuthErrorDeg: number;
  /** Whether the second horizontal, E or 2, points the other way. That is undone before the turn. */
  isMirrored: boolean;
}

export const UP: Direction = { azimuthDeg: 0, dipDeg: -90 };

const NAMED_AZIMUTH_DEG: Record<string, number> = { N: 0, E: 90, 1: 0, 2: 90 };
/** Past this, a direction is nearer to another axis than to the one that names it. */
const HALF_WAY_DEG = 45;

export const isHorizontal = (headers: Headers): boolean => /^[NE12]$/.test(componentOf(headers));
export const isSecondHorizontal = (channel: string): boolean => /[E2]$/i.test(channel);

/** The row for this sensor, or else the station's row that has no location. */
export function azimuthErrorOf(
  orientations: readonly Orientation[],
  { network, station, location }: Omit<Codes, "channel">,
): Orientation | undefined {
  const rows = orientations.filter((row) =>
    row.station === station.toUpperCase() && (!row.network || row.network === network.toUpperCase())
  );
  return rows.find((row) => row.location === location) ?? rows.find((row) => !row.location);
}

/** Where a horizontal channel truly points. */
export function turned(stated: Direction, channel: string, by?: Orientation): Direction {
  if (!by) return stated;
  const mirror = by.isMirrored && isSecondHorizontal(channel) ? 180 : 0;
  return { ...stated, azimuthDeg: stated.azimuthDeg + mirror + by.azimuthErrorDeg };
}

export const pointsDown = (headers: Headers): boolean =>
  componentOf(headers) === "Z" && (numberHeader(headers, "cmpinc") ?? 0) > 180 - HALF_WAY_DEG;

/**
 * Where a channel Z, N, E, 1 or 2 is stated to point. Its name says whether it is vertical, since
 * many writers put SEED's dip into CMPINC.
 */
export function directionOf(headers: Headers): Direction | undefined {
  const letter = componentOf(headers);
  if (letter === "Z") return pointsDown(headers) ? { azimuthDeg: 0, dipDeg: 90 } : UP;
  const azimuthDeg = numberHeader(headers, "cmpaz") ?? NAMED_AZIMUTH_DEG[letter];
  return isHorizontal(headers) ? { azimuthDeg, dipDeg: 0 } : undefined;
}

/** Two horizontals' directions. Where the headers give one axis twice, the names hold. */
export function directionsOfPair(pair: readonly Headers[]): Direction[] | undefined {
  const named = pair.map(({ kcmpnm }) => ({ kcmpnm }));
  return [pair, named].map((all) => all.flatMap((headers) => directionOf(headers) ?? []))
    .find((directions) => directions.length === 2 && areIndependent(directions));
}

/** The records of each sensor: those whose codes differ only in the channel's last letter. */
export function groupBySensor<T extends Seismogram>(seismograms: readonly T[]): T[][] {
  const sensorOf = ({ headers }: T): string => {
    const { network, station, location, channel } = codesOf(headers);
    return [network, station, location, channel.slice(0, -1)].join(".");
  };
  return [...Map.groupBy(seismograms, sensorOf).values()];
}

/**
 * The records with the table's places, elevations and directions over their headers. A row for
 * another channel of the sensor gives only the place.
 */
export function withStations<T extends Seismogram>(
  records: readonly T[],
  entries: readonly SensorEntry[],
  warn: Warn,
): T[] {
  const byStation = Map.groupBy(entries, ({ station }) => station.toUpperCase());
  const absent = new Set<string>();
  const placed = records.map((record) => {
    const [codes, time] = [codesOf(record.headers), anchorTime(record.headers) ?? NaN];
    const agrees = (entry: SensorEntry, code: keyof Codes): boolean =>
      (entry[code] ?? codes[code]).toUpperCase() === codes[code].toUpperCase();
    const rows = (byStation.get(codes.station.toUpperCase()) ?? []).filter((entry) =>
      (!codes.network || agrees(entry, "network")) && !(time < entry.start!) && !(time > entry.end!)
    );
    const ofSensor = rows.filter((entry) => agrees(entry, "location"));
    const own = ofSensor.findLast((entry) => entry.channel && agrees(entry, "channel"));
    const place = own ?? ofSensor.at(-1) ?? rows.at(-1);
    if (!place) absent.add(stationName(codes));
    const given = withoutUndefined({
      stla: place?.latitude,
      stlo: place?.longitude,
      stel: place?.elevationM,
      cmpaz: own?.azimuthDeg ?? azimuthByStation(ofSensor, record.headers),
      cmpinc: own?.dipDeg === undefined ? undefined : own.dipDeg + 90,
    });
    return { ...record, headers: { ...record.headers, ...given } };
  });
  if (absent.size > 0) {
    warn(
      `the table of stations has no row for ${
        abridged([...absent])
      } at this date, so the headers count.`,
    );
  }
  return placed;
}

/** An azimuth in a row with no channel is that of N or 1. */
function azimuthByStation(rows: readonly SensorEntry[], headers: Headers): number | undefined {
  const azimuthDeg = rows.findLast(({ channel }) => !channel)?.azimuthDeg;
  return azimuthDeg !== undefined && isHorizontal(headers)
    ? azimuthDeg + NAMED_AZIMUTH_DEG[componentOf(headers)]
    : undefined;
}
