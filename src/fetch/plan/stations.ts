/** Which channels there are, as a centre lists them, and which of them an event needs. */
import { greatCircle, type Place, RADIANS_PER_DEGREE } from "../../earth/distance.ts";
import type { Warn } from "../../errors.ts";
import { channelsIn, isReadable, readEpoch } from "../../formats/xml/station-xml.ts";
import { child, children, readXml } from "../../formats/xml/xml.ts";
import { channelId } from "../../gather/trace.ts";
import type { TimeSpan } from "../../gather/utc.ts";
import { fdsnTime } from "../fdsn/request.ts";
import type { Question } from "./question.ts";

/** One epoch of one channel, at one centre. */
export interface Channel extends Place, TimeSpan {
  /** `NET.STA.LOC.CHA`. */
  id: string;
  /** Hz. */
  sampleRate?: number;
  restricted: boolean;
  /** The year in which this use of the network's code began. */
  networkYear?: string;
  /** The centre that lists it. */
  centre: string;
  /** Who has its records, and for which times, if a routing service says so. */
  archives?: Archive[];
  /** Whether the StationXML gave a response, if only a gain. */
  hasResponse: boolean;
}

export interface Archive extends TimeSpan {
  centre: string;
}

/** The seismometers taken when no channel is named, best first, as `prepare` ranks them. */
const SEISMOMETERS = ["BH", "HH", "CH", "FH", "SH", "EH", "DH", "BL", "HL", "SL", "EL"]
  .concat("SP", "EP", "DP", "GP");

const RESPONSE_PARTS = ["Stage", "InstrumentSensitivity", "InstrumentPolynomial"];

export const stationOf = (id: string): string => id.split(".", 2).join(".");
const instrumentOf = ({ id }: Channel): string => id.slice(0, -1);

/**
 * The queries for the channels that ran at some time of `span`. A region across 180° takes two,
 * since some services, such as GeoNet's, do not wrap it.
 */
export function stationQueries(question: Question, span: TimeSpan): Record<string, string>[] {
  const query: Record<string, string> = { channel: SEISMOMETERS.map((code) => `${code}?`).join() };
  for (const name of ["network", "station", "location", "channel"] as const) {
    const codes = question[name]
      // Two letters name an instrument, as they do for `prepare`.
      .map((code) => name === "channel" && /^\w\w$/.test(code) ? `${code}?` : code);
    if (codes.length) query[name] = codes.join();
  }
  const times = { starttime: fdsnTime(span.start), endtime: fdsnTime(span.end) };
  if (!question.region) return [{ ...query, ...times }];
  const [south, north, west, east] = question.region;
  return (west <= east ? [[west, east]] : [[west, 180], [-180, east]]).map(([from, to]) => ({
    ...query,
    minlatitude: String(south),
    maxlatitude: String(north),
    minlongitude: String(from),
    maxlongitude: String(to),
    ...times,
  }));
}

/** Anything else would be a wildcard, or another line, in a request. */
const SAFE_ID = /^[\w -]+\.[\w -]+\.[\w-]*\.[\w -]+$/;

/** The channels in StationXML of `level=channel`. A bad entry costs only itself. */
export function readChannels(text: string, centre: string, warn: Warn): Channel[] {
  return channelsIn(text).flatMap((elements): Channel[] => {
    const epoch = readEpoch(elements);
    const id = channelId(epoch);
    if (!isReadable(epoch) || !SAFE_ID.test(id)) {
      const fault = isReadable(epoch) ? "its codes are not letters and digits" : epoch.fault;
      warn(`${JSON.stringify(id)} of ${centre} is left out: ${fault}.`);
      return [];
    }
    const [network, , channel] = elements;
    const status = elements.flatMap(({ attributes }) => attributes.restrictedStatus ?? []).at(-1);
    return [{
      id,
      latitude: epoch.latitude,
      longitude: epoch.longitude,
      start: epoch.start ?? -Infinity,
      end: epoch.end ?? Infinity,
      sampleRate: epoch.sampleRate,
      restricted: status === "closed",
      hasResponse: RESPONSE_PARTS.some((name) => child(channel, "Response", name)),
      networkYear: network.attributes.startDate?.slice(0, 4),
      centre,
    }];
  });
}

/** A temporary network's code is given to another experiment in other years. */
export function reusedCodes(channels: readonly Channel[]): string[] {
  const uses = Map.groupBy(channels, ({ id, centre }) => `${id.split(".")[0]} at ${centre}`);
  return [...uses].flatMap(([name, members]) => {
    const years = [...new Set(members.flatMap(({ networkYear }) => networkYear ?? []))].sort();
    return years.length < 2 ? [] : [
      `${name} stands for ${years.length} networks, begun in ${years.join(" and ")}. ` +
      "All are taken.\nTo take one, narrow the dates or give a region.",
    ];
  });
}

/** Of one station's channels, those of its best seismometer. */
export function bestInstrument(channels: readonly Channel[]): Channel[] {
  const rank = ({ id }: Channel): number =>
    (SEISMOMETERS.indexOf(id.slice(-3, -1)) + 1 || SEISMOMETERS.length + 1) +
    // One that has three components serves every phase.
    (new Set(instruments.get(id.slice(0, -1))!.map(({ id }) => id)).size < 3 ? 100 : 0);
  const instruments = Map.groupBy(channels, instrumentOf);
  const [best] = channels.toSorted((a, b) => rank(a) - rank(b) || (a.id < b.id ? -1 : 1));
  return best ? instruments.get(instrumentOf(best))! : [];
}

/** The middle of the stations, and the distance of the farthest from it. */
export function arrayMiddle(channels: readonly Channel[]): Place & { radiusDeg: number } {
  const places = [...new Map(channels.map((c) => [`${c.latitude} ${c.longitude}`, c])).values()];
  let [x, y, z] = [0, 0, 0];
  for (const { latitude, longitude } of places) {
    const [north, east] = [latitude * RADIANS_PER_DEGREE, longitude * RADIANS_PER_DEGREE];
    x += Math.cos(north) * Math.cos(east);
    y += Math.cos(north) * Math.sin(east);
    z += Math.sin(north);
  }
  const middle = {
    latitude: Math.atan2(z, Math.hypot(x, y)) / RADIANS_PER_DEGREE,
    longitude: Math.atan2(y, x) / RADIANS_PER_DEGREE,
  };
  const radiusDeg = places.reduce(
    (most, p) => Math.max(most, greatCircle(middle, p).distanceDeg),
    0,
  );
  return { ...middle, radiusDeg };
}

/** The stations' codes in StationXML of any level, each once. */
export function readStationCodes(text: string): string[] {
  const codes = children(readXml(text, "FDSNStationXML", "StationXML"), "Network")
    .flatMap((network) => children(network, "Station"))
    .map(({ attributes }) => attributes.code?.trim() ?? "");
  return [...new Set(codes)].filter((code) => /^[\w-]+$/.test(code)).sort();
}
