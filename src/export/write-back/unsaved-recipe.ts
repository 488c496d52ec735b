import { tmpdir } from "node:os";
import { join } from "node:path";
import { AimbatError, attempt, ifPossible } from "../../errors.ts";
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
  const text = formatRecipe(
    ifPossible(() => recipeOf(measurement)) ?? recipeWithoutSteps(measurement),
  );
  let failure: AimbatError | undefined;
  for (const place of [folder, ".", tmpdir()]) {
    const path = attempt(() => writeNewFile(place, text));
    if (!(path instanceof AimbatError)) return path;
    failure ??= path;
  }
  throw failure;
}

function writeNewFile(folder: string, text: string): string {
  let path = join(folder, "unsaved-recipe.json");
  for (let n = 2; statOf(path); n++) path = join(folder, `unsaved-recipe-${n}.json`);
  writeFiles([[path, text]]);
  return path;
}

/** Where a step cannot run as things stand, all other decisions are still worth keeping. */
function recipeWithoutSteps(measurement: Measurement): Recipe {
  const actions = measurement.decisions.inForce.filter(({ set }) => !STEPS.some((s) => s === set));
  return { ...partialRecipe(actions), ...headersOf(measurement), complete: true };
}
