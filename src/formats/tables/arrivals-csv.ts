import type { Arrival } from "../../measurement/table/arrivals.ts";
import { formatCsv } from "./csv.ts";

/** Times and coordinates have five decimals: 10 microseconds, and about a metre. */
export function decimalsOf(column: string): number | undefined {
  if (/^(polarity|band_)/.test(column)) return undefined;
  if (/_(km|m)$/.test(column)) return column.endsWith("km") ? 3 : 1;
  return /^(cc|snr|coh|dominant)|_deg$/.test(column) ? 4 : 5;
}

export function formatArrivals(arrivals: readonly Arrival[]): string {
  return formatCsv(Object.keys(arrivals[0]) as (keyof Arrival)[], arrivals, decimalsOf);
}
