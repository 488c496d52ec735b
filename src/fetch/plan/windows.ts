/** The stretches of record that an event needs of each channel. */
import { greatCircle } from "../../earth/distance.ts";
import { raysFrom } from "../../earth/travel-time.ts";
import type { Origin } from "../../formats/xml/quakeml.ts";
import { standApart } from "../../prepare/epochs.ts";
import { marginFor } from "../../prepare/ground-motion.ts";
import { wantedReach } from "../../prepare/settings.ts";
import type { Selection } from "../fdsn/request.ts";
import type { Question } from "./question.ts";
import { overlap, type TimeSpan } from "../../gather/utc.ts";
import { arrayMiddle, bestInstrument, type Channel, stationOf } from "./stations.ts";

/** One line of a bulk request. */
export interface Window extends TimeSpan {
  channel: Channel;
  /** Who is to be asked. */
  centre: string;
}

/** Seconds added to each end, so that `prepare` may use ak135, which is up to 3 s from iasp91. */
const SLACK_S = 5;
/** Steim compression takes 1 to 2 bytes for a sample of a large earthquake's record. */
const BYTES_PER_SAMPLE = 1.5;
/** Taken where a centre gives no rate: that of most HH channels. */
const USUAL_RATE_HZ = 100;

export const windowBytes = ({ channel, start, end }: Window): number =>
  BYTES_PER_SAMPLE * (channel.sampleRate ?? USUAL_RATE_HZ) * (end - start) / 1000;

export function toSelection({ channel: { id }, start, end }: Window): Selection {
  const [network, station, location, channel] = id.split(".");
  return { network, station, location, channel, start, end };
}

/** In order, and those that touch as one. */
export function mergeSpans(spans: readonly TimeSpan[]): TimeSpan[] {
  const result: TimeSpan[] = [];
  for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    const last = result.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else result.push({ start, end });
  }
  return result;
}

/** What is left of `span` outside all of `others`. */
export function subtractSpans(span: TimeSpan, others: readonly TimeSpan[]): TimeSpan[] {
  return others.reduce(
    (left: TimeSpan[], other) =>
      left.flatMap((part) =>
        !overlap(part, other) ? [part] : [
          { start: part.start, end: other.start },
          { start: other.end, end: part.end },
        ].filter(({ start, end }) => start < end)
      ),
    [{ start: span.start, end: span.end }],
  );
}

/** The slowest of our phases takes about 45 minutes. */
export const LONGEST_TRAVEL_MS = 3_600_000;

/** The channels that ran while an event's waves were on their way. */
const runningAt = (time: number, channels: readonly Channel[]): Channel[] =>
  channels.filter((channel) => overlap(channel, { start: time, end: time + LONGEST_TRAVEL_MS }));

/** Whether any station ran, and the event lies at the wanted distance from those that did. */
export function isInReach(
  origin: Origin,
  channels: readonly Channel[],
  question: Question,
): boolean {
  const running = runningAt(origin.time, channels);
  if (running.length === 0) return false;
  const [least, most] = question.distance ?? [0, 180];
  const { distanceDeg } = greatCircle(origin, arrayMiddle(running));
  return distanceDeg >= least && distanceDeg <= most;
}

/**
 * Each archive is asked for `span`, less the times that only another has. Routes are known only for
 * the dates of the question, which hold the origin but perhaps not all of `span`.
 */
function routeWindow(channel: Channel, originTime: number, span: TimeSpan): Window[] {
  const reach = { start: Math.min(originTime, span.start), end: span.end };
  const archives = channel.archives?.filter((archive) => overlap(archive, reach)) ?? [];
  if (archives.length === 0) return [{ channel, centre: channel.centre, ...span }];
  return archives.flatMap((own) =>
    subtractSpans(span, archives.flatMap((other) => subtractSpans(other, [own])))
      .map((part) => ({ channel, centre: own.centre, ...part }))
  );
}

/**
 * Sets an event up, and gives its windows at one station's channels: whole seconds around each
 * phase that arrives there. A channel that several centres list has its windows at each.
 */
export function planWindows(
  origin: Origin & { depthKm: number },
  question: Question,
): (station: readonly Channel[]) => Window[] {
  // A catalogue's depth is negative above sea level, where the models have no rock.
  const depthKm = Math.max(0, origin.depthKm);
  const phases = question.phase.map((phase) => raysFrom("iasp91", phase, depthKm));
  const { before, after } = question;
  const [lead, tail] = wantedReach({ before, after }).map((s) => s + marginFor({}) + SLACK_S);
  return (station) => {
    const running = runningAt(origin.time, station);
    if (running.length === 0) return [];
    const { distanceDeg } = greatCircle(origin, running[0]);
    const arrivals = phases.flatMap((rays) => rays(distanceDeg)?.time ?? [])
      .map((seconds) => origin.time + 1000 * seconds);
    const recorded = ({ start, end }: Channel) => arrivals.filter((t) => start <= t && t < end);
    const able = running.filter((channel) => recorded(channel).length > 0);
    const chosen = question.channel.length ? able : groupByPlace(able).flatMap(bestInstrument);
    const windows = chosen.flatMap((channel) =>
      recorded(channel).flatMap((time) =>
        routeWindow(channel, origin.time, {
          start: 1000 * Math.floor(time / 1000 - lead),
          end: 1000 * Math.ceil(time / 1000 + tail),
        })
      )
    );
    return [...Map.groupBy(windows, ({ channel, centre }) => `${channel.id} ${centre}`).values()]
      .flatMap((same) => mergeSpans(same).map((span) => ({ ...same[0], ...span })));
  };
}

/** An array may have one station's code, and a location for each element. */
const groupByPlace = (
  channels: readonly Channel[],
): Channel[][] => [
  ...Map.groupBy(channels, (one) => channels.find((other) => !standApart(one, other))).values(),
];

export const groupByStation = (channels: readonly Channel[]): Channel[][] =>
  [...Map.groupBy(channels, ({ id }) => stationOf(id))]
    .sort(([a], [b]) => a < b ? -1 : 1).map(([, members]) => members);

/** What to ask of the station services: each epoch that the windows use, from first to last use. */
export function responseWindows(used: Iterable<Window>, channels: readonly Channel[]): Window[] {
  const spans = new Map<string, TimeSpan>();
  for (const { channel: { id }, start, end } of used) {
    const span = spans.get(id) ?? { start, end };
    spans.set(id, { start: Math.min(span.start, start), end: Math.max(span.end, end) });
  }
  return groupByStation(channels).flat().flatMap((channel) => {
    const span = spans.get(channel.id);
    if (!span || !overlap(span, channel)) return [];
    const start = Math.ceil(Math.max(span.start, channel.start));
    const end = Math.floor(Math.min(span.end, channel.end));
    return start < end ? [{ channel, centre: channel.centre, start, end }] : [];
  });
}
