/** QuakeML 1.0 to 1.2: where and when each event was. */

import { DEEPEST_KM } from "../../earth/travel-time.ts";
import { namesByCause } from "../../abridged.ts";
import { AimbatError, attempt } from "../../errors.ts";
import {
  checkCoordinates,
  child,
  children,
  numberAt,
  parseTime,
  readXml,
  required,
  requiredNumber,
  textAt,
  type XmlElement,
} from "./xml.ts";

export interface Origin {
  /** The event's publicID. */
  id: string;
  /** UTC ms, with a fraction. */
  time: number;
  latitude: number;
  longitude: number;
  depthKm?: number;
  magnitude?: number;
  /** What whoever uses this event should be warned of. Absent if there is nothing. */
  notes?: string[];
}

/** The events that can be used, and what was wrong with the others. */
export interface Catalogue {
  origins: Origin[];
  warnings: string[];
}

export function named(elements: XmlElement[], id: string | undefined): XmlElement | undefined {
  return id === undefined ? undefined : elements.find((e) => e.attributes.publicID?.trim() === id);
}

/** QuakeML's types of origin that say where and when the first waves left. */
const STARTS = ["hypocenter", "rupture start"];
/** Earthquakes of this magnitude break kilometres of rock, and hardly ever start in the top 800 m. */
const LARGE = 5;
/** No depth is uncertain by this many kilometres, so a larger uncertainty is in metres. */
const WIDEST_KM = 100;

/** The preferred one, or else a moment magnitude, or else the largest, since the others saturate. */
function chooseMagnitude(event: XmlElement): number | undefined {
  const all = children(event, "magnitude");
  const valueOf = (magnitude?: XmlElement): number | undefined =>
    numberAt(magnitude, "mag", "value");
  const preferred = named(all, textAt(event, "preferredMagnitudeID"));
  const usable = all.filter((magnitude) => typeof attempt(() => valueOf(magnitude)) === "number");
  const moment = usable.find((magnitude) => /^mw/i.test(textAt(magnitude, "type") ?? ""));
  const [largest] = usable.toSorted((a, b) => valueOf(b)! - valueOf(a)!);
  return valueOf(preferred ?? moment ?? largest ?? all[0]);
}

/** The origin that the file prefers, or else its first. */
function preferredOrigin(event: XmlElement): XmlElement {
  const origins = children(event, "origin");
  const id = textAt(event, "preferredOriginID");
  const preferred = named(origins, id);
  if (id && !preferred && origins.length > 1) {
    throw new AimbatError(`none of its ${origins.length} origins is the preferred one, ${id}`);
  }
  return required(preferred ?? origins[0], "origin");
}

/**
 * An origin with no type is a centroid if its id or its method says so, or if a moment tensor came
 * with it, from another origin.
 */
function typeOf(origin: XmlElement, event: XmlElement): string | undefined {
  const isDerived = children(event, "origin").length > 1 &&
    children(event, "focalMechanism").some((mechanism) =>
      named([origin], textAt(mechanism, "momentTensor", "derivedOriginID")) &&
      !named([origin], textAt(mechanism, "triggeringOriginID"))
    );
  const isNamed = /centroid|cmtorigin/i
    .test(`${origin.attributes.publicID} ${textAt(origin, "methodID")}`);
  return textAt(origin, "type")?.toLowerCase() ?? (isDerived || isNamed ? "centroid" : undefined);
}

type Hypocentre = Pick<Origin, "time" | "latitude" | "longitude" | "depthKm">;

export function checkHypocentre({ latitude, longitude, depthKm }: Hypocentre): void {
  checkCoordinates(latitude, longitude);
  if (depthKm !== undefined && depthKm > DEEPEST_KM) {
    throw new AimbatError(`it is ${depthKm} km deep, and no earthquake is below ${DEEPEST_KM} km`);
  }
}

export function checkHappened(type: string | undefined): void {
  if (type === "not existing") throw new AimbatError("the catalogue says that it did not happen");
}

/** QuakeML's depths have 1000 units in a kilometre. */
export function placeOf(origin: XmlElement, unitsInKm = 1000): Hypocentre {
  const latitude = requiredNumber(origin, "latitude", "value");
  const longitude = requiredNumber(origin, "longitude", "value");
  const depth = numberAt(origin, "depth", "value");
  const time = required(parseTime(textAt(origin, "time", "value"), "origin time"), "origin time");
  const place = { time, latitude, longitude, depthKm: depth && depth / unitsInKm };
  checkHypocentre(place);
  return place;
}

