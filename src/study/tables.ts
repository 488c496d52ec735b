/** A study's tables, from its events' results. These are read one at a time, to spare memory. */
import { ARRIVAL_COLUMNS } from "../formats/tables/arrivals-csv.ts";
import { formatTable, headingOf, linesOf, readTable } from "../formats/tables/columns.ts";
import type { Arrival } from "../measurement/table/arrivals.ts";
import {
  bandOf,
  EVENT_COLUMNS,
  inBand,
  isRejected,
  type ListedEvent,
  type Outcome,
  type Records,
  worstFirst,
} from "./record.ts";
import {
  STATION_ARRIVAL,
  STATION_COLUMNS,
  type StationStatistics,
  stationStatistics,
} from "./stations.ts";
import type { Table } from "./tasks.ts";

/** Reads a text among the results, by its path from the study's folder. */
export type Read = <T>(path: string, parse: (text: string) => T) => T;

export interface Tables {
  events: ListedEvent[];
  stations: StationStatistics[];
  /** Each file's text, in pieces that can be taken once. */
  texts: Record<Table, Iterable<string>>;
}

export function tablesOf(records: Records, read: Read): Tables {
  const tableOf = <T>(name: string, outcome: Outcome, parse: (text: string) => T): T =>
    read(`${name}/${inBand(bandOf(outcome), "arrivals.csv")}`, parse);

  const standing = [...records].map(([name, record]) =>
    [name, record.outcomes.filter((outcome) => !isRejected(record, outcome))] as const
  );

  function* arrivals(): Generator<string> {
    yield headingOf(ARRIVAL_COLUMNS);
    for (const [name, outcomes] of standing) {
      for (const outcome of outcomes) {
        yield tableOf(name, outcome, (text) => linesIn(text, outcome));
      }
    }
  }
  const stations = stationStatistics(
    standing.values().map(([name, outcomes]) =>
      outcomes.flatMap((each) =>
        tableOf(name, each, (text) => readTable(ARRIVAL_COLUMNS, text, STATION_ARRIVAL))
      )
    ),
  );
  const events = worstFirst(records);
  const texts = {
    "arrivals.csv": arrivals(),
    "stations.csv": [formatTable(STATION_COLUMNS, stations)],
    "events.csv": [formatTable(EVENT_COLUMNS, events)],
  };
  return { events, stations, texts };
}

/** The rows of an event's table. One that an earlier release wrote gets today's columns. */
function linesIn(text: string, { grade = null }: { grade?: string | null }): string {
  const heading = headingOf(ARRIVAL_COLUMNS);
  if (text.startsWith(heading)) return text.slice(heading.length);
  const rows = readTable(ARRIVAL_COLUMNS, text).map((row) => ({ ...row, grade }) as Arrival);
  return linesOf(ARRIVAL_COLUMNS, rows);
}
