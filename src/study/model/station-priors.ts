/** What a study knows of its stations, and what it therefore expects of one more event. */
import type { Expectations, StationExpectation } from "../../measurement/context.ts";
import { withoutUndefined } from "../../defined.ts";
import type { Polarity } from "../../align/iccs.ts";
import { channelId } from "../../gather/trace.ts";
import type { Setup } from "../../measurement/steps/setup.ts";
import { measuredRay } from "../../measurement/table/corrections.ts";
import type { Band } from "../../signal/butterworth.ts";
import { areOneSource } from "./repeats.ts";
import type { Place, Position } from "../../earth/distance.ts";
import { hasMoved } from "./sensors.ts";
import { usualBand } from "./usual-band.ts";
import { median } from "../../signal/vectors.ts";
import type { EventResiduals, Source } from "./first-pass-residuals.ts";
import { type Precedent, usualDelays } from "./usual-delays.ts";

/** One channel's picks of one phase, in order of date. NaN is unknown. */
interface History {
  /** An index into `sources`. */
  event: Uint32Array;
  backazimuth: Float32Array;
  slowness: Float32Array;
  delay: Float32Array;
  polarity: Int8Array;
  likeness: Float32Array;
  latitude: Float32Array;
  longitude: Float32Array;
  /** It is somewhere else at every event, so it stays one station. */
  wanders: boolean;
  /** The picks' indices, in order of back-azimuth. */
  byAzimuth: Uint32Array;
}

/** Plain data of 33 bytes a pick, which a worker is sent once. */
export interface StationPriors {
  sources: Source[];
  /** By phase and channel. */
  histories: Map<string, History>;
  /** By phase. */
  bands: Map<string, Band | undefined>;
}

/** A trace of which something is asked. */
export interface Site extends Position {
  id: string;
  /** NET.STA, and NET.STA.LOC.CHA. */
  name: string;
  channel: string;
  backazimuthDeg?: number | null;
  slowness?: number | null;
}

/** Origins this close give the same records, as a doublet or two catalogues' entries do. */
const SAME_ORIGIN_MS = 60e3;
/** Without an origin, only the epicentre tells events apart. */
const SAME_PLACE_DEG = 0.01;
/** The picks to each side, in azimuth or date, that are looked at. It bounds an event's cost. */
const REACH = 40;
/** The picks nearest in direction that give a delay: enough for a median to outvote a few. */
const PRECEDENTS = 12;
/** How unlike two directions count where one is unknown: as 30° of azimuth. */
const UNKNOWN_DIRECTION = 0.5;

/** The chances that one event shows a normal station as reversed, and a reversed one as normal. */
const [FALSE_REVERSAL, MISSED_REVERSAL] = [0.05, 0.15];
/** The chances from one event to the next that a station becomes reversed, and is put right. */
const [BREAKS, MENDED] = [0.002, 0.05];
/** No history gives more than about 150 to 1, as the next event may have a nodal plane. */
const MOST_ODDS = 5;

function isSameQuake(a: Source, b: Source): boolean {
  if (a.origin && b.origin) return Math.abs(a.origin - b.origin) < SAME_ORIGIN_MS;
  const differs = (name: "latitude" | "longitude"): boolean =>
    Math.abs((a[name] ?? NaN) - (b[name] ?? NaN)) > SAME_PLACE_DEG;
  return !differs("latitude") && !differs("longitude");
}

const placeAt = (
  { latitude, longitude }: Pick<History, "latitude" | "longitude">,
  i: number,
): Place => ({ latitude: latitude[i], longitude: longitude[i] });

/** The event, and the numbers of a pick. */
const COLUMNS = 8;

/** Takes the residuals one at a time, and holds on to none. */
export function indexByStation(residuals: Iterable<EventResiduals>): StationPriors {
  const sources: Source[] = [];
  const chosen = new Map<string, [number, number][]>();
  const gathered = new Map<string, number[][]>();
  for (const { phase, source, band, timed } of residuals) {
    if (band) chosen.set(phase, [...chosen.get(phase) ?? [], band]);
    const event = sources.push(source) - 1;
    for (const [channel, ...values] of timed) {
      const key = `${phase} ${channel}`;
      if (!gathered.has(key)) gathered.set(key, Array.from({ length: COLUMNS }, () => []));
      const columns = gathered.get(key)!;
      columns.forEach((column, i) => column.push(i === 0 ? event : values[i - 1] ?? NaN));
    }
  }
  const histories = gathered.entries().map(([key, [events, ...columns]]): [string, History] => {
    const order = [...events.keys()]
      .sort((a, b) => (sources[events[a]].origin ?? 0) - (sources[events[b]].origin ?? 0));
    const [backazimuth, slowness, delay, polarity, likeness, latitude, longitude] = columns
      .map((values) => Float32Array.from(order, (i) => values[i]));
    return [key, {
      event: Uint32Array.from(order, (i) => events[i]),
      backazimuth,
      slowness,
      delay,
      polarity: Int8Array.from(polarity),
      likeness,
      latitude,
      longitude,
      wanders: order.every((_, i) =>
        i === 0 ||
        hasMoved(placeAt({ latitude, longitude }, i - 1), placeAt({ latitude, longitude }, i))
      ),
      byAzimuth: Uint32Array.from(order.keys())
        .sort((a, b) => (backazimuth[a] || 0) - (backazimuth[b] || 0)),
    }];
  });
  const bands = new Map([...chosen].map(([phase, corners]) => [phase, usualBand(corners)]));
  return { sources, histories: new Map(histories), bands };
}

