/** From a table of arrivals on the disk to FMTOMO's files. */
import { dirname, join } from "node:path";
import { AimbatError } from "../../errors.ts";
import { csvLines } from "../../formats/tables/csv.ts";
import {
  columnOf,
  CORRECTIONS_NOTE,
  correctionsNote,
  FMTOMO_NUMBERS,
  FMTOMO_TEXTS,
  type FmtomoArrival,
  fmtomoFiles,
} from "../../formats/tables/fmtomo.ts";
import type { Correction } from "../../measurement/table/corrections.ts";
import { listFolder, makeFolder, readText, statOf, writeFiles } from "../disk.ts";
import type { Warn } from "../input.ts";

/** The table that `input` is, or that it holds as a folder of several measurements. */
export function tableIn(input: string): string | undefined {
  if (!statOf(input)?.isDirectory) return /\.csv$/i.test(input) ? input : undefined;
  const table = join(input, "arrivals.csv");
  const holdsResults = listFolder(input)
    .some(({ name }) => statOf(join(input, name, "arrivals.csv")));
  return holdsResults && statOf(table) ? table : undefined;
}

/** Writes a pick file for each event, the source list and the note on corrections. Returns their paths. */
export function exportFmtomo(
  tables: readonly string[],
  folder: string,
  warn: Warn,
  corrections: readonly Correction[] = [],
): string[] {
  const numbers = [...FMTOMO_NUMBERS, ...corrections.map(columnOf)];
  const rows = tables.flatMap((table) => readText(table, (text) => rowsIn(text, numbers)));
  const files = [...fmtomoFiles(rows, warn, corrections), [
    CORRECTIONS_NOTE,
    correctionsNote(corrections) + "\n",
  ]]
    .map(([name, text]) => [join(folder, name), text] as const);
  for (const path of new Set(files.map(([path]) => dirname(path)))) makeFolder(path);
  writeFiles(files);
  return files.map(([path]) => path);
}

/** Also as a spreadsheet saves it: with carriage returns, TRUE, and no last newline. */
function rowsIn(text: string, numbers: readonly string[]): FmtomoArrival[] {
  const [columns, ...lines] = csvLines(text.replaceAll("\r\n", "\n").trimEnd() + "\n");
  const missing = [...FMTOMO_TEXTS, ...numbers, "selected"].find((name) => !columns.includes(name));
  if (missing) {
    throw new AimbatError(`it has no column ${missing}.\nGive the arrivals.csv of a batch.`);
  }
  const places = new Map(columns.map((name, i) => [name, i]));
  return lines.map((cells, index) => {
    if (cells.length !== columns.length) {
      throw new AimbatError(`row ${index + 1} has ${cells.length} cells, not ${columns.length}.`);
    }
    const cell = (name: string): string => cells[places.get(name)!].trim();
    const number = (name: string): number | null => {
      if (Number.isFinite(Number(cell(name)))) return cell(name) === "" ? null : Number(cell(name));
      throw new AimbatError(`${name} is "${cell(name)}" in row ${index + 1}.\nGive a number.`);
    };
    return Object.fromEntries([
      ...FMTOMO_TEXTS.map((name) => [name, cell(name)]),
      ...numbers.map((name) => [name, number(name)]),
      ["selected", cell("selected").toLowerCase() === "true"],
    ]);
  });
}
