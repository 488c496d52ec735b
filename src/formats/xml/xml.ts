/** XML as a tree of local names, and the numbers and times that StationXML and QuakeML hold. */

import { parseXml, XmlElement } from "npm:@rgrove/parse-xml@5.0.0";
import { AimbatError, messageOf } from "../../errors.ts";
import { checkLimit } from "../limits.ts";

export type { XmlElement };

const localName = (element: XmlElement) => element.name.slice(element.name.indexOf(":") + 1);

/** The root element, which must be called `name`. Entities that a file defines are refused. */
export function readXml(source: string, name: string, format: string): XmlElement {
  checkLimit("text", source.length, "it");
  const text = source.trimStart();
  if (!text) throw new AimbatError("it is empty");
  if (!text.startsWith("<")) {
    throw new AimbatError(`it is not XML: ask the data centre for ${format} (format=xml)`);
  }
  let root: XmlElement;
  try {
    root = parseXml(text).root!;
  } catch (error) {
    // The parser recurses, so nesting without end overflows the stack.
    const cause = error instanceof RangeError ? "nested too deeply" : messageOf(error);
    throw new AimbatError(`its XML is damaged or cut off: ${cause.split("\n")[0].slice(0, 200)}`);
  }
  if (localName(root) === name) return root;
  throw new AimbatError(`it is not ${format}: it starts with <${root.name}>, not <${name}>`);
}

/** The children called `name`. One with the parent's prefix goes before an extension's namesake. */
export function children(parent: XmlElement | undefined, name: string): XmlElement[] {
  if (!parent) return [];
  const found = parent.children.filter((node): node is XmlElement =>
    node instanceof XmlElement && localName(node) === name
  );
  const own = parent.name.slice(0, parent.name.indexOf(":") + 1) + name;
  return found.some((e) => e.name === own) ? found.filter((e) => e.name === own) : found;
}

export function child(parent: XmlElement | undefined, ...path: string[]): XmlElement | undefined {
  return path.reduce((element, name) => children(element, name)[0], parent);
}

/** Undefined if the element is absent or blank. */
export function textAt(parent: XmlElement | undefined, ...path: string[]): string | undefined {
  return child(parent, ...path)?.text.trim() || undefined;
}

export function required<T>(value: T | undefined, name: string): T {
  if (value === undefined) throw new AimbatError(`it has no ${name}`);
  return value;
}

/** Undefined if the element is absent, blank or NaN, which some writers put for unknown. */
export function numberAt(parent: XmlElement | undefined, ...path: string[]): number | undefined {
  const text = textAt(parent, ...path);
  if (text === undefined || /^nan$/i.test(text)) return undefined;
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(+text)) return +text;
  const name = path[0] ?? parent?.name;
  throw new AimbatError(`its ${name} is "${text.slice(0, 40)}", not a number such as 12.5`);
}

export function requiredNumber(parent: XmlElement | undefined, ...path: string[]): number {
  return required(numberAt(parent, ...path), path[0] ?? `number in ${parent?.name}`);
}

/** Refuses a place that is not on the globe, as when the two have changed places. */
export function checkCoordinates(latitude: number, longitude: number): void {
  if (Math.abs(latitude) <= 90 && Math.abs(longitude) <= 360) return;
  throw new AimbatError(`latitude ${latitude} and longitude ${longitude} are not on the globe`);
}

const ISO_TIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d):([0-5]\d)(?::((?:[0-5]\d|60)(?:\.\d+)?))?)?(?:Z|([+-])(\d\d):?(\d\d)?)?$/i;

/** UTC ms with a fraction. A time with no zone is UTC, where `Date.parse` would take local time. */
export function parseTime(text: string | undefined, name: string): number | undefined {
  if (!text?.trim()) return undefined;
  const [, date, hours = 0, minutes = 0, seconds = 0, sign, zoneHours = 0, zoneMinutes = 0] =
    ISO_TIME.exec(text.trim()) ?? [];
  const day = Date.parse(`${date}T00:00:00Z`);
  if (Number.isNaN(day) || !new Date(day).toISOString().startsWith(date!) || +hours > 24) {
    throw new AimbatError(
      `its ${name} is "${text.slice(0, 40)}", not a time such as 2012-01-31T05:27:55.98Z`,
    );
  }
  const zone = (sign === "-" ? -1 : 1) * (60 * +zoneHours + +zoneMinutes);
  return day + (60 * +hours + +minutes - zone) * 60_000 + +seconds * 1000;
}
