/** The arrivals of many events as one table, as QuakeML, or as a folder for FMTOMO. */
import { dirname, join } from "node:path";
import { CORRECTIONS_NOTE, FMTOMO_COLUMNS, fmtomoFiles } from "../formats/tables/fmtomo.ts";
import {
  inWholeRuns,
  KEY_COLUMNS,
  measurementKey,
  quakeKey,
} from "../formats/tables/measurements.ts";
import { namesOf } from "../formats/tables/columns.ts";
import { ARRIVALS, RECORD } from "../study/names.ts";
import { listFolder, makeFolder, statOf, writeFiles } from "../io/disk.ts";
import type { Warn } from "../io/input.ts";
import { isStudyFolder, openToRead } from "../study/disk/folder.ts";
import {
  ARRIVAL_FORMATS,
  type ArrivalFormat,
  CLOCKED_COLUMNS,
  fmtomoNote,
  Outgoing,
  subtractedBy,
} from "./arrivals.ts";
import { writeFmtomoFolder } from "./fmtomo-folder.ts";
import { type Exported, type ExportOptions, formatOf } from "./formats.ts";
import { openCheckedTable, refuseRejected, reviewOf, spareTables, studyAround } from "./study-folder.ts";
import { spareInputs } from "./source.ts";
import { headingIn, lazyRowsIn, rowsIn } from "./table-file.ts";
import { wholeTerms } from "./terms.ts";

/** The table that `input` is, or that it holds as a study, its event, or several measurements. */
export function tableIn(input: string): string | undefined {
  if (!statOf(input)?.isDirectory) return /\.csv$/i.test(input) ? input : undefined;
  const table = join(input, ARRIVALS);
  const holdsResults = listFolder(input).some(({ name }) => statOf(join(input, name, ARRIVALS)));
  const isOfStudy = statOf(join(input, RECORD));
  return isStudyFolder(input) || (holdsResults || isOfStudy) && statOf(table) ? table : undefined;
}

/** A table for FMTOMO must have the columns that its files are made of, and may lack the others. */
const FOR_FMTOMO = namesOf(CLOCKED_COLUMNS)
  .filter((name) => FMTOMO_COLUMNS.includes(name) || CLOCKED_COLUMNS[name].read("") === null);

/** Writes all of the format's files or none. The rows are read as they are needed. */
export function exportTables(
  paths: readonly string[],
  path: string,
  options: ExportOptions,
  warn: Warn,
): Exported {
  const format = formatOf(path, options, ARRIVAL_FORMATS) as ArrivalFormat;
  spareInputs(path, [...paths, options.stationTerms, options.clocks]);
  spareTables(path, true);
  paths.forEach(refuseRejected);
  const studies = [...new Set(paths.flatMap((table) => studyAround(table)?.out ?? []))];
  const terms = options.stationTerms;
  const stationTerms = typeof terms === "string" ? wholeTerms(terms, studies) : terms;
  const outgoing = new Outgoing(
    format,
    { ...options, stationTerms },
    warn,
    reviewOf(studies.map(openToRead), warn),
  );
  using open = new DisposableStack();
  const tables = paths.map((table) => open.use(openCheckedTable(table, warn)));
  const runs = inWholeRuns(
    tables.values().flatMap((table) => rowsIn(table, KEY_COLUMNS)),
    tables.values().flatMap((table) =>
      lazyRowsIn(table, format === "fmtomo" ? FOR_FMTOMO : undefined)
    ),
    format === "quakeml" ? quakeKey : measurementKey,
  );

  if (format === "fmtomo") {
    const files = fmtomoFiles(outgoing.measurements(runs), warn, subtractedBy(options));
    files.push([CORRECTIONS_NOTE, fmtomoNote(options) + "\n"]);
    const written = writeFmtomoFolder(path, files, warn);
    return { paths: written, notes: outgoing.notes, size: outgoing.size };
  }
  const isClocked = tables.some((table) => headingIn(table).includes("clock_correction_s"));
  const pieces = format === "csv" ? outgoing.csv(runs, isClocked) : outgoing.quakeml(runs);
  const encoder = new TextEncoder();
  makeFolder(dirname(path));
  writeFiles([[path, pieces.map((piece) => encoder.encode(piece))]]);
  return { paths: [path], notes: outgoing.notes, size: outgoing.size };
}
