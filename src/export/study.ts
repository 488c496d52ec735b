/** The arrivals of many events as one table, as QuakeML or as a folder for FMTOMO. */
import { dirname, join } from "node:path";
import type { Warn } from "../errors.ts";
import { columnNames } from "../formats/tables/columns.ts";
import { CORRECTIONS_NOTE, fmtomoFiles } from "../formats/tables/fmtomo.ts";
import {
  KEY_COLUMNS,
  measurementKey,
  quakeKey,
  splitIntoRuns,
} from "../formats/tables/measurements.ts";
import { parseStationTerms } from "../formats/tables/station-terms.ts";
import { channelId } from "../gather/trace.ts";
import { listFolder, makeFolder, readText, statOf, writeFiles } from "../io/disk.ts";
import type { StationTerms } from "../measurement/recipe/settings.ts";
import { termIn } from "../measurement/table/corrections.ts";
import { isStudyFolder, openToRead } from "../batch/folder.ts";
import { STATION_COLUMNS } from "../study/model/stations.ts";
import { ARRIVALS, RECORD } from "../study/names.ts";
import { TableReader } from "../study/reading.ts";
import type { AdjustedArrival } from "./adjustments.ts";
import { ADJUSTED_COLUMNS, ArrivalExport, fmtomoNote } from "./arrivals.ts";
import { protectInputs } from "./files.ts";
import { writeFmtomoFolder } from "./fmtomo-folder.ts";
import { chooseFormat, type ExportOptions, type ExportResult } from "./formats.ts";
import { ARRIVAL_FORMATS, type ArrivalFormat, type ArrivalOptions } from "./options.ts";
import {
  findStudy,
  openCheckedTable,
  protectTables,
  readVerdicts,
  refuseRejected,
} from "./study-folder.ts";
import { readHeading, readLazyRows, readRows } from "./table-file.ts";

/** The table that `input` is, or that it holds as a study, its event, or several measurements. */
export function findArrivalsTable(input: string): string | undefined {
  if (!statOf(input)?.isDirectory) return /\.csv$/i.test(input) ? input : undefined;
  const table = join(input, ARRIVALS);
  const holdsResults = listFolder(input).some(({ name }) => statOf(join(input, name, ARRIVALS)));
  const isOfStudy = statOf(join(input, RECORD));
  return isStudyFolder(input) || (holdsResults || isOfStudy) && statOf(table) ? table : undefined;
}

/** Its files have no use for the polarity, so a table for FMTOMO may hold anything there. */
const FOR_FMTOMO = columnNames(ADJUSTED_COLUMNS).filter((name) => name !== "polarity");

/** Tables that are open, and their rows as they are needed, in runs that hold whole measurements. */
interface OpenArrivals extends Disposable {
  arrivals: ArrivalExport;
  runs: Iterable<AdjustedArrival[]>;
}

export function openArrivals(
  paths: readonly string[],
  format: ArrivalFormat,
  options: ArrivalOptions,
  warn: Warn,
): OpenArrivals {
  paths.forEach(refuseRejected);
  const studies = [...new Set(paths.flatMap((table) => findStudy(table)?.out ?? []))];
  const terms = options.stationTerms;
  const stationTerms = typeof terms === "string" ? readTotalTerms(terms, studies) : terms;
  const verdicts = readVerdicts(studies.map(openToRead), warn);
  using open = new DisposableStack();
  const tables = paths.map((table) => open.use(openCheckedTable(table, warn)));
  const headings = tables.map(readHeading).join();
  const withTotals = { ...options, stationTerms };
  const arrivals = new ArrivalExport(format, withTotals, warn, verdicts, headings);
  const columns = format === "fmtomo" ? FOR_FMTOMO : undefined;
  const runs = splitIntoRuns(
    tables.values().flatMap((table) => readRows(table, KEY_COLUMNS)),
    tables.values().flatMap((table) => readLazyRows(table, columns)),
    format === "quakeml" ? quakeKey : measurementKey,
  );
  const held = open.move();
  return { arrivals, runs, [Symbol.dispose]: () => held.dispose() };
}

/** Writes all of the format's files or none. */
export function exportTables(
  paths: readonly string[],
  path: string,
  options: ExportOptions,
  warn: Warn,
): ExportResult {
  const format = chooseFormat(path, options, ARRIVAL_FORMATS) as ArrivalFormat;
  protectInputs(path, [...paths, options.stationTerms, options.clocks, options.crust]);
  protectTables(path, true);
  using source = openArrivals(paths, format, options, warn);
  const { arrivals, runs } = source;
  const { subtracted } = arrivals;

  if (format === "fmtomo") {
    const files = fmtomoFiles(arrivals.measurements(runs), warn, subtracted);
    files.push([CORRECTIONS_NOTE, fmtomoNote(options, subtracted) + "\n"]);
    const written = writeFmtomoFolder(path, files, warn);
    return { paths: written, notes: arrivals.notes, size: arrivals.size, subtracted };
  }
  const pieces = format === "csv" ? arrivals.csv(runs) : arrivals.quakeml(runs);
  const encoder = new TextEncoder();
  makeFolder(dirname(path));
  writeFiles([[path, pieces.map((piece) => encoder.encode(piece))]]);
  return { paths: [path], notes: arrivals.notes, size: arrivals.size, subtracted };
}

const CODES = ["network", "station", "location", "channel", "phase"] as const;

/**
 * The total terms that the file at `path` stands for. A study that was measured with terms solves
 * for what remains, so its own `term_s` is added to those. Any other file's terms are totals already.
 */
function readTotalTerms(path: string, studies: readonly string[]): StationTerms {
  const given = readText(path, parseStationTerms);
  const totals = { ...given };
  for (const out of studies.filter((out) => areOwn(given, out))) {
    // The export itself warns of a table that was changed.
    using table = openCheckedTable(join(out, ARRIVALS), () => {});
    for (const row of readRows(table, [...CODES, "station_correction_s"])) {
      if (row.station_correction_s === null) continue;
      totals[`${channelId(row).toUpperCase()} ${row.phase}`] = row.station_correction_s +
        (termIn(given, row, row.phase) ?? 0);
    }
  }
  return totals;
}

/** Most of them are the study's to the last digit, as in its `stations.csv` or an edited copy. */
function areOwn(terms: StationTerms, out: string): boolean {
  const same = new TableReader(openToRead(out), () => {}).rows("stations.csv", STATION_COLUMNS)
    .filter((row) =>
      termIn(terms, { ...row, location: "", channel: "" }, row.phase) === row.term_s
    );
  return same.length > Object.keys(terms).length / 2;
}
