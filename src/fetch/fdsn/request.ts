/** The text of a request, by the FDSN web service specifications 1.1. */

import { AimbatError } from "../../errors.ts";

/** One line of a bulk request. Codes may hold `*` and `?`. Times are UTC ms. */
export interface Selection {
  network: string;
  station: string;
  /** Empty for a blank location. */
  location: string;
  channel: string;
  start: number;
  end: number;
}

/** By the specification's names. A list is joined by commas, and undefined is left out. */
export type QueryParameters = Record<
  string,
  string | number | boolean | Date | readonly string[] | undefined
>;

/** With six decimals and no zone, which every version of the specification allows. */
export function fdsnTime(ms: number): string {
  return new Date(Math.round(ms)).toISOString().replace("Z", "000");
}

function pairsOf(parameters: QueryParameters): [string, string][] {
  return Object.entries(parameters).filter(([, value]) => value !== undefined).map((
    [key, value],
  ) => {
    if (value instanceof Date) return [key, fdsnTime(value.getTime())];
    // The specification forbids exponents.
    if (typeof value === "number") return [key, String(+value.toFixed(6))];
    const values = [value].flat().map((item) => item === "" && key === "location" ? "--" : item);
    return [key, values.join(",")];
  });
}

export function queryString(parameters: QueryParameters): string {
  return new URLSearchParams(pairsOf(parameters)).toString();
}

/** A blank would shift the line's columns, so inside a code it is asked for as any character. */
export function codeText(code: string): string {
  const text = code.trim().replace(/[^\w*?,-]/g, "?");
  return text || "--";
}

export function selectionLine({ network, station, location, channel, start, end }: Selection) {
  const codes = [network, station, location, channel].map(codeText);
  return [...codes, fdsnTime(Math.floor(start)), fdsnTime(Math.ceil(end))].join(" ");
}

export function bulkBody(parameters: QueryParameters, selections: readonly Selection[]): string {
  if (!selections.length) throw new AimbatError("a bulk request needs at least one channel");
  const settings = pairsOf(parameters).map(([key, value]) => `${key}=${value}`);
  return [...settings, ...selections.map(selectionLine)].join("\n");
}
