/** The files on a whole batch. Events are read one at a time, so that memory does not grow. */
import { join } from "node:path";
import { AimbatError } from "../../errors.ts";
import { indexPage } from "../../figures/study/index-page.ts";
import { ARRIVAL_COLUMNS } from "../../formats/tables/arrivals-csv.ts";
import { type EventRecord, formatEvents, rowsOf, worstFirst } from "../../study/record.ts";
import { formatTable, readTable } from "../../formats/tables/columns.ts";
import type { Warn } from "../../formats/input-files.ts";
import { abridged } from "../../abridged.ts";
import {
  STATION_ARRIVAL,
  STATION_COLUMNS,
  type StationArrival,
  stationStatistics,
} from "../../study/stations.ts";
import { type Shard, writeManifest } from "./folder.ts";
import { readBytes, readText, writeFile, writeFiles } from "../disk.ts";

/** A table without rows, as of a shard that got no event, has only these columns. */
const NAMING = ["network", "station", "phase"] as const;

/** `records` is in the order of the names. */
export function finishBatch(
  out: string,
  records: Map<string, EventRecord>,
  warn: Warn,
  shard?: Shard,
): void {
  const tables = [...records].flatMap(([name, { outcomes }]) =>
    outcomes.length === 0 ? [] : [join(out, name, "arrivals.csv")]
  );
  writeFiles([[join(out, "arrivals.csv"), joined(tables)]]);

  const stations = stationStatistics(tables.values().map((path) => readText(path, arrivalsIn)));
  writeFile(join(out, "stations.csv"), formatTable(STATION_COLUMNS, stations));

  const events = worstFirst([...records].flatMap(([name, record]) => rowsOf(name, record)));
  writeFile(join(out, "events.csv"), formatEvents(events));
  writeFile(join(out, "index.html"), indexPage(events, stations, shard));
  writeManifest(out, { shard, events: [...records.keys()] });
  warnOfTwins(records, warn);
}

function* joined(tables: string[]): Generator<Uint8Array> {
  let first: string | undefined;
  for (const path of tables) {
    const bytes = readBytes(path);
    const start = bytes.indexOf("\n".charCodeAt(0)) + 1;
    const header = new TextDecoder().decode(bytes.subarray(0, start));
    if (header !== (first ?? header)) {
      throw new AimbatError(
        `${path} has other columns than ${tables[0]}.\nMeasure both with the same release`,
      );
    }
    yield first === undefined ? bytes : bytes.subarray(start);
    first = header;
  }
  if (first === undefined) yield new TextEncoder().encode(`event,${NAMING.join()}\n`);
}

function arrivalsIn(table: string): StationArrival[] {
  return readTable(ARRIVAL_COLUMNS, table, STATION_ARRIVAL);
}

/** Such as a folder and the pickle that was made of it. */
function warnOfTwins(records: Map<string, EventRecord>, warn: Warn): void {
  const subjects = Map.groupBy(
    [...records].filter(([, { outcomes }]) => outcomes.length > 0),
    ([, { outcomes }]) => outcomes[0].subject,
  );
  for (const twins of subjects.values()) {
    if (twins.length < 2) continue;
    warn(
      `${abridged(twins.map(([name]) => name))} hold the same earthquake and phase.\n` +
        "The tables count each of them. If they are copies, keep only one.",
    );
  }
}
