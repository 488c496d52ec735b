/** One component of an event's records: as stored, or rotated from the horizontals. */
import { abridged } from "../abridged.ts";
import { AimbatError, type Warn } from "../errors.ts";
import { message, option, withOption } from "../remedies.ts";
import { changed, type Headers, numberHeader, referenceTime, textHeader } from "./headers.ts";
import { fullestQuake, type Quake } from "./quake.ts";
import { combine, rotationWeights } from "./rotate.ts";
import {
  azimuthErrorOf,
  directionsOfPair,
  groupBySensor,
  isHorizontal,
  type Orientation,
  turned,
} from "./sensors.ts";
import {
  codesOf,
  componentOf,
  endOf,
  geometryOf,
  intendedInterval,
  type Seismogram,
  stationName,
  type Waveform,
} from "./trace.ts";

/** Clockwise from the backazimuth. R points away from the source, and T to its right. */
const FROM_BACKAZIMUTH_DEG: Record<string, number> = { R: 180, T: 270 };

export const componentsOf = (records: readonly Seismogram[]): string[] =>
  [...new Set(records.map(({ headers }) => componentOf(headers)))].filter(Boolean).sort();

/** The records that have this last letter. Without one, all, unless they mix components. */
export function storedComponent<T extends Seismogram>(records: readonly T[], letter?: string): T[] {
  const named = componentsOf(records);
  if (letter === undefined && named.length <= 1) return [...records];
  const groups = Map.groupBy(records, ({ headers }) => componentOf(headers));
  const found = letter === undefined ? undefined : groups.get(letter.slice(-1).toUpperCase());
  if (found) return found;
  const list = named.map((name) => `${name} (${groups.get(name)!.length} traces)`).join(", ");
  const problem = letter === undefined
    ? `the input mixes components: ${list}.`
    : `no trace has component "${letter}". The input holds: ${list || "no channel names"}.`;
  throw new AimbatError(message`${problem}\nChoose one ${withOption("component", "LETTER")}.`);
}

/**
 * The records, and R or T for each sensor that has only two horizontals. A sensor that cannot be
 * rotated is named. With `phase`, a rotated trace keeps T0 only if that is labelled so.
 */
export function withRotated(
  records: readonly Seismogram[],
  component: string,
  { orientations = [], phase }: { orientations?: readonly Orientation[]; phase?: string },
  warn: Warn,
): readonly Seismogram[] {
  const letter = component.slice(-1).toUpperCase();
  if (!(letter in FROM_BACKAZIMUTH_DEG)) return records;
  const quake = fullestQuake(records);
  const made: Seismogram[] = [];
  const failures: { name: string; cause: string }[] = [];
  const unoriented: string[] = [];
  for (const sensor of groupBySensor(records)) {
    const pair = sensor.filter(({ headers }) => isHorizontal(headers));
    if (pair.length === 0 || componentsOf(sensor).includes(letter)) continue;
    const codes = codesOf(pair[0].headers);
    const [name, turn] = [stationName(codes), azimuthErrorOf(orientations, codes)];
    const result = rotated(pair, letter, quake, turn);
    if (typeof result === "string") failures.push({ name, cause: result });
    else {
      const isStale = phase !== undefined && textHeader(result.headers, "kt0") !== phase;
      const headers = isStale ? changed(result.headers, { t0: null, kt0: null }) : result.headers;
      made.push({ ...result, headers });
      if (!turn && pair.every(({ headers }) => hasPlaceholderAzimuth(headers))) {
        unoriented.push(name);
      }
    }
  }
  for (const [cause, alike] of Map.groupBy(failures, ({ cause }) => cause)) {
    warn(`${abridged(alike.map(({ name }) => name))} cannot be rotated to ${letter}: ${cause}.`);
  }
  if (unoriented.length > 0) {
    warn(
      message`${
        abridged(unoriented)
      } may be unoriented: channels 1 and 2 are listed at exactly 0 and 90 degrees, or not at all. On a turned sensor, S can be tenths of a second off.
Find the true azimuths with orient, and give them as ${option("orientations")}.`,
    );
  }
  return [...records, ...made];
}

/** SEED names a channel 1 or 2 because it does not point north or east. */
function hasPlaceholderAzimuth(headers: Headers): boolean {
  const placeholder = { 1: 0, 2: 90 }[componentOf(headers)];
  return placeholder !== undefined &&
    (numberHeader(headers, "cmpaz") ?? placeholder) === placeholder;
}

/** The rotated record, on the first one's clock, or the reason why there is none. */
function rotated(
  pair: readonly Seismogram[],
  letter: string,
  quake: Quake,
  turn?: Orientation,
): Seismogram | string {
  if (pair.length < 2) return "a horizontal is missing";
  if (pair.length > 2) return "there are more than two horizontal records";
  const { file, headers } = pair[0];
  const { backazimuthDeg } = geometryOf(headers, quake);
  if (backazimuthDeg === undefined) return "the place of the station or the event is missing";
  const axes = directionsOfPair(pair.map(({ headers }) => headers))
    ?.map((stated, i) => turned(stated, codesOf(pair[i].headers).channel, turn));
  const azimuthDeg = (backazimuthDeg + FROM_BACKAZIMUTH_DEG[letter]) % 360;
  const weights = axes && rotationWeights({ azimuthDeg, dipDeg: 0 }, axes);
  if (!weights) return "CMPAZ gives both horizontals one direction";
  const parts = pair.map((record) => onClockOf(headers, record));
  if (
    Math.max(...parts.map(({ begin }) => begin)) + parts[0].delta >= Math.min(...parts.map(endOf))
  ) {
    return "the horizontals do not overlap in time";
  }
  const { samples, begin } = combine(parts, weights, [Infinity, Infinity]);
  const { channel } = codesOf(headers);
  const kcmpnm = channel.slice(0, -1) + letter;
  const at = file.toUpperCase().lastIndexOf(channel.toUpperCase());
  return {
    file: at < 0
      ? `${file}.${letter}`
      : file.slice(0, at) + kcmpnm + file.slice(at + channel.length),
    headers: { ...headers, kcmpnm, cmpaz: azimuthDeg, cmpinc: 90, b: begin, npts: samples.length },
    samples,
  };
}

function onClockOf(clock: Headers, { headers, samples }: Seismogram): Waveform {
  const offsetS = (referenceTime(headers)! - referenceTime(clock)!) / 1000 || 0;
  const delta = intendedInterval(numberHeader(headers, "delta")!);
  return { samples, delta, begin: offsetS + (numberHeader(headers, "b") ?? 0) };
}
