/** Every format that a measured event is written in. The rarer writers are loaded when needed. */
import { basename } from "node:path";
import { UsageError, type Warn } from "../errors.ts";
import type { Style } from "../figures/drawing.ts";
import { writeArchive } from "../formats/archive/archive.ts";
import { formatRecipe } from "../formats/archive/recipe-file.ts";
import { CORRECTIONS_NOTE, formatFmtomo } from "../formats/tables/fmtomo.ts";
import { formatMcccFile, type McccFileOptions } from "../formats/tables/mccc-file.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { recipeOf } from "../measurement/recipe/recipe.ts";
import { arrivalRows } from "../measurement/table/arrivals.ts";
import { ArrivalExport, fmtomoNote } from "./arrivals.ts";
import { type Files, protectInputs, protectSource, type Source, writeInFolders } from "./files.ts";
import {
  ARRIVAL_FORMATS,
  type ArrivalFormat,
  type ArrivalOptions,
  checkAmong,
  checkArrivalOptions,
  listRowOptions,
} from "./options.ts";
import { protectTables, refuseRejected } from "./study-folder.ts";

export type Format = ArrivalFormat | "aimbat" | "json" | "html" | "mcp" | "pkl" | "sac";

export interface ExportOptions extends ArrivalOptions, Pick<McccFileOptions, "layout"> {
  /** Without it, the extension says. */
  format?: Format;
  /** Of the report's figures. */
  style?: Partial<Style>;
}

type Job = ExportOptions & { source: Source; path: string; warn: Warn; arrivals: ArrivalExport };

export type ExportResult =
  & { paths: string[] }
  & Pick<ArrivalExport, "notes" | "size" | "subtracted">;

interface Writer {
  /** How the names of its files end. A folder has no such ending. */
  ending?: RegExp;
  files(measurement: Measurement, job: Job): Files | Promise<Files>;
}

export const LAYOUTS = ["classic", "1.0.7"];

const FORMATS: Record<Format, Writer> = {
  aimbat: { ending: /\.aimbat$/i, files: (m, { path }) => [[path, writeArchive(m)]] },
  csv: {
    ending: /\.csv$/i,
    files: (m, { path, arrivals }) => [[path, [...arrivals.csv([arrivalRows(m)])].join("")]],
  },
  quakeml: {
    ending: /\.(xml|qml|quakeml)$/i,
    files: (m, { path, arrivals }) => [[path, [...arrivals.quakeml([arrivalRows(m)])].join("")]],
  },
  json: { ending: /\.json$/i, files: (m, { path }) => [[path, formatRecipe(recipeOf(m))]] },
  mcp: {
    ending: /\.mc[^.]*$/i,
    files: (m, { path, layout }) => [[path, formatMcccFile(m, { layout })]],
  },
  html: {
    ending: /\.html?$/i,
    async files(m, { path, style }) {
      const { renderEventReport } = await import("../figures/report/event.ts");
      return [[path, await renderEventReport(m, style)]];
    },
  },
  pkl: {
    ending: /\.pkl(\.gz|\.bz2)?$/i,
    async files(m, { path, warn }) {
      const { makePickle } = await import("../formats/pickle/group.ts");
      const { exportedHeaders } = await import("./sac.ts");
      const compression = (["gz", "bz2"] as const).find((z) =>
        path.toLowerCase().endsWith(`.${z}`)
      );
      return [[path, makePickle(m, compression, exportedHeaders(m, warn))]];
    },
  },
  fmtomo: {
    ending: /\.ttr$/i,
    files(m, job) {
      const rows = [...job.arrivals.measurements([arrivalRows(m)])].flatMap(({ rows }) => rows);
      return [
        [job.path, formatFmtomo(rows, job.warn, job.arrivals.subtracted)],
        [`${job.path}.${CORRECTIONS_NOTE}`, fmtomoNote(job, job.arrivals.subtracted) + "\n"],
      ];
    },
  },
  sac: {
    files: async (m, { source, path, warn }) =>
      (await import("./sac.ts")).sacFiles(m, source, path, warn),
  },
};

/** The format that is asked for. Fails on a wrong call, before anything is read or written. */
export function chooseFormat(
  path: string,
  options: ExportOptions,
  names: readonly Format[] = Object.keys(FORMATS) as Format[],
): Format {
  const { format = names.find((name) => FORMATS[name].ending?.test(basename(path))) } = options;
  if (format === undefined) {
    const remedy = `End it in .csv, say, or give a format: ${names.join(", ")}.`;
    throw new UsageError(`cannot tell the format of ${path}.\n${remedy}`);
  }
  checkAmong("format", format, names);
  if (options.layout !== undefined) checkAmong("layout", options.layout, LAYOUTS);
  checkArrivalOptions(options, format);
  return format;
}

/** Writes all of the format's files or none. */
export async function exportEvent(
  measurement: Measurement,
  source: Source,
  path: string,
  options: ExportOptions,
  warn: Warn,
): Promise<ExportResult> {
  const format = chooseFormat(path, options);
  // A rejected event can still be saved, and looked at.
  if (!["aimbat", "json", "html"].includes(format)) {
    [...source.paths].slice(0, 1).forEach(refuseRejected);
  }
  protectInputs(path, [options.stationTerms, options.clocks, options.crust]);
  protectTables(path, listRowOptions(options).length > 0);
  const arrivalFormat = ARRIVAL_FORMATS.find((name) => name === format) ?? "csv";
  const arrivals = new ArrivalExport(arrivalFormat, options, warn);
  // What is written is the event of this moment, also if it changes while a writer loads.
  measurement.results();
  const job = { ...options, source, path, warn, arrivals };
  const made = FORMATS[format].files(measurement.fork(), job);
  // A cell that forgets `await` still finds the usual formats written.
  const files = made instanceof Promise ? await made : made;
  // A saved event holds all that it was read from, so it alone may take its own place.
  if (format !== "aimbat" || !FORMATS.aimbat.ending!.test(path)) {
    for (const [path] of files) protectSource(source, path);
  }
  const { notes, size, subtracted } = arrivals;
  return { paths: writeInFolders(files), notes, size, subtracted };
}
