/** A recipe's settings in words, for the report. */
import type { Author } from "../../measurement/recipe/actions.ts";
import type { Recipe } from "../../measurement/recipe/recipe.ts";
import { inWords, type Part, SETTINGS } from "../../measurement/recipe/settings.ts";

export const AUTHOR_WORDS: Record<Author, string> = {
  default: "default",
  input: "the input",
  automatic: "hands-free",
  study: "the study's settings",
  person: "a person",
  picker: "a person",
};

/** Rows of a setting, its value, and who or what decided it. */
export function settingRows({ settings }: Recipe): string[][] {
  return Object.entries(SETTINGS).map(([name, { label }]) => {
    const { value, resolved, by, why } = settings[name];
    const author = AUTHOR_WORDS[by] + (why ? `: ${why}` : "");
    return [label, inWords(name as Part, resolved ?? value), author];
  });
}
