import { arrivalRows } from "../measurement/table/arrivals.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { recipeOf } from "../measurement/recipe/recipe.ts";
import { writeArchive } from "./archive/archive.ts";
import { formatArrivals } from "./tables/arrivals-csv.ts";
import { formatMcccFile, mcccFileName } from "./tables/mccc-file.ts";
import { formatRecipe } from "./archive/recipe-file.ts";

/** The table, the recipe, the saved event and the MCCC file, by name, each as its pieces. */
export function resultFiles(measurement: Measurement): Record<string, Uint8Array[]> {
  const text = (contents: string): Uint8Array[] => [new TextEncoder().encode(contents)];
  const [arrivals, recipe] = [arrivalRows(measurement), recipeOf(measurement)];
  return {
    "arrivals.csv": text(formatArrivals(arrivals)),
    "recipe.json": text(formatRecipe(recipe)),
    "event.aimbat": writeArchive(measurement, recipe),
    ...measurement.results().mccc &&
      { [mcccFileName(measurement)]: text(formatMcccFile(measurement, {}, arrivals)) },
  };
}
