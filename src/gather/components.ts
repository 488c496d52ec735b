/** One component of an event's records: as stored, or rotated from the horizontals. */
import { abridged, namesByCause } from "../abridged.ts";
import { AimbatError, attempt, type Warn } from "../errors.ts";
import { byFrontEnd, joinMessages, type Message, message, withOption } from "../remedies.ts";
import { changed, type Headers, numberHeader, referenceTime, textHeader } from "./headers.ts";
import { fullestQuake, type Quake } from "./quake.ts";
import { combine, type Direction, rotationWeights } from "./rotate.ts";
import {
  azimuthErrorOf,
  groupBySensor,
  horizontalsOf,
  isHorizontal,
  type Orientation,
  sensorName,
  turned,
} from "./sensors.ts";
import {
  codesOf,
  componentOf,
  endOf,
  geometryOf,
  intendedInterval,
  type Seismogram,
  splitChannel,
  type Waveform,
} from "./trace.ts";

/** Clockwise from the backazimuth. R points away from the source, and T to its right. */
export const FROM_BACKAZIMUTH_DEG: Record<string, number> = { R: 180, T: 270 };

export const componentsOf = (records: readonly Seismogram[]): string[] =>
  [...new Set(records.map(({ headers }) => componentOf(headers)))].filter(Boolean).sort();

/** The records of this component. Without one, all, unless they mix components. */
export function storedComponent<T extends Seismogram>(records: readonly T[], letter?: string): T[] {
  const named = componentsOf(records);
  if (letter === undefined && named.length <= 1) return [...records];
  const groups = Map.groupBy(records, ({ headers }) => componentOf(headers));
  const found = letter === undefined ? undefined : groups.get(splitChannel(letter).component);
  if (found) return found;
  const list = named.map((name) => `${name} (${groups.get(name)!.length} traces)`).join(", ");
  const problem = letter === undefined
    ? `the input mixes components: ${list}.`
    : `no trace has component "${letter}". The input holds: ${list || "no channel names"}.`;
  throw new AimbatError(message`${problem}\nChoose one ${withOption("component", "LETTER")}.`);
}

/**
 * The records of one component. R or T is rotated from the horizontals where a sensor lacks it, or
 * where `orientations` turns the sensor. With `phase`, a rotated trace keeps T0 only if that is
 * labelled so.
 */
export function takeComponent(
  records: readonly Seismogram[],
  component: string | undefined,
  { orientations = [], phase }: { orientations?: readonly Orientation[]; phase?: string },
  warn: Warn,
): Seismogram[] {
  const letter = component === undefined
    ? componentsOf(records).join()
    : splitChannel(component).component;
  if (!(letter in FROM_BACKAZIMUTH_DEG)) return storedComponent(records, component);
  const quake = fullestQuake(records);
  const replaced = new Set<Seismogram>();
  const made: Seismogram[] = [];
  const failures: { name: string; cause: Message }[] = [];
  const [unoriented, unturned]: string[][] = [[], []];
  for (const sensor of groupBySensor(records)) {
    const codes = codesOf(sensor[0].headers);
    const [name, turn] = [sensorName(codes), azimuthErrorOf(orientations, codes)];
    const stored = sensor.filter(({ headers }) => componentOf(headers) === letter);
    const rotates = sensor.some(isHorizontal) && (stored.length === 0 || turn);
    const isListed = orientations.some(({ station }) => station === codes.station.toUpperCase());
    if (isListed && (rotates ? !turn : stored.length > 0)) unturned.push(name);
    if (!rotates) continue;
    stored.forEach((record) => replaced.add(record));
    const result = attempt(() => rotate(horizontalsOf(sensor), letter, quake, turn, phase));
    if (result instanceof AimbatError) failures.push({ name, cause: result.parts });
    else {
      made.push(result);
      const isPlaceholder = sensor.filter(isHorizontal).every(hasPlaceholderAzimuth);
      if (isPlaceholder && !turn) unoriented.push(name);
    }
  }
  const problems = namesByCause(failures)
    .map(([names, cause]) => message`${names} cannot be rotated to ${letter}: ${cause}`);
  const all = [...records.filter((record) => !replaced.has(record)), ...made];
  if (problems.length > 0 && !componentsOf(all).includes(letter)) {
    throw new AimbatError(joinMessages(problems, "\n"));
  }
  problems.forEach((problem) => warn(problem));
  if (unturned.length > 0) {
    warn(
      `the table of orientations does not turn ${abridged(unturned)}.\n` +
        "That takes both horizontals, and a row with the same network and location.",
    );
  }
  if (unoriented.length > 0) warn(describeUnoriented(unoriented));
  return storedComponent(all, component);
}

