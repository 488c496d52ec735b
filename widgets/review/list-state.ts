/** The events of a review: their rows and pictures, and which of them the list shows. */
import {
  eventLabel,
  type ReviewRequest,
  type ReviewResponse,
  type ReviewRow,
} from "../../src/picker/review-protocol.ts";
import type { StationCount } from "../../src/study/station-history.ts";
import { reactive } from "../ui.ts";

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

/** An event's key is its label. */
export class ListState {
  /** By key, the most doubtful first as of the opening: a row does not move when its grade does. */
  @reactive
  accessor rows: ReadonlyMap<string, ReviewRow> = new Map();
  @reactive
  accessor stations: StationCount[] = [];
  @reactive
  accessor choice: Choice = { text: "", show: "all", sort: "doubt" };
  /** The keys in the list. An event stays in it after its verdict, until the choice changes. */
  @reactive
  accessor listed: string[] = [];
  /** In base 64, by key, with the row's `version` that each is of. */
  @reactive
  accessor pictures: ReadonlyMap<string, { version: string; png: string | null }> = new Map();
  /** Verdicts on their way to the host, by key. They are newer than any row that it sends meanwhile. */
  readonly sentVerdicts = new Map<string, ReviewRow["verdict"]>();
  /** The keys of the events of each station that was searched for. */
  readonly #eventsOf = new WeakMap<StationCount, Set<string>>();

  constructor(readonly ask: (request: ReviewRequest) => Promise<ReviewResponse>) {}

  /** Takes the host's whole list. The order stays, unless events have come or gone. */
  async replace(rows: ReviewRow[], stations: StationCount[]): Promise<void> {
    const isSame = rows.length === this.rows.size && this.hasAll(rows);
    if (!isSame) [this.rows, this.listed] = [new Map(), []];
    this.stations = stations;
    this.put(rows);
    if (!isSame) await this.choose({});
  }

  hasAll(rows: ReviewRow[]): boolean {
    return rows.every((row) => this.rows.has(eventLabel(row)));
  }

  put(rows: ReviewRow[]): void {
    const all = new Map([...this.rows, ...rows.map((row) => [eventLabel(row), row] as const)]);
    for (const [key, verdict] of this.sentVerdicts) {
      if (all.has(key)) all.set(key, { ...all.get(key)!, verdict });
    }
    this.rows = all;
  }

  async choose(changes: Partial<Choice>): Promise<void> {
    const choice = this.choice = { ...this.choice, ...changes };
    const [named, words] = [namedStations(this.stations, choice.text), wordsIn(choice.text)];
    for (const count of named.filter((count) => !this.#eventsOf.has(count))) {
      const { history } = await this.ask({ type: "station", ...count });
      this.#eventsOf.set(count, new Set(history?.events.map(eventLabel)));
    }
    if (this.choice !== choice) return;
    const holdsWords = (key: string, { title, why }: ReviewRow): boolean => {
      const stations = named.filter((count) => this.#eventsOf.get(count)!.has(key));
      const all = [key, title, ...why, ...stations.map(({ station }) => station)].join(" ")
        .toLowerCase();
      return words.every((word) => all.includes(word));
    };
    this.listed = [...this.rows]
      .filter(([key, row]) => FILTERS[choice.show][1](row) && holdsWords(key, row))
      .sort(([, a], [, b]) => SORTS[choice.sort][1](a, b)).map(([key]) => key);
  }

  async loadPictures(keys: string[]): Promise<void> {
    const stale = keys.flatMap((key) => this.rows.get(key) ?? [])
      .filter((row) => this.pictures.get(eventLabel(row))?.version !== row.version);
    if (stale.length === 0) return;
    const events = stale.map(({ name, band }) => ({ name, band }));
    const { pictures = [] } = await this.ask({ type: "pictures", events });
    const loaded = pictures.map((png, i) =>
      [eventLabel(stale[i]), { png, version: stale[i].version }] as const
    );
    this.pictures = new Map([...this.pictures, ...loaded]);
  }

  beside(key: string, by: 1 | -1): string | undefined {
    return this.listed[this.listed.indexOf(key) + by];
  }

  /** The next event without a verdict; after the last, those that were passed over. */
  nextOpen(key: string): string | undefined {
    const at = this.listed.indexOf(key);
    return [...this.listed.slice(at + 1), ...this.listed.slice(0, Math.max(0, at))]
      .find((other) => !this.rows.get(other)!.verdict);
  }
}
