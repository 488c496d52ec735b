/** A recipe's settings in words, for the report. */
import type { Recipe } from "../../measurement/recipe/recipe.ts";
import { inWords, type Part, SETTINGS } from "../../measurement/recipe/settings.ts";

/** Rows of a setting, its value, and who or what decided it. */
export function settingRows({ settings }: Recipe): string[][] {
  return Object.entries(SETTINGS).map(([name, { label }]) => {
    const { value, resolved, by, why } = settings[name];
    return [label, inWords(name as Part, resolved ?? value), why ? `${by}: ${why}` : by];
  });
}
