import { join } from "node:path";
import { writeArchive } from "../formats/archive.ts";
import { formatArrivals } from "../formats/arrivals-csv.ts";
import { formatMcccFile, mcccFileName } from "../formats/mccc-file.ts";
import { formatRecipe } from "../formats/recipe-file.ts";
import { arrivalsOf } from "../measurement/arrivals.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { recipeOf } from "../measurement/recipe.ts";
import { type Contents, makeFolder, writeFiles } from "./disk.ts";

/** Writes the table, the MCCC file, the recipe and the saved event. Returns their names. */
export function writeResults(measurement: Measurement, folder: string): string[] {
  const files: [string, Contents][] = [
    ["arrivals.csv", formatArrivals(arrivalsOf(measurement))],
    ["recipe.json", formatRecipe(recipeOf(measurement))],
    ["event.aimbat", writeArchive(measurement)],
  ];
  if (measurement.results().mccc) {
    files.push([mcccFileName(measurement), formatMcccFile(measurement)]);
  }
  makeFolder(folder);
  writeFiles(files.map(([name, contents]) => [join(folder, name), contents]));
  return files.map(([name]) => name);
}
