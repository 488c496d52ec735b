import { dirname, join } from "node:path";
import { resultFiles } from "../formats/result-files.ts";
import { ARRIVAL_COLUMNS } from "../formats/tables/arrivals-csv.ts";
import { formatTable } from "../formats/tables/columns.ts";
import { arrivalsOf } from "../measurement/table/arrivals.ts";
import { report } from "../progress.ts";
import type { MeasuredBands } from "../study/bands.ts";
import { ARCHIVE, inBand } from "../study/record.ts";
import { type Contents, listFolder, makeFolder, statOf, writeFiles } from "./disk.ts";

/** The files of each band in a folder of its own, and one table for all, by their names. */
export function resultsOf(
  measured: MeasuredBands["measured"],
  filesOf: typeof resultFiles = resultFiles,
): Map<string, Contents> {
  report("Writing", 0);
  const files = measured.flatMap(({ name, measurement }) =>
    Object.entries(filesOf(measurement))
      .map(([file, contents]): [string, Contents] => [inBand(name, file), contents])
  );
  if (measured[0].name) {
    const rows = measured.flatMap(({ measurement }) => arrivalsOf(measurement));
    files.push(["arrivals.csv", formatTable(ARRIVAL_COLUMNS, rows)]);
  }
  return new Map(files);
}

export function writeResults(files: ReadonlyMap<string, Contents>, folder: string): void {
  const placed = [...files].map(([name, contents]) => [join(folder, name), contents] as const);
  for (const [path] of placed) makeFolder(dirname(path));
  writeFiles(placed);
}

/** The saved events of other bands that an earlier run left in `folder`, beside these `files`. */
export function leftOver(files: ReadonlyMap<string, Contents>, folder: string): string[] {
  const bands = listFolder(folder).map(({ name }) => name).filter((name) =>
    /^[\d.-]+Hz$/.test(name)
  );
  return ["", ...bands].map((band) => inBand(band, ARCHIVE))
    .filter((name) => !files.has(name)).map((name) => join(folder, name)).filter(statOf);
}
