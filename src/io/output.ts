import { join } from "node:path";
import { resultFiles } from "../formats/result-files.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { makeFolder, writeFiles } from "./disk.ts";

/** Writes the table, the MCCC file, the recipe and the saved event. Returns their names. */
export function writeResults(measurement: Measurement, folder: string): string[] {
  const files = Object.entries(resultFiles(measurement));
  makeFolder(folder);
  writeFiles(files.map(([name, contents]) => [join(folder, name), contents]));
  return files.map(([name]) => name);
}
