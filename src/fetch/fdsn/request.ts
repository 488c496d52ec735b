/** The text of a request, by the FDSN web service specifications 1.1. */

import * as v from "npm:valibot@1.6.0";
import { AimbatError } from "../../errors.ts";

/** One line of a bulk request. Codes may hold `*` and `?`. Times are UTC ms. */
export const SELECTION = v.object({
  network: v.string(),
  station: v.string(),
  /** Empty for a blank location. */
  location: v.string(),
  channel: v.string(),
  start: v.number(),
  end: v.number(),
});

export type Selection = v.InferOutput<typeof SELECTION>;

/** By the specification's names. Undefined is left out. */
export type QueryParameters = Record<string, string | number | boolean | Date | undefined>;

/** With six decimals and no zone, which every version of the specification allows. */
export function fdsnTime(ms: number): string {
  return new Date(Math.round(ms)).toISOString().replace("Z", "000");
}

function formatParameters(parameters: QueryParameters): [string, string][] {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
  return given.map(([key, value]) => {
    if (value instanceof Date) return [key, fdsnTime(value.getTime())];
    // The specification forbids exponents.
    if (typeof value === "number") return [key, String(+value.toFixed(6))];
    return [key, String(value)];
  });
}

export function queryString(parameters: QueryParameters): string {
  return new URLSearchParams(formatParameters(parameters)).toString();
}

/** A blank would shift the line's columns, so inside a code it is asked for as any character. */
export function codeText(code: string): string {
  const text = code.trim().replace(/[^\w*?,-]/g, "?");
  return text || "--";
}

function selectionLine({ network, station, location, channel, start, end }: Selection): string {
  const codes = [network, station, location, channel].map(codeText);
  return [...codes, fdsnTime(Math.floor(start)), fdsnTime(Math.ceil(end))].join(" ");
}

export function bulkBody(parameters: QueryParameters, selections: readonly Selection[]): string {
  if (!selections.length) throw new AimbatError("a bulk request needs at least one channel");
  const settings = formatParameters(parameters).map(([key, value]) => `${key}=${value}`);
  return [...settings, ...selections.map(selectionLine)].join("\n");
}
