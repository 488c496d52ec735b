/** Where a sensor stands and where its channels point, by headers, names and the user's tables. */
import { abridged } from "../abridged.ts";
import { withoutUndefined } from "../defined.ts";
import { AimbatError, type Warn } from "../errors.ts";
import { anchorTime, type Headers, numberHeader } from "./headers.ts";
import { areIndependent, type Direction } from "./rotate.ts";
import {
  type Codes,
  codesOf,
  componentOf,
  type Seismogram,
  splitChannel,
  stationName,
} from "./trace.ts";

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

/** X and Y have none, since some makers point X north and others east. */
const NAMED_AZIMUTH_DEG: Record<string, number> = { N: 0, E: 90, 1: 0, 2: 90 };
/** The first and the second horizontal. Of a sensor that has several pairs, the first is used. */
const PAIRS = ["NE", "12", "XY"];
/** Past this, a direction is nearer to another axis than to the one that names it. */
export const HALF_WAY_DEG = 45;
/** The ground shakes both horizontals alike to within a few times, so one this much weaker is dead. */
const DEAD_RATIO = 30;

export const isHorizontal = ({ headers }: Seismogram): boolean =>
  /^[NE12XY]$/.test(componentOf(headers));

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
export function turned(stated: Direction, isSecond: boolean, by?: Orientation): Direction {
  if (!by) return stated;
  const mirror = by.isMirrored && isSecond ? 180 : 0;
  return { ...stated, azimuthDeg: stated.azimuthDeg + mirror + by.azimuthErrorDeg };
}

export const pointsDown = (headers: Headers): boolean =>
  componentOf(headers) === "Z" && (numberHeader(headers, "cmpinc") ?? 0) > 180 - HALF_WAY_DEG;

/** The records of each sensor: those whose codes differ only in the component. */
export function groupBySensor<T extends Seismogram>(seismograms: readonly T[]): T[][] {
  const sensorOf = ({ headers }: T): string => {
    const { network, station, location, channel } = codesOf(headers);
    return [network, station, location, splitChannel(channel).instrument].join(".");
  };
  return [...Map.groupBy(seismograms, sensorOf).values()];
}

/**
 * A sensor's first and second horizontal, each with the direction in which it is stated to point.
 * Where CMPAZ gives one axis twice, the names hold. Fails with the reason why there is no such pair.
 */
export function horizontalsOf(sensor: readonly Seismogram[]): (Seismogram & Direction)[] {
  const named = (letter: string): Seismogram[] =>
    sensor.filter(({ headers }) => componentOf(headers) === letter);
  const pair = PAIRS.map((letters) => [...letters].flatMap(named)).find(({ length }) => length > 1);
  if (!pair) throw new AimbatError("a horizontal is missing.");
  if (pair.length > 2) throw new AimbatError("there are several records of one horizontal.");
  const activities = pair.map(({ samples }) => meanStep(samples));
  if (Math.max(...activities) > DEAD_RATIO * Math.min(...activities)) {
    throw new AimbatError("a horizontal is dead.");
  }
  const byName = pair.map(({ headers }) => NAMED_AZIMUTH_DEG[componentOf(headers)]);
  const byHeader = pair.map(({ headers }, i) => numberHeader(headers, "cmpaz") ?? byName[i]);
  for (const azimuths of [byHeader, byName]) {
    const axes = pair.map((record, i) => ({ ...record, azimuthDeg: azimuths[i], dipDeg: 0 }));
    if (azimuths.every(Number.isFinite) && areIndependent(axes)) return axes;
  }
  throw new AimbatError("the horizontals state no two azimuths (CMPAZ).");
}

/** The mean change from one sample to the next, which an offset, a drift or a spike hardly alters. */
function meanStep(samples: Float32Array): number {
  let total = 0;
  for (let i = 1; i < samples.length; i++) total += Math.abs(samples[i] - samples[i - 1]);
  return total / samples.length;
}

type SensorFacts = Omit<SensorEntry, keyof Codes | "start" | "end">;

/**
 * What a station's rows say of one channel at `time` (UTC ms). The row with more codes counts first,
 * and then the later one. A row gives only the place if it is for another channel, or if just one of
 * the two has a location. One for another location gives nothing, as that may stand elsewhere.
 */
export function factsFromRows(
  rows: readonly SensorEntry[],
  codes: Codes,
  time: number,
): SensorFacts | undefined {
  const fits = (row: SensorEntry, code: keyof Codes): boolean =>
    (row[code] ?? codes[code]).toUpperCase() === codes[code].toUpperCase();
  const isOwn = (row: SensorEntry): boolean => fits(row, "location") && fits(row, "channel");
  const merits = (row: SensorEntry): number[] => [
    Number(fits(row, "location")) + Number(isOwn(row)),
    [row.network, row.location, row.channel].filter((code) => code !== undefined).length,
    row.start ?? 0,
  ];
  const weakestFirst = rows.filter((row) =>
    (fits(row, "network") || !codes.network) &&
    (fits(row, "location") || !row.location || !codes.location) &&
    !(time < row.start!) && !(time >= row.end!)
  ).sort((a, b) => merits(a).map((merit, i) => merit - merits(b)[i]).find(Boolean) ?? 0);
  if (weakestFirst.length === 0) return undefined;
  const { component } = splitChannel(codes.channel);
  const facts = weakestFirst.map((row): SensorFacts => {
    const { latitude, longitude, elevationM, azimuthDeg = NaN, dipDeg } = row;
    if (!isOwn(row)) return { latitude, longitude, elevationM };
    if (row.channel) return row;
    // A row for a whole sensor gives the azimuth of N or 1, and the dip of Z.
    const turn = azimuthDeg + NAMED_AZIMUTH_DEG[component];
    return {
      ...row,
      azimuthDeg: Number.isNaN(turn) ? undefined : turn,
      dipDeg: component === "Z" ? dipDeg : undefined,
    };
  });
  return Object.assign({}, ...facts.map(withoutUndefined));
}

/** The records with the table's places, elevations and directions over their headers. */
export function withStations<T extends Seismogram>(
  records: readonly T[],
  entries: readonly SensorEntry[],
  warn: Warn,
): T[] {
  const byStation = Map.groupBy(entries, ({ station }) => station.toUpperCase());
  const absent = new Set<string>();
  const placed = records.map((record) => {
    const [codes, time] = [codesOf(record.headers), anchorTime(record.headers) ?? NaN];
    const facts = factsFromRows(byStation.get(codes.station.toUpperCase()) ?? [], codes, time);
    if (!facts) absent.add(sensorName(codes));
    const given = withoutUndefined({
      stla: facts?.latitude,
      stlo: facts?.longitude,
      stel: facts?.elevationM,
      cmpaz: facts?.azimuthDeg,
      cmpinc: facts?.dipDeg === undefined ? undefined : facts.dipDeg + 90,
    });
    return { ...record, headers: { ...record.headers, ...given } };
  });
  if (absent.size > 0) {
    const names = abridged([...absent]);
    warn(`the table of stations has no row for ${names} at this date, so the headers count.`);
  }
  return placed;
}

/** `NET.STA`, with `.LOC` where there is one. */
export const sensorName = (codes: Omit<Codes, "channel">): string =>
  [stationName(codes), codes.location].filter(Boolean).join(".");