export function sitesOf(setup: Setup): Site[] {
  return setup.gather.traces.map((trace) => ({
    id: trace.id,
    name: trace.name,
    channel: channelId(trace),
    latitude: trace.latitude,
    longitude: trace.longitude,
    backazimuthDeg: trace.backazimuthDeg,
    slowness: measuredRay(setup, trace)?.slowness,
  }));
}

/** The earthquake's own picks have no part in it, under whatever name they were measured. */
export function expectationsAt(
  { sources, histories }: StationPriors,
  phase: string,
  source: Source,
  sites: readonly Site[],
): Expectations {
  const seen = sites.flatMap((site) => {
    const history = histories.get(`${phase} ${site.channel}`);
    if (!history) return [];
    const sourceOf = (i: number): Source => sources[history.event[i]];
    // Copies of an earthquake follow each other in date, and only the first counts.
    const counts = (i: number): boolean =>
      (history.wanders || !hasMoved(site, placeAt(history, i))) &&
      !isSameQuake(sourceOf(i), source) && !(i > 0 && isSameQuake(sourceOf(i), sourceOf(i - 1)));
    const { length } = history.event;
    const now = firstWhere(length, (i) => (sourceOf(i).origin ?? 0) >= (source.origin ?? 0));
    const around = (from: number, to: number): number[] =>
      range(Math.max(0, from), Math.min(length, to)).filter(counts);
    const [before, after] = [around(now - REACH, now), around(now, now + REACH)];
    if (before.length + after.length === 0) return [];
    return [{ site, history, before, after, precedents: precedentsOf(history, site, counts) }];
  });
  const regions = regionsAmong(
    sources,
    seen.flatMap(({ precedents }) => precedents.map(({ event }) => event)),
  );
  const delays = usualDelays(seen.map(({ site, precedents }) => (
    {
      ...site,
      precedents: precedents.map((each) => ({ ...each, source: regions.get(each.event)! })),
    }
  )));
  return Object.fromEntries(seen.map(({ site, history, before, after }, i) => {
    const votes = (picks: number[]): number[] =>
      picks.map((pick) => history.polarity[pick]).filter(Boolean);
    const likenesses = [...before, ...after].map((pick) => history.likeness[pick])
      .filter(Number.isFinite);
    const expected: StationExpectation = {
      ...delays[i],
      polarity: polarityBetween(votes(before), votes(after), Boolean(source.origin)),
      likeness: likenesses.length > 0 ? median(likenesses) : undefined,
    };
    return [site.id, withoutUndefined(expected)];
  }));
}

/** For each of these events, the first of them that is of the same region. */
function regionsAmong(sources: readonly Source[], events: readonly number[]): Map<number, number> {
  const epicentre = (e: number) => ({
    event_latitude: sources[e].latitude ?? null,
    event_longitude: sources[e].longitude ?? null,
  });
  const all = [...new Set(events)];
  return new Map(
    all.map((e) => [e, all.find((other) => areOneSource(epicentre(e), epicentre(other))) ?? e]),
  );
}

const range = (from: number, to: number): number[] =>
  Array.from({ length: to - from }, (_, i) => from + i);

/** By bisection, where `holds` is false up to some index and true from there on. */
function firstWhere(length: number, holds: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The picks nearest in direction, the nearest first. */
function precedentsOf(
  { event, backazimuth, slowness, delay, byAzimuth }: History,
  site: Site,
  counts: (pick: number) => boolean,
): Omit<Precedent, "source">[] {
  const [azimuth, { length }] = [site.backazimuthDeg ?? NaN, byAzimuth];
  const here = firstWhere(length, (i) => (backazimuth[byAzimuth[i]] || 0) >= (azimuth || 0));
  const picks = length <= 2 * REACH
    ? [...byAzimuth]
    : range(here - REACH, here + REACH).map((i) => byAzimuth[(i + length) % length]);
  return picks.filter(counts).map((i) => {
    // The difference of the two slowness vectors, over their length.
    const turn = 2 * Math.sin((backazimuth[i] - azimuth) * Math.PI / 360);
    const own = site.slowness ?? NaN;
    const stretch = 2 * (slowness[i] - own) / (slowness[i] + own) || 0;
    const apart = Number.isNaN(turn) ? UNKNOWN_DIRECTION : Math.hypot(turn, stretch);
    return { event: event[i], delay: delay[i], apart };
  }).sort((a, b) => a.apart - b.apart || a.event - b.event).slice(0, PRECEDENTS);
}

/**
 * A station is normal or reversed, and seldom changes: a hidden Markov chain, whose state is asked
 * for between the earlier and the later events. Without a date, all events vote alike.
 */
function polarityBetween(
  before: number[],
  after: number[],
  dated: boolean,
): StationExpectation["polarity"] {
  if (before.length + after.length === 0) return undefined;
  // All odds are for a reversal.
  const prior = BREAKS / MENDED;
  const evidence = (vote: number): number =>
    vote < 0 ? (1 - MISSED_REVERSAL) / FALSE_REVERSAL : MISSED_REVERSAL / (1 - FALSE_REVERSAL);
  const later = (odds: number): number =>
    dated ? (odds * (1 - MENDED) + BREAKS) / (odds * MENDED + 1 - BREAKS) : odds;
  const through = (votes: number[]): number =>
    votes.reduce((odds, vote) => later(odds * evidence(vote)), prior);
  const odds = Math.log(through(before) * through(after.toReversed()) / prior);
  const sign: Polarity = odds > 0 ? -1 : 1;
  return { sign, odds: Math.min(MOST_ODDS, Math.abs(odds)) };
}
