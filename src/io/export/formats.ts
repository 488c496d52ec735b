/** Every format that a measured event is written in. The rarer writers are loaded when needed. */
import { basename, dirname } from "node:path";
import { UsageError } from "../../errors.ts";
import type { Style } from "../../figures/drawing.ts";
import { writeArchive } from "../../formats/archive/archive.ts";
import { formatRecipe } from "../../formats/archive/recipe-file.ts";
import type { Warn } from "../../formats/input-files.ts";
import { formatArrivals } from "../../formats/tables/arrivals-csv.ts";
import { formatMcccFile, type McccFileOptions } from "../../formats/tables/mccc-file.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { recipeOf } from "../../measurement/recipe/recipe.ts";
import { arrivalsOf } from "../../measurement/table/arrivals.ts";
import { type Correction, CORRECTIONS } from "../../measurement/table/corrections.ts";
import { type Contents, makeFolder, writeFiles } from "../disk.ts";
import { spareSource } from "./source.ts";

export type Format = "aimbat" | "csv" | "json" | "html" | "mcp" | "pkl" | "fmtomo" | "sac";

export interface ExportOptions extends Pick<McccFileOptions, "layout"> {
  /** Without it, the extension says. */
  format?: Format;
  /** What FMTOMO's picks have subtracted (none). */
  corrections?: readonly Correction[];
  /** Of the report's figures. */
  style?: Partial<Style>;
}

export type Files = [path: string, contents: Contents][];
type Job = ExportOptions & { path: string; warn: Warn };

interface Writer {
  /** How the names of its files end. A folder has no such ending. */
  ending?: RegExp;
  files(measurement: Measurement, job: Job): Files | Promise<Files>;
}

export const LAYOUTS = ["classic", "1.0.7"];

const FORMATS: Record<Format, Writer> = {
  aimbat: { ending: /\.aimbat$/i, files: (m, { path }) => [[path, writeArchive(m)]] },
  csv: { ending: /\.csv$/i, files: (m, { path }) => [[path, formatArrivals(arrivalsOf(m))]] },
  json: { ending: /\.json$/i, files: (m, { path }) => [[path, formatRecipe(recipeOf(m))]] },
  mcp: {
    ending: /\.mc[^.]*$/i,
    files: (m, { path, layout }) => [[path, formatMcccFile(m, { layout })]],
  },
  html: {
    ending: /\.html?$/i,
    async files(m, { path, style }) {
      const { reportPage } = await import("../../figures/event/report.ts");
      return [[path, await reportPage(m, style)]];
    },
  },
  pkl: {
    ending: /\.pkl(\.gz|\.bz2)?$/i,
    async files(m, { path, warn }) {
      const { pickleOf } = await import("../../legacy/pickle/group.ts");
      const { exportedHeaders } = await import("./sac.ts");
      const compression = (["gz", "bz2"] as const).find((z) =>
        path.toLowerCase().endsWith(`.${z}`)
      );
      return [[path, pickleOf(m, compression, exportedHeaders(m, warn))]];
    },
  },
  fmtomo: {
    ending: /\.ttr$/i,
    async files(m, { path, warn, corrections = [] }) {
      const { CORRECTIONS_NOTE, correctionsNote, formatFmtomo } = await import(
        "../../formats/tables/fmtomo.ts"
      );
      return [
        [path, formatFmtomo(arrivalsOf(m), warn, corrections)],
        [`${path}.${CORRECTIONS_NOTE}`, correctionsNote(corrections) + "\n"],
      ];
    },
  },
  sac: { files: async (m, { path, warn }) => (await import("./sac.ts")).sacFiles(m, path, warn) },
};

/** The format that is asked for. Fails on a wrong call, before anything is read or written. */
export function formatOf(
  path: string,
  options: ExportOptions,
  names: readonly Format[] = Object.keys(FORMATS) as Format[],
): Format {
  const { format = names.find((name) => FORMATS[name].ending?.test(basename(path))) } = options;
  const { layout, corrections = [] } = options;
  if (format === undefined) {
    throw new UsageError(
      `cannot tell the format of ${path}.\nEnd it in .csv, say, or give a format: ${
        names.join(", ")
      }.`,
    );
  }
  checkAmong("format", format, names);
  if (layout !== undefined) checkAmong("layout", layout, LAYOUTS);
  if (!Array.isArray(corrections)) {
    throw new UsageError(`the corrections are not a list.\nWrite them as ["elevation"].`);
  }
  if (corrections.length > 0 && format !== "fmtomo") {
    throw new UsageError("corrections are for the format fmtomo.\nThe CSV has them in columns.");
  }
  for (const name of corrections) checkAmong("correction", name, CORRECTIONS);
  return format;
}

function checkAmong(what: string, name: string, known: readonly string[]): void {
  if (known.includes(name)) return;
  throw new UsageError(`there is no ${what} "${name}".\nUse ${known.join(", ")}.`);
}

/** Writes all of the format's files or none, and returns their paths. */
export async function exportEvent(
  measurement: Measurement,
  path: string,
  options: ExportOptions,
  warn: Warn,
): Promise<string[]> {
  const format = formatOf(path, options);
  // What is written is the event of this moment, also if it changes while a writer loads.
  measurement.results();
  const made = FORMATS[format].files(measurement.fork(), { ...options, path, warn });
  // A cell that forgets `await` still finds the usual formats written.
  const files = made instanceof Promise ? await made : made;
  // A saved event holds all that it was read from, so it alone may take its own place.
  if (format !== "aimbat" || !FORMATS.aimbat.ending!.test(path)) {
    for (const [path] of files) spareSource(measurement.gather, path);
  }
  return writeInFolders(files);
}

export function writeInFolders(files: Files): string[] {
  const paths = files.map(([path]) => path);
  new Set(paths.map((path) => dirname(path))).forEach((folder) => makeFolder(folder));
  writeFiles(files);
  return paths;
}
