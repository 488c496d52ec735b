/** Reference times that no date has, and leap seconds. */
import { abridged } from "../../abridged.ts";
import { leapsBetween } from "../../earth/leap-seconds.ts";
import type { Gather } from "../../gather/gather.ts";
import { holdsMicroseconds, referenceTime, timeOutOfRange } from "../../gather/headers.ts";
import { endOf } from "../../gather/trace.ts";

export function outOfRange({ traces }: Gather): string | undefined {
  const flawed = traces.filter(({ headers }) => timeOutOfRange(headers));
  if (flawed.length === 0) return undefined;
  const { headers } = flawed[0];
  const date = new Date(referenceTime(headers) ?? NaN).toJSON() ?? "unknown";
  return `in ${abridged(flawed.map(({ file }) => file), 3)}, ${timeOutOfRange(headers)}. It is ` +
    `${holdsMicroseconds(headers) ? "taken as microseconds" : "carried over"}, which makes the ` +
    `reference time ${date}. If that is wrong, so are the UTC times: correct the header.`;
}

export function leapSecond({ quake: { origin }, traces }: Gather): string | undefined {
  if (origin === undefined) return undefined;
  const ends = traces.map((trace) => origin + 1000 * (trace.clock + endOf(trace)));
  if (!ends.some((end) => leapsBetween(origin, end) > 0)) return undefined;
  return "a leap second follows the origin, and the travel times count it. A T0 from a program " +
    "that did not is 1 s late after it: give --pick model. So is a recorder that missed it.";
}
