/** The arrivals of many events as one table, or as a folder for FMTOMO. */
import { basename, dirname, join } from "node:path";
import { AimbatError } from "../../errors.ts";
import { ARRIVAL_COLUMNS } from "../../formats/tables/arrivals-csv.ts";
import { formatTable, readTable } from "../../formats/tables/columns.ts";
import { FMTOMO_COLUMNS, fmtomoFiles } from "../../formats/tables/fmtomo.ts";
import type { Arrival } from "../../measurement/table/arrivals.ts";
import { listFolder, readText, statOf } from "../disk.ts";
import type { Warn } from "../input.ts";
import { isBatch } from "../study/folder.ts";
import { type ExportOptions, type Format, formatOf, writeInFolders } from "./formats.ts";

export const STUDY_FORMATS: readonly Format[] = ["csv", "fmtomo"];

/** The table that `input` is, or that it holds as a folder of several measurements. */
export function tableIn(input: string): string | undefined {
  if (!statOf(input)?.isDirectory) return /\.csv$/i.test(input) ? input : undefined;
  const table = join(input, "arrivals.csv");
  const holdsResults = listFolder(input)
    .some(({ name }) => statOf(join(input, name, "arrivals.csv")));
  return holdsResults && statOf(table) ? table : undefined;
}

/** A table for FMTOMO needs only the columns that its files are made of. */
export function readArrivals(table: string, format: Format): Arrival[] {
  const only = format === "fmtomo" ? FMTOMO_COLUMNS : undefined;
  return readText(table, (text) => readTable<Arrival>(ARRIVAL_COLUMNS, text, only));
}

/** Returns the paths that it wrote. */
export function exportTables(
  rows: readonly Arrival[],
  path: string,
  options: Pick<ExportOptions, "format" | "corrections">,
  warn: Warn,
): string[] {
  const format = formatOf(path, options, STUDY_FORMATS);
  if (/^(arrivals|events|stations)\.csv$/i.test(basename(path)) && isBatch(dirname(path))) {
    throw new AimbatError(`the export would replace a study's table, ${path}.\nGive another name.`);
  }
  if (format === "csv") return writeInFolders([[path, formatTable(ARRIVAL_COLUMNS, rows)]]);
  const files = fmtomoFiles(rows, warn, options.corrections);
  return writeInFolders(files.map(([name, text]) => [join(path, name), text]));
}
