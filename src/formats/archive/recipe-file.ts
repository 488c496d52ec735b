import * as v from "npm:valibot@1.6.0";
import { AimbatError, messageOf } from "../../errors.ts";
import { canonical } from "../../measurement/recipe/actions.ts";
import {
  RECIPE,
  type Recipe,
  RECIPE_VERSION,
  recipeActions,
} from "../../measurement/recipe/recipe.ts";
import { isRecord } from "../../schema.ts";
import { plainJson, respelled } from "./recipe-spelling.ts";
import { withDecodedIds } from "../../gather/headers.ts";

/** JSON with a line for each decision, so that a diff shows what was decided. */
export function formatRecipe(recipe: Recipe): string {
  const lines = (value: unknown, depth: number, levels: number): string => {
    const entries = isRecord(value) ? Object.entries(value).filter(([, v]) => v !== undefined) : [];
    if (depth === levels || entries.length === 0) return oneLine(value);
    const indent = "  ".repeat(depth);
    const items = entries.map(([key, item]) =>
      `${indent}  ${JSON.stringify(key)}: ${
        lines(item, depth + 1, depth === 0 && key === "digests" ? 3 : levels)
      }`
    );
    return `{\n${items.join(",\n")}\n${indent}}`;
  };
  return lines(recipe, 0, 2) + "\n";
}

/** A decision starts with its value. The keys within a value are sorted, whoever built it. */
function oneLine(value: unknown): string {
  return JSON.stringify(
    value,
    (key, item) => key === "value" && isRecord(item) ? JSON.parse(canonical(item)) : item,
  );
}

export function parseRecipe(text: string): Recipe {
  return checkRecipe(respelled(parseJson(plainJson(text))));
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch (error) {
    throw new AimbatError(`it is not valid JSON (${messageOf(error)}).`);
  }
}

/** Fails unless a stored document is of this `format`, in a version that this release reads. */
export function checkVersion(
  document: unknown,
  format: string,
  newest: number,
): asserts document is Record<string, unknown> & { version: number } {
  if (!isRecord(document) || document.format !== format || !Number.isInteger(document.version)) {
    throw new AimbatError(`it does not start with "format": "${format}" and a "version".`);
  }
  if (Number(document.version) > newest) {
    throw new AimbatError(
      `it has format version ${document.version}, and this release reads up to ${newest}.\n` +
        "Install a later release.",
    );
  }
}

export function checkRecipe(document: unknown): Recipe {
  checkVersion(document, "aimbat-recipe", RECIPE_VERSION);
  const recipe = { complete: false, settings: {}, traces: {}, ...document };
  const parts = Object.keys(RECIPE.entries);
  const unknown = Object.keys(recipe).find((name) => !parts.includes(name));
  if (unknown) throw new AimbatError(`a recipe has no "${unknown}".\nUse ${parts.join(", ")}.`);
  assertRecipe(recipe);
  recipe.traces = withDecodedIds(recipe.traces);
  recipe.digests &&= { ...recipe.digests, traces: withDecodedIds(recipe.digests.traces) };
  recipeActions(recipe);
  return upgraded(recipe);
}

/** The value stays as it is: a parsed copy would have its keys in another order when it is saved. */
function assertRecipe(value: unknown): asserts value is Recipe {
  const { issues } = v.safeParse(RECIPE, value, { abortEarly: true });
  if (issues) throw new AimbatError(issues[0].message);
}

/** Version 1 reversed a trace on any evidence, and wrote an onset of 0 where none was picked. */
function upgraded(recipe: Recipe): Recipe {
  if (recipe.version >= 2) return recipe;
  const settings: Recipe["settings"] = {
    reversals: { value: "any", by: "default" },
    ...recipe.settings,
  };
  if (settings.onset?.value === 0) settings.onset = { ...settings.onset, value: null };
  return { ...recipe, version: RECIPE_VERSION, settings };
}
