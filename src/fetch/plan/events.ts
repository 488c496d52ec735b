/** Which events a question means, and what each is called. */
import { parseXml } from "npm:@rgrove/parse-xml@5.0.0";
import { DEEPEST_KM } from "../../earth/travel-time.ts";
import { AimbatError, attempt, type Warn } from "../../errors.ts";
import { claimName } from "../../formats/event-name.ts";
import { describeDepthUnits, type Origin, readQuakeml } from "../../formats/xml/quakeml.ts";
import { child, children, readXml } from "../../formats/xml/xml.ts";
import { mayBeOneQuake } from "../../gather/quake.ts";
import type { QueryParameters } from "../fdsn/request.ts";
import type { Question } from "./question.ts";
import { arrayMiddle, type Channel } from "./stations.ts";

export interface CatalogueEvent {
  origin: Origin & { depthKm: number };
  /** The catalogue's own text, less its other events. */
  quakeml: string;
}

export interface NamedEvent extends CatalogueEvent {
  name: string;
}

/** Centres measure distances with geographic latitudes, which differ from ours by up to 0.4°. */
const DISTANCE_SLACK_DEG = 1;

/** The query for the events, without its times. It may bring more than `matchesQuestion` and the array take. */
export function eventQuery(question: Question, channels: readonly Channel[]): QueryParameters {
  const { minMagnitude, maxMagnitude, depth, distance } = question;
  const query = {
    minmagnitude: minMagnitude,
    maxmagnitude: maxMagnitude,
    mindepth: depth?.[0],
    maxdepth: depth?.[1],
  };
  const { latitude, longitude, radiusDeg } = arrayMiddle(channels);
  if (!distance || radiusDeg >= 90) return query;
  // The middle of the stations that run on any one day lies within this radius.
  const slack = radiusDeg + DISTANCE_SLACK_DEG;
  return {
    ...query,
    latitude: +latitude.toFixed(2),
    longitude: +longitude.toFixed(2),
    minradius: Math.max(0, Math.floor(distance[0] - slack)),
    maxradius: Math.min(180, Math.ceil(distance[1] + slack)),
  };
}

/** Each event as QuakeML of its own, cut out of the text, and with a comment if one is given. */
function eachEvent(text: string): ((comment?: string) => string)[] {
  readXml(text, "quakeml", "QuakeML");
  const source = text.trimStart();
  const { root } = parseXml(source, { includeOffsets: true });
  const events = children(child(root!, "eventParameters"), "event");
  const [head, tail] = [source.slice(0, events[0]?.start), source.slice(events.at(-1)?.end)];
  return events.map(({ name, start, end }) => (comment) => {
    const [outer, inner] = ["comment", "text"].map((tag) => name.replace(/event$/, tag));
    const added = comment ? `<${outer}><${inner}>${comment}</${inner}></${outer}>` : "";
    return head + source.slice(start, end).replace(/<\/[^<]*$/, `${added}$&`) + tail;
  });
}

/** The events that have a place and a depth. A bad entry costs only itself. */
export function readCatalogue(text: string, warn: Warn): CatalogueEvent[] {
  const readable = eachEvent(text).flatMap((cut) => {
    const alone = attempt(() => readQuakeml(cut()).origins[0]);
    if (!(alone instanceof AimbatError)) return [{ cut, alone }];
    warn(`an event is left out: ${alone.message}.`);
    return [];
  });
  const origins = readable.length ? readQuakeml(text).origins : [];
  return readable.flatMap(({ cut, alone }, i) => {
    const { id, depthKm } = origins[i];
    if (depthKm === undefined || depthKm > DEEPEST_KM) {
      const depth = depthKm === undefined ? "no depth" : `a depth of ${depthKm} km`;
      warn(`an event is left out: event ${id}: it has ${depth}.`);
      return [];
    }
    // The units of depth are judged from a whole catalogue, and one event may not show them.
    const units = Math.abs(depthKm) > Math.abs(alone.depthKm!) ? "kilometres" : "metres";
    const quakeml = cut(depthKm === alone.depthKm ? undefined : describeDepthUnits(units));
    return [{ origin: { ...origins[i], depthKm }, quakeml }];
  });
}

/** Whether the time, magnitude and depth are as asked. */
export function matchesQuestion(
  { origin: { time, magnitude, depthKm } }: CatalogueEvent,
  question: Question,
): boolean {
  const { start, end, minMagnitude, maxMagnitude, depth = [-Infinity, Infinity] } = question;
  return time >= start && time <= end && depthKm >= depth[0] && depthKm <= depth[1] &&
    (minMagnitude === undefined || magnitude !== undefined && magnitude >= minMagnitude) &&
    (maxMagnitude === undefined || magnitude !== undefined && magnitude <= maxMagnitude);
}

const placeOf = ({ time, latitude, longitude, depthKm }: Origin): string =>
  [time, latitude, longitude, depthKm].join();

/**
 * Names the events, in order of time. One that the folder has from an earlier run, also from
 * another catalogue, stays as it is there, so that no earthquake comes into a study twice.
 */
export function nameEvents(
  entries: readonly CatalogueEvent[],
  stored: readonly NamedEvent[],
  warn: Warn,
): NamedEvent[] {
  const distinct = [...new Map(entries.map((e) => [e.origin.id + placeOf(e.origin), e])).values()]
    .sort((a, b) => a.origin.time - b.origin.time || (a.origin.id < b.origin.id ? -1 : 1));
  const unclaimed = new Set(stored);
  const twins = new Map<CatalogueEvent, NamedEvent>();
  const isRevised = (a: Origin, b: Origin) => a.id === b.id && Math.abs(a.time - b.time) < 60_000;
  for (const isSame of [isRevised, mayBeOneQuake]) {
    for (const entry of distinct.filter((entry) => !twins.has(entry))) {
      const twin = unclaimed.values().find(({ origin }) => isSame(origin, entry.origin));
      if (twin && unclaimed.delete(twin)) twins.set(entry, twin);
    }
  }
  const taken = new Set(stored.map(({ name }) => name));
  return distinct.map((entry) => {
    const twin = twins.get(entry);
    if (twin && placeOf(twin.origin) !== placeOf(entry.origin)) {
      warn(
        `${twin.name} keeps the origin that the folder has, which is not that of ` +
          `${entry.origin.id}.\nTo change it, replace events/${twin.name}.xml.`,
      );
    }
    if (twin) return twin;
    return { ...entry, name: claimName(entry.origin.time, taken) };
  });
}
