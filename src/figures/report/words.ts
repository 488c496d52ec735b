/** Numbers and lists as a study's report writes them. */
import { fixed } from "../../formats/tables/csv.ts";
import { compareText } from "../../gather/gather.ts";
import { escaped } from "../markup.ts";
import { paragraph } from "./page.ts";
import { reportTable } from "../tables.ts";

export const whole = (count: number): string => count.toLocaleString("en-US");
/** It is 100% only if nothing is missing. */
export const percent = (share: number): string =>
  Number.isFinite(share) ? `${Math.min(Math.round(100 * share), share < 1 ? 99 : 100)}%` : "";
export const seconds = (value: number | null): string => value === null ? "" : fixed(value, 3);
export const milliseconds = (value: number): string =>
  Number.isFinite(value) ? fixed(1000 * value, value < 0.01 ? 1 : 0) : "";

const LIST = new Intl.ListFormat("en-GB");
export const listed = (items: readonly string[]): string => LIST.format(items);

/** The least and the greatest of the numbers that are known, such as "0.1 to 2". */
export function spanOf(values: Iterable<number | null | undefined>, places: number): string {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    if (typeof value === "number") [least, most] = [Math.min(least, value), Math.max(most, value)];
  }
  if (least > most) return "";
  return [...new Set([least, most].map((value) => Number(value.toFixed(places))))].join(" to ");
}

/** How often each text occurs, the commonest first. */
export function tallied(texts: Iterable<string>): [text: string, count: number][] {
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  return [...counts].sort(([a, m], [b, n]) => n - m || compareText(a, b));
}

export const subheading = (text: string): string => `<h3>${escaped(text)}</h3>`;

/** About two printed pages. A longer list is for a spreadsheet. */
const MOST_ROWS = 100;

/** A table of the first rows, which says where the others are. */
export function firstRows(headings: string[], rows: string[][], where: string): string {
  const rest = rows.length - MOST_ROWS;
  return reportTable(headings, rows.slice(0, MOST_ROWS)) +
    (rest > 0 ? paragraph(`And ${whole(rest)} more. All are in ${where}.`) : "");
}
