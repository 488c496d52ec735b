import { leapsBetween } from "../earth/leap-seconds.ts";
import { AimbatError } from "../errors.ts";
import { anchorTime, numberHeader, referenceTime } from "./headers.ts";
import { markedOrigin } from "./origin.ts";
import { fullestQuake, nameAfter, type Quake } from "./quake.ts";
import {
  channelId,
  codesOf,
  geometryOf,
  intendedInterval,
  type Seismogram,
  stationName,
  type Trace,
} from "./trace.ts";

/** One event's traces, as read. It never changes. */
export interface Gather {
  readonly quake: Quake;
  /** Sorted by station, so that no sum depends on the order of the files. */
  readonly traces: readonly Trace[];
  /** UTC at zero of the common clock, in milliseconds: the origin, where that is known. */
  readonly zero?: number;
}

export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function makeGather(seismograms: readonly Seismogram[]): Gather {
  if (seismograms.length === 0) throw new AimbatError("there are no traces.");
  const members = seismograms.map(({ file, headers, samples }, order) => {
    const codes = codesOf(headers);
    const name = codes.station ? stationName(codes) : file;
    return { file, headers, samples, order, name, codes, id: channelId(codes) };
  }).sort((a, b) =>
    compareText(a.name, b.name) || compareText(a.id, b.id) || compareText(a.file, b.file)
  );

  const stated = fullestQuake(members);
  const origin = stated.origin ?? markedOrigin(members);
  const quake = origin === undefined ? stated : { ...stated, origin, name: nameAfter(origin) };
  const references = members.map(({ headers }) => referenceTime(headers));
  const zero = quake.origin ?? references.find((time) => time !== undefined);
  const ids = distinct(
    distinct(members.map(({ id }) => id), (i) => `:${members[i].file}`),
    numbered,
  );

  const traces = members.map(({ file, headers, samples, order, name, codes }, i): Trace => {
    const reference = references[i], geometry = geometryOf(headers, quake);
    // Each field is named, because spreading takes several times as long.
    return {
      file,
      headers,
      samples,
      order,
      name,
      id: ids[i],
      network: codes.network,
      station: codes.station,
      location: codes.location,
      channel: codes.channel,
      latitude: geometry.latitude,
      longitude: geometry.longitude,
      elevationM: geometry.elevationM,
      distanceDeg: geometry.distanceDeg,
      azimuthDeg: geometry.azimuthDeg,
      backazimuthDeg: geometry.backazimuthDeg,
      begin: numberHeader(headers, "b") ?? 0,
      delta: intendedInterval(numberHeader(headers, "delta") ?? NaN),
      clock: reference !== undefined && zero !== undefined
        ? (reference - zero) / 1000 + leapsBetween(zero, anchorTime(headers)!)
        : 0 - (numberHeader(headers, "o") ?? 0),
    };
  });
  return { quake, traces, zero };
}

const numbered = (_index: number, repeat: number): string => `#${repeat}`;

/** Appends a suffix to each of the names that repeat. */
function distinct(names: string[], suffix: (index: number, repeat: number) => string): string[] {
  if (new Set(names).size === names.length) return names;
  const groups = Map.groupBy(names.keys(), (i) => names[i]);
  return names.map((name, i) => {
    const group = groups.get(name)!;
    return group.length > 1 ? name + suffix(i, group.indexOf(i) + 1) : name;
  });
}

/** The traces that `name` stands for: `NET.STA[.LOC[.CHA]]`, a station, a file or a trace's id. */
export function tracesNamed(gather: Gather, name: string): Trace[] {
  const exact = gather.traces.filter((trace) => trace.id === name || trace.file === name);
  if (exact.length > 0) return exact;

  const wanted = name.toUpperCase().split(".").map((code) => code.replace(/^(--|__)$/, ""));
  const found = gather.traces.filter((trace) => {
    const codes = wanted.length === 1
      ? [trace.station]
      : [trace.network, trace.station, trace.location, trace.channel];
    return wanted.every((code, i) => code === codes[i]?.toUpperCase());
  });
  const stations = [...new Set(found.map((trace) => trace.name))];
  if (stations.length === 0) {
    throw new AimbatError(
      `no trace is named "${name}".\nGive NET.STA or NET.STA.LOC.CHA, such as ` +
        `${gather.traces[0].name}.`,
    );
  }
  if (stations.length > 1) {
    throw new AimbatError(`"${name}" can mean ${stations.join(" or ")}.\nGive the network too.`);
  }
  return found;
}
