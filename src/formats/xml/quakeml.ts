/** QuakeML 1.0 to 1.2: where and when each event was. */

import { AimbatError, explaining } from "../../errors.ts";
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

function named(elements: XmlElement[], id: string | undefined): XmlElement | undefined {
  return id === undefined ? undefined : elements.find((e) => e.attributes.publicID?.trim() === id);
}

function preferredOrigin(event: XmlElement): XmlElement {
  const origins = children(event, "origin");
  const id = textAt(event, "preferredOriginID");
  const preferred = named(origins, id);
  if (id && !preferred && origins.length > 1) {
    throw new AimbatError(`none of its ${origins.length} origins is the preferred one, ${id}`);
  }
  return required(preferred ?? origins[0], "origin");
}

function readEvent(event: XmlElement, id: string): Origin {
  const origin = preferredOrigin(event);
  const magnitudes = children(event, "magnitude");
  const magnitude = named(magnitudes, textAt(event, "preferredMagnitudeID")) ?? magnitudes[0];
  const latitude = requiredNumber(origin, "latitude", "value");
  const longitude = requiredNumber(origin, "longitude", "value");
  checkCoordinates(latitude, longitude);
  const depthM = numberAt(origin, "depth", "value");
  return {
    id,
    time: required(parseTime(textAt(origin, "time", "value"), "origin time"), "origin time"),
    latitude,
    longitude,
    depthKm: depthM === undefined ? undefined : depthM / 1000,
    magnitude: numberAt(magnitude, "mag", "value"),
  };
}

/** One per event: its preferred origin and magnitude, or else the first. Errors name no file. */
export function readQuakeml(text: string): { origins: Origin[]; warnings: string[] } {
  const events = children(child(readXml(text, "quakeml", "QuakeML"), "eventParameters"), "event");
  if (!events.length) throw new AimbatError("it holds no event");
  const origins = events.map((event, index) => {
    const id = event.attributes.publicID?.trim() || String(index + 1);
    return explaining(`event ${id}`, () => readEvent(event, id));
  });
  return { origins, warnings: [] };
}
