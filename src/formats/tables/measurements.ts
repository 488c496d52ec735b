/** The rows of a table of arrivals, by the earthquake and the measurement that they belong to. */
import { channelId } from "../../gather/trace.ts";
import type { Arrival } from "../../measurement/table/arrivals.ts";

export const KEY_COLUMNS = [
  "event",
  "event_latitude",
  "event_longitude",
  "phase",
  "recipe_id",
] as const;
type KeyColumns = Pick<Arrival, typeof KEY_COLUMNS[number]>;

export const quakeKey = (row: KeyColumns): string =>
  `${row.event}\0${row.event_latitude}\0${row.event_longitude}`;

export const measurementKey = (row: KeyColumns): string =>
  `${quakeKey(row)}\0${row.phase}\0${row.recipe_id}`;

export const stationCode = (row: Pick<Arrival, "network" | "station">): string =>
  `${row.network}.${row.station}`;

const haveOneKey = (a: KeyColumns, b: KeyColumns): boolean =>
  a.event === b.event && a.event_latitude === b.event_latitude &&
  a.event_longitude === b.event_longitude && a.phase === b.phase && a.recipe_id === b.recipe_id;

/** Rows that follow each other with one `measurementKey`, so that a key is made once for all. */
function* inStretches<Row extends KeyColumns>(rows: Iterable<Row>): Generator<Row[]> {
  let stretch: Row[] = [];
  for (const row of rows) {
    if (stretch.length > 0 && !haveOneKey(stretch[0], row)) {
      yield stretch;
      stretch = [];
    }
    stretch.push(row);
  }
  if (stretch.length > 0) yield stretch;
}

export function groupRows<Row extends KeyColumns>(
  rows: Iterable<Row>,
  keyOf: (row: KeyColumns) => string,
): Row[][] {
  const groups = Map.groupBy(inStretches(rows), ([first]) => keyOf(first));
  return Array.from(groups.values(), (stretches) => stretches.flat());
}

/** A catalogue may hold one earthquake twice. A measurement has each trace once. */
export function groupByMeasurement<Row extends Arrival>(rows: readonly Row[]): Row[][] {
  return groupRows(rows, measurementKey).flatMap((alike) => {
    const [parts, seen]: [Row[][], Map<string, number>] = [[], new Map()];
    for (const row of alike) {
      const trace = `${channelId(row)}\0${row.file}`;
      const copy = seen.get(trace) ?? 0;
      seen.set(trace, copy + 1);
      (parts[copy] ??= []).push(row);
    }
    return parts;
  });
}

/**
 * The rows in their order, in the shortest runs that part no two rows of one key. `keys` are the
 * same rows, read beforehand. So a table in order of events is held an event at a time, and one that
 * was sorted otherwise still comes out right.
 */
export function* splitIntoRuns<Row extends KeyColumns>(
  keys: Iterable<KeyColumns>,
  rows: Iterable<Row>,
  keyOf: (row: KeyColumns) => string,
): Generator<Row[]> {
  const lasts = new Map<string, number>();
  inStretches(keys).forEach(([first], i) => lasts.set(keyOf(first), i));
  let [run, at, end]: [Row[], number, number] = [[], 0, 0];
  for (const stretch of inStretches(rows)) {
    for (const row of stretch) run.push(row);
    end = Math.max(end, lasts.get(keyOf(stretch[0]))!);
    if (at++ < end) continue;
    yield run;
    run = [];
  }
}
