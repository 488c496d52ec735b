/** Which arrivals an export takes, and an account of those that it leaves out. */
import { message, option } from "../remedies.ts";
import { abridged } from "../abridged.ts";
import { counted } from "../counted.ts";
import { AimbatError, type Warn } from "../errors.ts";
import { stationCode } from "../formats/tables/measurements.ts";
import { channelId } from "../gather/trace.ts";
import type { Arrival } from "../measurement/table/arrivals.ts";
import type { ArrivalOptions } from "./options.ts";

/** What the studies that the rows come from know of them. */
export interface Verdicts {
  isRejected(row: Arrival): boolean;
  /** The names of the rejected events, whether or not a table still holds their rows. */
  rejected: readonly string[];
  /** The names of a row's event in `events.csv` and in the catalogue. */
  namesOf(row: Arrival): readonly string[];
}

export const NO_VERDICTS: Verdicts = { isRejected: () => false, rejected: [], namesOf: () => [] };

interface Filter {
  why: string;
  drops(row: Arrival): boolean;
  /** What the account calls a row that it dropped. */
  nameOf(row: Arrival): string;
  /** The names that it was given and has not met. */
  unmet?: { kind: string; keeps: boolean; names: Set<string> };
}

/** As the review and `events.csv` call it. */
const eventName = (row: Arrival, { namesOf }: Verdicts): string => namesOf(row)[0] ?? row.event;

const plainCodes = (name: string): string => name.toUpperCase().replace(/\.(--|__)\./, "..");

function byName(
  kind: string,
  [kept, excluded]: ArrivalOptions["events"][],
  namesOf: (row: Arrival) => string[],
  nameOf: Filter["nameOf"],
  spell = (name: string): string => name,
): Filter[] {
  return [kept, excluded].flatMap((given, i) => {
    if (given === undefined) return [];
    const [keeps, names] = [i === 0, new Set([given].flat().map(spell))];
    const unmet = { kind, keeps, names: new Set(names) };
    const drops = (row: Arrival): boolean => {
      const met = namesOf(row).map(spell).filter((name) => names.has(name));
      met.forEach((name) => unmet.names.delete(name));
      return met.length > 0 !== keeps;
    };
    return { why: `of ${kind}s ${keeps ? "not asked for" : "excluded"}`, drops, nameOf, unmet };
  });
}

function makeFilters(selection: ArrivalOptions, verdicts: Verdicts): Filter[] {
  const { minGrade, unflagged, elastic, events, stations, phases } = selection;
  const { excludeEvents, excludeStations, excludePhases } = selection;
  const eventOf = (row: Arrival): string => eventName(row, verdicts);
  const eventNames = (row: Arrival): string[] => [row.event, ...verdicts.namesOf(row)];
  const stationNames = (row: Arrival): string[] => [row.station, stationCode(row), channelId(row)];
  const byGrade: Filter = {
    why: `of events graded under ${minGrade}, or not graded`,
    drops: ({ grade }) => !grade || grade > minGrade!,
    nameOf: eventOf,
  };
  const byFlag: Filter = { why: "with a flag", drops: (row) => !!row.flags, nameOf: stationCode };
  const byElastic: Filter = {
    why: "with no elastic time, which needs a measured t*",
    drops: (row) => row.selected && row.t3_elastic === null,
    nameOf: stationCode,
  };
  return [
    { why: "of events rejected in review", drops: verdicts.isRejected, nameOf: eventOf },
    ...byName("phase", [phases, excludePhases], (row) => [row.phase], (row) => row.phase),
    ...byName("event", [events, excludeEvents], eventNames, eventOf),
    ...minGrade ? [byGrade] : [],
    ...byName("station", [stations, excludeStations], stationNames, stationCode, plainCodes),
    ...unflagged ? [byFlag] : [],
    ...elastic ? [byElastic] : [],
  ];
}

export class Selector {
  readonly #filters: Filter[];
  readonly #left = new Map<string, { rows: number; names: Set<string> }>();

  readonly #gradedD = new Set<string>();

  constructor(selection: ArrivalOptions, readonly verdicts: Verdicts) {
    this.#filters = makeFilters(selection, verdicts);
  }

  eventName = (row: Arrival): string => eventName(row, this.verdicts);

  /** The rows that pass. Each of the others counts once, under the first filter that drops it. */
  take(rows: readonly Arrival[]): Arrival[] {
    return rows.filter((row) => {
      // Every filter sees every row, so that each meets its names.
      const [first] = this.#filters.filter(({ drops }) => drops(row));
      if (first) this.leave(first.why, first.nameOf(row));
      else if (row.selected && row.grade === "D") this.#gradedD.add(this.eventName(row));
      return !first;
    });
  }

  /** Counts a row that is left out. */
  leave(why: string, name: string): void {
    const left = this.#left.get(why) ?? { rows: 0, names: new Set() };
    this.#left.set(why, { rows: left.rows + 1, names: left.names.add(name) });
  }

  /** A line for each reason. */
  summarize(): string[] {
    const { rejected } = this.verdicts;
    const lines = [...this.#left].map(([why, { rows, names }]) =>
      `left out ${counted(rows, "row")} ${why}: ${abridged([...names])}.`
    );
    if (rejected.length === 0) return lines;
    const events = counted(rejected.length, "event");
    return [`left out ${events} rejected in review: ${abridged(rejected)}.`, ...lines];
  }

  /** After the last row. A name to keep that met no row is an error; one to exclude, a warning. */
  checkRows(warn: Warn): void {
    if (this.#gradedD.size > 0) {
      const [events, names] = [counted(this.#gradedD.size, "event"), abridged([...this.#gradedD])];
      const remedy = message`To leave them out, give ${option("minGrade", "C")}.`;
      warn(
        message`the picks hold ${events} of grade D, whose times may be wrong: ${names}.\n${remedy}`,
      );
    }
    for (const { kind, keeps, names } of this.#filters.flatMap(({ unmet }) => unmet ?? [])) {
      const unknown = [...names].filter((name) => !this.verdicts.rejected.includes(name));
      if (unknown.length === 0) continue;
      const lack = `no arrival is of the ${kind} ${abridged(unknown)}`;
      if (keeps) throw new AimbatError(`${lack}.\nCheck the name against arrivals.csv.`);
      warn(`${lack}, so that excludes nothing.`);
    }
  }
}
