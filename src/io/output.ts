import { resultFiles } from "../formats/result-files.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { report } from "../progress.ts";
import { makeFolder, writeFiles } from "./disk.ts";
import { join } from "node:path";

/** Writes the table, the MCCC file, the recipe and the saved event. Returns their names. */
export function writeResults(measurement: Measurement, folder: string): string[] {
  report("Writing", 0);
  const files = Object.entries(resultFiles(measurement));
  makeFolder(folder);
  writeFiles(files.map(([name, contents]) => [join(folder, name), contents]));
  return files.map(([name]) => name);
}
