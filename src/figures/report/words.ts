/** Numbers and lists as the reports write them. */
import { fixed } from "../../formats/tables/csv.ts";
import { compareText } from "../../gather/gather.ts";
import type { Author } from "../../measurement/recipe/actions.ts";

export const formatCount = (count: number): string => count.toLocaleString("en-US");
/** It is 100% only if nothing is missing. */
export const percent = (share: number): string =>
  Number.isFinite(share) ? `${Math.min(Math.round(100 * share), share < 1 ? 99 : 100)}%` : "";
export const seconds = (value: number | null): string => value === null ? "" : fixed(value, 3);
export const milliseconds = (value: number): string =>
  Number.isFinite(value) ? fixed(1000 * value, value < 0.01 ? 1 : 0) : "";

const LIST = new Intl.ListFormat("en-GB");
export const listed = (items: readonly string[]): string => LIST.format(items);

/** The least and the greatest of the numbers that are known, such as "0.1 to 2". */
export function formatRange(values: Iterable<number | null | undefined>, places: number): string {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    if (typeof value === "number") [least, most] = [Math.min(least, value), Math.max(most, value)];
  }
  if (least > most) return "";
  return [...new Set([least, most].map((value) => Number(value.toFixed(places))))].join(" to ");
}

/** How often each text occurs, the commonest first. */
export function tally(texts: Iterable<string>): [text: string, count: number][] {
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  return [...counts].sort(([a, m], [b, n]) => n - m || compareText(a, b));
}

export const AUTHOR_WORDS: Record<Author, string> = {
  default: "default",
  input: "the input",
  automatic: "hands-free",
  study: "the study's settings",
  person: "a person",
  picker: "a person",
};