/** The preferred origin, unless it is unusable or no hypocentre, and the event has a better one. */
function hypocentreOf(event: XmlElement): { origin: XmlElement; notes: string[] } {
  const preferred = preferredOrigin(event);
  const isStart = (origin: XmlElement) => STARTS.includes(typeOf(origin, event) ?? STARTS[0]);
  const place = attempt(() => placeOf(preferred));
  const isBad = place instanceof AimbatError;
  if (!isBad && isStart(preferred)) return { origin: preferred, notes: [] };

  const others = children(event, "origin").filter((origin) => {
    const other = attempt(() => placeOf(origin));
    return isStart(origin) && !(other instanceof AimbatError) && other.depthKm !== undefined &&
      textAt(origin, "evaluationStatus") !== "rejected";
  });
  const origin = others.find((other) => textAt(other, "type")) ?? others.at(0);
  const problem = isBad
    ? `the preferred origin cannot be used, as ${place.message}`
    : `the preferred origin is of the type ${typeOf(preferred, event)}`;
  if (origin) {
    const time = textAt(origin, "time", "value");
    return { origin, notes: [`${problem}. The hypocentre at ${time} is used instead.`] };
  }
  if (isBad) throw place;
  const note = `${problem}, and the event has no hypocentre. The first waves may have left many ` +
    "seconds earlier, which makes T0 late and the travel times short.";
  return { origin: preferred, notes: [note] };
}

interface Entry {
  origin: Origin;
  notes: string[];
  /** What its depth says of the units of the file's depths. */
  suggests?: "metres" | "kilometres";
}

/** A comment for an event that is cut out of a catalogue, whose other events showed the units. */
export const describeDepthUnits = (units: "metres" | "kilometres"): string =>
  `The catalogue that this event comes from gives depths in ${units}.`;

function readEvent(event: XmlElement, id: string): Entry {
  const type = textAt(event, "type") ?? "earthquake";
  checkHappened(type);
  const { origin, notes } = hypocentreOf(event);
  if (/:60(\.\d*)?Z?$/.test(textAt(origin, "time", "value")!)) {
    notes.push("the origin lies within a leap second: T0 is 1 s late, and travel times 1 s short.");
  }
  const size = attempt(() => chooseMagnitude(event));
  if (size instanceof AimbatError) {
    notes.push(`the event is given no magnitude, as ${size.message}.`);
  }
  const magnitude = size instanceof AimbatError ? undefined : size;

  const depth = numberAt(origin, "depth", "value") ?? 0;
  const comments = children(event, "comment").map((comment) => textAt(comment, "text"));
  const stated = (["metres", "kilometres"] as const).find((u) =>
    comments.includes(describeDepthUnits(u))
  );
  const suggests =
    Math.abs(depth) > DEEPEST_KM || Number(textAt(origin, "depth", "uncertainty")) > WIDEST_KM
      ? "metres"
      : depth >= 1 && type === "earthquake" && (magnitude ?? 0) >= LARGE
      ? "kilometres"
      : undefined;
  return { origin: { id, ...placeOf(origin), magnitude }, notes, suggests: stated ?? suggests };
}

/** QuakeML's depths are metres, but some scripts write kilometres, and do so in the whole file. */
function mendDepths(entries: Entry[]): void {
  const signs = new Set(entries.map(({ suggests }) => suggests));
  if (signs.has("metres") || !signs.has("kilometres")) return;
  for (const { origin, notes } of entries.filter(({ origin }) => origin.depthKm)) {
    origin.depthKm = +(1000 * origin.depthKm!).toPrecision(12);
    notes.push(
      `the depth, ${origin.depthKm}, is taken as kilometres. QuakeML's depths are metres, but ` +
        `the file has a large earthquake and no depth over ${DEEPEST_KM}.`,
    );
  }
}

/**
 * An event that cannot be used is passed over with a warning, and only a file with no good one is
 * refused. `noun` is what the names are of, such as a line.
 */
export function readUsable<Listed, Read>(
  listed: readonly (readonly [name: string, event: Listed])[],
  read: (event: Listed, name: string) => Read,
  noun = "event",
): { usable: Read[]; warnings: string[] } {
  if (listed.length === 0) throw new AimbatError("it holds no event");
  const usable: Read[] = [];
  const bad: { name: string; cause: string }[] = [];
  for (const [name, event] of listed) {
    const entry = attempt(() => read(event, name));
    if (entry instanceof AimbatError) bad.push({ name, cause: entry.message });
    else usable.push(entry);
  }
  if (usable.length === 0) throw new AimbatError(`${noun} ${bad[0].name}: ${bad[0].cause}`);
  const warnings = namesByCause(bad).map(([names, why]) => `passed over ${noun} ${names}: ${why}.`);
  return { usable, warnings };
}

/** Each event with its publicID, or else its number. */
export const eventsIn = (parameters: XmlElement | undefined): [string, XmlElement][] =>
  children(parameters, "event")
    .map((event, i) => [event.attributes.publicID?.trim() || String(i + 1), event]);

/** The hypocentre and preferred magnitude of each event. Errors and warnings name no file. */
export function readQuakeml(text: string): Catalogue {
  const events = eventsIn(child(readXml(text, "quakeml", "QuakeML"), "eventParameters"));
  const { usable, warnings } = readUsable(events, readEvent);
  mendDepths(usable);
  return {
    origins: usable.map(({ origin, notes }) => notes.length > 0 ? { ...origin, notes } : origin),
    warnings,
  };
}
