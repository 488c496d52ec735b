/** Which events the list shows, and in what order. */
import type { ReviewRow } from "../../src/picker/review-protocol.ts";
import type { StationCount } from "../../src/study/station-history.ts";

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
  /** Words that must all be in the name, the title or the reasons, or name one of its stations. */
  text: string;
  show: keyof typeof FILTERS;
  sort: keyof typeof SORTS;
}

const wordsIn = (text: string): string[] => text.toLowerCase().split(/\s+/).filter(Boolean);

/**
 * The keys of the chosen rows. `rows` has the most doubtful first, which breaks ties. `stationsIn`
 * gives those of the named stations that an event has.
 */
export function chosenRows(
  rows: ReadonlyMap<string, ReviewRow>,
  { text, show, sort }: Choice,
  stationsIn: (key: string) => string[],
): string[] {
  const words = wordsIn(text);
  const holdsWords = (key: string, { title, why }: ReviewRow): boolean => {
    const all = [key, title, ...why, ...stationsIn(key)].join(" ").toLowerCase();
    return words.every((word) => all.includes(word));
  };
  return [...rows].filter(([key, row]) => FILTERS[show][1](row) && holdsWords(key, row))
    .sort(([, a], [, b]) => SORTS[sort][1](a, b)).map(([key]) => key);
}

/** The stations that the text names in full, with or without their network. */
export function namedStations(stations: StationCount[], text: string): StationCount[] {
  const words = wordsIn(text);
  return stations.filter(({ station }) =>
    words.some((word) => `.${station.toLowerCase()}`.endsWith(`.${word}`))
  );
}

/** By choice: a station is set aside more often than not, and in more than one event. */
const SELDOM = { shareKept: 0.5, leastSetAside: 2 };

/** The most seldom first. */
export const seldomKept = (stations: StationCount[]): StationCount[] =>
  stations.filter(({ kept, events }) =>
    kept < SELDOM.shareKept * events && events - kept >= SELDOM.leastSetAside
  ).sort((a, b) => a.kept / a.events - b.kept / b.events);
