import { greatCircle } from "../earth/distance.ts";
import { type Headers, numberHeader, textHeader } from "./headers.ts";
import type { Quake } from "./quake.ts";

/**
 * One record, as a SAC file holds it.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { open, type Seismogram } from "aimbat-ts";
 *
 * const samples = Float32Array.from({ length: 400 }, (_, i) => Math.sin(i / 5));
 * const seismogram: Seismogram = { file: "a", headers: { delta: 0.05, b: 0, t0: 10 }, samples };
 * assert.equal((await open([seismogram])).arrivals()[0].t0, 10);
 * ```
 */
export interface Seismogram {
  /** The file's name, without its folder. */
  readonly file: string;
  readonly headers: Headers;
  readonly samples: Float32Array;
}

/** Evenly spaced samples. Times are seconds on the trace's own clock. */
export interface Waveform {
  readonly samples: Float32Array;
  readonly begin: number;
  readonly delta: number;
}

export interface Codes {
  readonly network: string;
  readonly station: string;
  readonly location: string;
  readonly channel: string;
}

export interface Geometry {
  readonly latitude?: number;
  readonly longitude?: number;
  readonly elevationM?: number;
  readonly distanceDeg?: number;
  readonly azimuthDeg?: number;
  readonly backazimuthDeg?: number;
}

/** A seismogram as a member of a gather. */
export interface Trace extends Seismogram, Waveform, Codes, Geometry {
  /** `NET.STA.LOC.CHA`, followed by `:FILE` where that repeats. */
  readonly id: string;
  /** `NET.STA`, or the file where the station has no name. */
  readonly name: string;
  /** The trace's place in the input, from 0. */
  readonly order: number;
  /** Seconds to add to a time on this trace's clock to put it on the gather's. */
  readonly clock: number;
}

export function codesOf(headers: Headers): Codes {
  const location = textHeader(headers, "khole");
  return {
    network: textHeader(headers, "knetwk"),
    station: textHeader(headers, "kstnm"),
    location: /^(--|__)$/.test(location) ? "" : location,
    channel: textHeader(headers, "kcmpnm"),
  };
}

export function channelId({ network, station, location, channel }: Codes): string {
  return `${network}.${station}.${location}.${channel}`;
}

/** What older SAC files and Japan's networks write in place of a code. KCMPNM holds eight letters. */
const COMPONENT_WORDS = Object.entries({
  Z: /^(UP|U-?D|VERT.*)$/i,
  N: /^(NORTH|N-?S)$/i,
  E: /^(EAST|E-?W)$/i,
  R: /^RADIAL$/i,
  T: /^(TRANS|TANG)/i,
});

/** BH and Z of BHZ, in capitals. A word such as EAST names only a component. */
export function splitChannel(channel: string): { instrument: string; component: string } {
  const [letter] = COMPONENT_WORDS.find(([, word]) => word.test(channel)) ?? [];
  const code = letter ?? channel.toUpperCase();
  return { instrument: code.slice(0, -1), component: code.slice(-1) };
}

/** SAC's CMPINC of a vertical, up or down, and of a horizontal. X is any horizontal axis. */
const COMPONENT_AT_INCIDENCE: Record<number, string> = { 0: "Z", 180: "Z", 90: "X" };

/** One letter, so that BHZ, HHZ and EHZ go together. Without a channel's name, CMPINC tells it. */
export function componentOf(headers: Headers): string {
  return splitChannel(textHeader(headers, "kcmpnm")).component ||
    (COMPONENT_AT_INCIDENCE[Number(headers.cmpinc)] ?? "");
}

/** The array stack that AIMBAT leaves among an event's files. */
export function isArrayStack(headers: Headers): boolean {
  return `${headers.knetwk}.${headers.kstnm}` === "Array.Stack";
}

/** Distance and azimuths come from the coordinates, and from their headers only without those. */
export function geometryOf(headers: Headers, quake: Quake): Geometry {
  const latitude = numberHeader(headers, "stla"), longitude = numberHeader(headers, "stlo");
  const { distanceDeg, azimuthDeg, backazimuthDeg } =
    latitude !== undefined && longitude !== undefined &&
      quake.latitude !== undefined && quake.longitude !== undefined
      ? greatCircle({ latitude: quake.latitude, longitude: quake.longitude }, {
        latitude,
        longitude,
      })
      : {
        distanceDeg: numberHeader(headers, "gcarc"),
        azimuthDeg: numberHeader(headers, "az"),
        backazimuthDeg: numberHeader(headers, "baz"),
      };
  const elevationM = numberHeader(headers, "stel");
  return { latitude, longitude, elevationM, distanceDeg, azimuthDeg, backazimuthDeg };
}

/**
 * The interval that a 32-bit DELTA stands for: 0.04 for 0.040000003. Only the last two bits are
 * forgiven, so a digitiser's true drift is kept.
 */
export function intendedInterval(delta: number): number {
  const candidates = [Number(delta.toPrecision(4)), 1 / Number((1 / delta).toPrecision(4))];
  return candidates.find((round) => Math.abs(round / delta - 1) < 3e-7) ?? delta;
}

export function endOf({ begin, delta, samples }: Waveform): number {
  return begin + (samples.length - 1) * delta;
}

type NamedTrace = Codes & { readonly file: string };

/** `NET.STA`, or the station alone where it has no network. */
export const stationName = ({ network, station }: Pick<Codes, "network" | "station">): string =>
  [network, station].filter(Boolean).join(".");

/**
 * A trace's station, or its file where that has no name. Traces of one station add only what tells
 * them apart, so that the label stays short: the location, the channel, or else the file.
 */
export function labelsOf(traces: readonly NamedTrace[]): string[] {
  const labels = traces.map((trace) => trace.station ? stationName(trace) : trace.file);
  for (const part of ["location", "channel", "file"] as const) {
    if (new Set(labels).size === labels.length) break;
    for (const alike of Map.groupBy(labels.keys(), (i) => labels[i]).values()) {
      if (alike.every((i) => traces[i][part] === traces[alike[0]][part])) continue;
      for (const i of alike) labels[i] += ` ${traces[i][part] || "--"}`;
    }
  }
  return labels;
}
