/** From the windows that are wanted to the bulk requests that are still to be made. */
import { spanOf, walkBytes } from "../../formats/miniseed/walk.ts";
import { plainLocation } from "../../formats/xml/station-xml.ts";
import { overlap, type TimeSpan } from "../../gather/utc.ts";
import { codeText } from "../fdsn/request.ts";
import { readChannels, stationOf } from "./stations.ts";
import { subtractSpans, type Window, windowBytes } from "./windows.ts";

export type BulkService = "station" | "dataselect";

/** What became of one line of a request. */
export interface AnsweredLine extends TimeSpan {
  /** As `requestCodes` gives them. */
  codes: string;
  centre: string;
  found: boolean;
}

/** `NET STA LOC CHA`, as a request has them. */
export const requestCodes = ({ channel }: Window): string =>
  channel.id.split(".").map(codeText).join(" ");

/**
 * The parts of `wanted` that no centre has sent. Each goes to the first centre that lists its channel
 * and has not been asked for it. A response holds for its whole epoch, whatever span was asked for.
 */
export function stillToAsk(
  wanted: readonly Window[],
  history: readonly AnsweredLine[],
  service: BulkService,
): Window[] {
  const earlier = Map.groupBy(history, ({ codes }) => codes);
  const channels = Map.groupBy(wanted, requestCodes);
  return [...channels].flatMap(([codes, windows]) => {
    const left = windows.flatMap((window) => {
      const settled = (earlier.get(codes) ?? [])
        .filter(({ found, centre }) => found || centre === window.centre);
      if (service === "station") {
        return settled.some((span) => overlap(span, window.channel)) ? [] : [window];
      }
      return subtractSpans(window, settled).map((span) => ({ ...window, ...span }));
    });
    return left.filter(({ centre }) => centre === left[0].centre);
  });
}

/** A channel's StationXML with all stages takes 5 to 50 kB, by the length of its filters. */
const RESPONSE_BYTES = 20_000;
/** As in ObsPy's mass downloader. An answer is held in memory, and a kill loses it. */
const MOST_BYTES = 20e6;
/** Some centres refuse a longer request. */
export const MOST_LINES = 500;

export const estimateBytes = (windows: readonly Window[], service: BulkService): number =>
  windows.reduce(
    (sum, window) => sum + (service === "station" ? RESPONSE_BYTES : windowBytes(window)),
    0,
  );

const groupWindowsByStation = (windows: readonly Window[]): Window[][] => [
  ...Map.groupBy(windows, ({ channel }) => stationOf(channel.id)).values(),
];

/**
 * One centre's windows as requests of whole stations. Restricted channels go apart, since a refusal
 * is of a whole request. `mostLines` is read anew for each, as a centre's limit becomes known.
 */
export function* groupIntoRequests(
  windows: readonly Window[],
  service: BulkService,
  mostLines = () => MOST_LINES,
): Generator<Window[]> {
  const isApart = ({ channel }: Window) => service === "dataselect" && channel.restricted;
  for (const kind of Map.groupBy(windows, isApart).values()) {
    let [request, bytes]: [Window[], number] = [[], 0];
    for (const station of groupWindowsByStation(kind)) {
      const more = estimateBytes(station, service);
      const isFull = request.length + station.length > mostLines() || bytes + more > MOST_BYTES;
      if (request.length && isFull) {
        yield request;
        [request, bytes] = [[], 0];
      }
      request.push(...station);
      bytes += more;
    }
    yield request;
  }
}

export function halve<T>(items: readonly T[]): T[][] {
  const middle = Math.ceil(items.length / 2);
  return items.length < 2 ? [] : [items.slice(0, middle), items.slice(middle)];
}

/** Two requests with half the stations each, or none if there is one station. */
export const splitByStation = (request: readonly Window[]): Window[][] =>
  halve(groupWindowsByStation(request)).map((stations) => stations.flat());

/** A centre that cannot send a minute of one channel will send nothing. */
const SHORTEST_MS = 60_000;

/** Two smaller requests: by stations, else by lines, else by time. None if there is none smaller. */
export function splitRequest(request: readonly Window[], byTime: boolean): Window[][] {
  const halves = splitByStation(request);
  if (halves.length) return halves;
  const [only] = request;
  if (request.length > 1 || !byTime || only.end - only.start <= SHORTEST_MS) {
    return halve(request);
  }
  const middle = 1000 * Math.round((only.start + only.end) / 2000);
  return [[{ ...only, end: middle }], [{ ...only, start: middle }]];
}

function* recordSpans(bytes: Uint8Array): Generator<TimeSpan & { id: string }> {
  for (const entry of walkBytes(bytes)) {
    if (!("record" in entry)) continue;
    const { network, station, location, channel } = entry.record.codes;
    const id = [network, station, plainLocation(location), channel].join(".");
    yield { id, ...spanOf(entry.record) };
  }
}

/** The places in `request` of the lines that `bytes` has nothing for. */
export function emptyLines(
  request: readonly Window[],
  bytes: Uint8Array,
  service: BulkService,
): number[] {
  const parts = service === "station"
    ? readChannels(new TextDecoder().decode(bytes), "", () => {}).filter((c) => c.hasResponse)
    : recordSpans(bytes);
  const plain = (id: string): string => id.replaceAll(" ", "");
  const sent = Map.groupBy<string, TimeSpan & { id: string }>(parts, ({ id }) => plain(id));
  return request.flatMap((window, place) =>
    sent.get(plain(window.channel.id))?.some((part) => overlap(part, window)) ? [] : [place]
  );
}
