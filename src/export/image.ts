/** From tables of arrivals to an image, and an image's folder on the disk. */
import { basename, dirname, join, resolve } from "node:path";
import * as v from "npm:valibot@1.6.0";
import { isStudyFolder } from "../batch/folder.ts";
import { withoutUndefined } from "../defined.ts";
import { AimbatError, ifPossible, UsageError, type Warn } from "../errors.ts";
import {
  IMAGE_FILE,
  imageFiles,
  parseImage,
  parseImageDocument,
  type RecordedImage,
} from "../image/files.ts";
import { makeImage } from "../image/image.ts";
import { dataOf, IMAGED_COLUMNS, type ImagedRow } from "../image/picks.ts";
import { digestOnDisk } from "../io/checksum.ts";
import { readText, statOf } from "../io/disk.ts";
import { contentsOf } from "../io/sac-files.ts";
import { type Message, message, option } from "../remedies.ts";
import { NUMBER, parse, rule } from "../schema.ts";
import { ARRIVALS } from "../study/names.ts";
import { writeResults } from "./files.ts";
import { type ArrivalOptions, checkArrivalOptions } from "./options.ts";
import { findArrivalsTable, openArrivals } from "./study.ts";

function within(least: number, most: number, unit = "") {
  const number = v.pipe(NUMBER, v.minValue(least), v.maxValue(most));
  return v.optional(rule(`a number from ${least} to ${most}${unit}`, number));
}

const IMAGE_OPTIONS = v.object({
  /** One phase. */
  phase: v.optional(rule("the name of a phase", v.string())),
  /** The corners in Hz of the band to take, where a study has several. */
  band: v.optional(
    rule<readonly [number, number]>("two corners in Hz", v.strictTuple([NUMBER, NUMBER])),
  ),
  /** Leaves out the events that are nearer, in degrees (30). */
  minDistance: within(0, 180, " degrees"),
  /** Between nodes (from the array). */
  spacingKm: within(0.01, 1000, " km"),
  /** Of the grid's bottom (from the array). */
  depthKm: within(0.1, 2800, " km"),
  /** The weight of curvature (by cross-validation). */
  smoothing: within(0, 10_000),
  /** The weight of the anomalies' size (0.3 times the smoothing). */
  damping: within(0, 10_000),
  /** The size of the stations' statics in seconds (half the residuals' rms). With 0, there are none. */
  statics: within(0, 10, " s"),
});

export type InvertOptions =
  & v.InferOutput<typeof IMAGE_OPTIONS>
  & Omit<ArrivalOptions, "corrections" | "pierce">;

interface InvertListener {
  warn: Warn;
  note(text: Message): void;
  progress(fraction: number): void | Promise<void>;
}

/** `inputs` are studies' results, or tables of arrivals. */
export async function invertTables(
  inputs: readonly string[],
  options: InvertOptions,
  { warn, note, progress }: InvertListener,
): Promise<RecordedImage> {
  parse(IMAGE_OPTIONS, options, "the options", UsageError);
  const { phase, minDistance, spacingKm, depthKm, smoothing, damping, statics } = options;
  if (smoothing === 0 && !damping) {
    throw new UsageError(
      message`with no smoothing, nothing holds the image.\nGive ${option("damping")} too.`,
    );
  }
  const choice = { ...options, ...phase && { phases: [phase, options.phases ?? []].flat() } };
  checkArrivalOptions(choice, "csv");
  const tables = inputs.map((input) => {
    const table = findArrivalsTable(input);
    if (table) return table;
    throw new AimbatError(
      `${input} holds no results.\nGive the folder that batch wrote, or a table.`,
    );
  });
  const rows = readRows(tables, choice, warn, note);
  const data = dataOf(rows, { nearestDeg: minDistance, phasesAsked: choice.phases !== undefined });
  data.notes.forEach((text) => note(text));
  const settings = { spacingKm, depthKm, smoothing, damping, staticsS: statics };
  const madeFrom = {
    tables: tables.map((table) => digestOnDisk(table) ?? ""),
    options: recorded(options),
  };
  return { ...await makeImage(data, settings, progress), madeFrom };
}

/** In the order of their names. A file stands with its SHA-256, and without its folder. */
function recorded(options: InvertOptions): Record<string, unknown> {
  const given: Record<string, unknown> = withoutUndefined({ ...options });
  for (const name of ["stationTerms", "clocks", "crust"]) {
    const path = given[name];
    if (typeof path === "string") {
      given[name] = { file: basename(path), sha256: digestOnDisk(path) };
    }
  }
  return Object.fromEntries(Object.keys(given).sort().map((name) => [name, given[name]]));
}

/** Only the columns that an image needs are kept, as a table may have a million rows. */
function readRows(
  tables: string[],
  { band, ...choice }: InvertOptions,
  warn: Warn,
  note: InvertListener["note"],
): ImagedRow[] {
  using source = openArrivals(tables, "csv", choice, warn);
  const bands = new Set<string>();
  const rows = source.arrivals.measurements(source.runs).flatMap(({ first, rows }) => {
    bands.add(`${first.band_low_hz} ${first.band_high_hz}`);
    return band && (first.band_low_hz !== band[0] || first.band_high_hz !== band[1]) ? [] : rows;
  }).filter(({ selected }) => selected)
    .map((row) => Object.fromEntries(IMAGED_COLUMNS.map((name) => [name, row[name]])) as ImagedRow)
    .toArray();
  source.arrivals.notes.forEach((text) => note(text));
  if (band && rows.length === 0) {
    throw new AimbatError(
      `no pick is in the band ${band.join(" ")}.\nThe bands are ${[...bands].join(", ")}.`,
    );
  }
  return rows;
}

export const isImageFolder = (path: string): boolean =>
  Boolean(ifPossible(() => statOf(join(path, IMAGE_FILE))));

/** An image has a `stations.csv`, and so has a study. */
export function checkImageFolder(out: string): void {
  const isTaken = isStudyFolder(out) || !isImageFolder(out) && statOf(join(out, "stations.csv"));
  if (!isTaken) return;
  throw new AimbatError(
    `the image would replace ${join(out, "stations.csv")}.\nGive it a folder of its own.`,
  );
}

export function writeImage(image: RecordedImage, out: string): string[] {
  checkImageFolder(out);
  const files = imageFiles(image);
  writeResults(files, out);
  return [...files.keys()];
}

export const readImage = (folder: string): RecordedImage =>
  parseImage((file, parse) => readText(join(folder, file), parse, "text"));

/** The folders in and beside a study's results that hold an image of its table as it is now. */
export function findImagesOf(out: string): string[] {
  const digest = digestOnDisk(join(out, ARRIVALS));
  return [out, dirname(resolve(out))].flatMap((folder) =>
    ifPossible(() => contentsOf(folder).folders) ?? []
  )
    .filter(isImageFolder).filter((folder) =>
      ifPossible(() => readText(join(folder, IMAGE_FILE), parseImageDocument))?.madeFrom.tables
        .includes(digest!)
    );
}