export function describeUnoriented(sensors: readonly string[]): Message {
  const problem =
    `${abridged(sensors)} may be unoriented: channels 1 and 2 are listed at exactly ` +
    "0 and 90 degrees, or not at all. On a turned sensor, S can be tenths of a second off.";
  const orient = byFrontEnd({ command: "aimbat orient", library: "`orient`" });
  const give = withOption("orientations", "FILE");
  return message`${problem}\nFind the true azimuths with ${orient}, and give its table ${give}.`;
}

/** SEED names a channel 1 or 2 because it does not point north or east. */
function hasPlaceholderAzimuth({ headers }: Seismogram): boolean {
  const placeholder = { 1: 0, 2: 90 }[componentOf(headers)];
  return placeholder !== undefined &&
    (numberHeader(headers, "cmpaz") ?? placeholder) === placeholder;
}

/** On the clock of the first horizontal. Fails with the reason why it cannot be done. */
function rotate(
  pair: readonly (Seismogram & Direction)[],
  letter: string,
  quake: Quake,
  turn?: Orientation,
  phase?: string,
): Seismogram {
  const { file, headers } = pair[0];
  const { backazimuthDeg } = geometryOf(headers, quake);
  if (backazimuthDeg === undefined) {
    throw new AimbatError(
      message`the place of the station or the event is missing.\nA table can give the stations' ${
        withOption("stations", "FILE")
      }.`,
    );
  }
  const azimuthDeg = (backazimuthDeg + FROM_BACKAZIMUTH_DEG[letter]) % 360;
  const axes = pair.map((stated, i) => turned(stated, i === 1, turn));
  const parts = pair.map((record) => onClockOf(headers, record));
  if (
    Math.max(...parts.map(({ begin }) => begin)) + parts[0].delta >= Math.min(...parts.map(endOf))
  ) {
    throw new AimbatError("the horizontals do not overlap in time.");
  }
  const weights = rotationWeights({ azimuthDeg, dipDeg: 0 }, axes);
  if (!weights) throw new AimbatError("the horizontals point nearly the same way.");
  const { samples, begin } = combine(parts, weights, [Infinity, Infinity]);
  const { channel } = codesOf(headers);
  const kcmpnm = splitChannel(channel).instrument + letter;
  const at = channel ? file.toUpperCase().lastIndexOf(channel.toUpperCase()) : -1;
  const isStale = phase !== undefined && textHeader(headers, "kt0") !== phase;
  return {
    file: at < 0
      ? `${file}.${letter}`
      : file.slice(0, at) + kcmpnm + file.slice(at + channel.length),
    headers: changed(headers, {
      kcmpnm,
      cmpaz: azimuthDeg,
      cmpinc: 90,
      b: begin,
      npts: samples.length,
      ...isStale && { t0: null, kt0: null },
    }),
    samples,
  };
}

function onClockOf(clock: Headers, { headers, samples }: Seismogram): Waveform {
  const offsetS = (referenceTime(headers)! - referenceTime(clock)!) / 1000 || 0;
  const delta = intendedInterval(numberHeader(headers, "delta")!);
  return { samples, delta, begin: offsetS + (numberHeader(headers, "b") ?? 0) };
}
