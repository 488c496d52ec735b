import { tmpdir } from "node:os";
import { join } from "node:path";
import { AimbatError } from "../../errors.ts";
import { formatRecipe } from "../../formats/archive/recipe-file.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import {
  headersOf,
  partialRecipe,
  type Recipe,
  recipeOf,
} from "../../measurement/recipe/recipe.ts";
import { STEPS } from "../../measurement/recipe/settings.ts";
import { statOf, writeFiles } from "../../io/disk.ts";

/**
 * Leaves the decisions in a new file: in `folder`, else in the working folder, else among the
 * temporary files. Returns its path.
 */
export function leaveRecipe(measurement: Measurement, folder: string): string {
  const text = formatRecipe(recipeAnyway(measurement));
  let failure: unknown;
  for (const place of [folder, ".", tmpdir()]) {
    let path = join(place, "unsaved-recipe.json");
    for (let n = 2; statOf(path); n++) path = join(place, `unsaved-recipe-${n}.json`);
    try {
      writeFiles([[path, text]]);
      return path;
    } catch (error) {
      failure ??= error;
    }
  }
  throw failure;
}

/** Where a step cannot run as things stand, all other decisions are still worth keeping. */
function recipeAnyway(measurement: Measurement): Recipe {
  try {
    return recipeOf(measurement);
  } catch (error) {
    if (!(error instanceof AimbatError)) throw error;
    const actions = measurement.decisions.inForce.filter(({ set }) =>
      !STEPS.some((s) => s === set)
    );
    return { ...partialRecipe(actions), ...headersOf(measurement), complete: true };
  }
}
