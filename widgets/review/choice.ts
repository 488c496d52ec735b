/** Which events the list shows, and in what order. */
import type { ReviewRow } from "../../src/picker/review-protocol.ts";

export const FILTERS = {
  all: ["all events", () => true],
  open: ["not reviewed", ({ verdict }) => !verdict],
  doubtful: ["below grade B", ({ grade }) => grade !== "A" && grade !== "B"],
  failed: ["failed", ({ failed }) => failed],
  edited: ["edited", ({ edited }) => edited],
  accepted: ["accepted", ({ verdict }) => verdict === "accepted"],
  rejected: ["rejected", ({ verdict }) => verdict === "rejected"],
} satisfies Record<string, [string, (row: ReviewRow) => boolean]>;

export const SORTS = {
  doubt: ["most doubtful", () => 0],
  best: ["best grade", (a, b) => (a.grade ?? "E").localeCompare(b.grade ?? "E")],
  name: ["name", (a, b) => a.name < b.name ? -1 : Number(a.name > b.name)],
  kept: ["fewest traces", (a, b) => (a.kept ?? 0) - (b.kept ?? 0)],
} satisfies Record<string, [string, (a: ReviewRow, b: ReviewRow) => number]>;

export interface Choice {
  /** Words that must all be in the name, the title or the reasons. */
  text: string;
  show: keyof typeof FILTERS;
  sort: keyof typeof SORTS;
}

/** The keys of the chosen rows. `rows` has the most doubtful first, which breaks ties. */
export function chosenRows(rows: Map<string, ReviewRow>, { text, show, sort }: Choice): string[] {
  const words = text.toLowerCase().split(/\s+/).filter(Boolean);
  const holdsWords = (key: string, { title, why }: ReviewRow): boolean => {
    const all = [key, title, ...why].join(" ").toLowerCase();
    return words.every((word) => all.includes(word));
  };
  return [...rows].filter(([key, row]) => FILTERS[show][1](row) && holdsWords(key, row))
    .sort(([, a], [, b]) => SORTS[sort][1](a, b)).map(([key]) => key);
}
