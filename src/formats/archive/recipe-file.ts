import * as v from "npm:valibot@1.6.0";
import { AimbatError, messageOf } from "../../errors.ts";
import { withDecodedIds } from "../../gather/headers.ts";
import { canonical } from "../../measurement/recipe/actions.ts";
import { USUAL_HEADERS } from "../../measurement/recipe/input-decisions.ts";
import {
  RECIPE,
  type Recipe,
  RECIPE_VERSION,
  recipeActions,
} from "../../measurement/recipe/recipe.ts";
import { DEFAULTS, ENTRIES } from "../../measurement/recipe/settings.ts";
import { isRecord } from "../../schema.ts";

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
  return checkRecipe(normalizeSpelling(parseJson(blankComments(text))));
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
  return upgradeRecipe(recipe);
}

/** The value stays as it is: a parsed copy would have its keys in another order when it is saved. */
function assertRecipe(value: unknown): asserts value is Recipe {
  const { issues } = v.safeParse(RECIPE, value, { abortEarly: true });
  if (issues) throw new AimbatError(issues[0].message);
}

/** Version 1 reversed a trace on any evidence, and wrote an onset of 0 where none was picked. */
function upgradeRecipe(recipe: Recipe): Recipe {
  if (recipe.version >= 2) return recipe;
  const settings: Recipe["settings"] = {
    reversals: { value: "any", by: "default" },
    ...recipe.settings,
  };
  if (settings.onset?.value === 0) settings.onset = { ...settings.onset, value: null };
  return { ...recipe, version: RECIPE_VERSION, settings };
}

// A recipe that was edited by hand, as the program would have written it.

/**
 * Blanks out comments and trailing commas. Lines and columns stay, for the parser's messages. This
 * takes more than JSONC does: `#` comments, Python's `True`, and the no-break spaces of pasted text.
 */
export function blankComments(text: string): string {
  const blank = (found: string): string =>
    found[0] === '"' ? found : found.replace(/[^\r\n]/g, " ");
  return text.replace(/"(?:[^"\\\n]+|\\.)*"?|(?:\/\/|#).*|\/\*[^]*?(?:\*\/|$)|\u00a0/g, blank)
    .replace(/"(?:[^"\\\n]+|\\.)*"?|,(?=\s*[}\]])/g, blank)
    .replace(
      /"(?:[^"\\\n]+|\\.)*"?|\b(true|false|null)\b/gi,
      (found, word) => word ? found.toLowerCase() : found,
    );
}

const NAMES = new Map([
  ...Object.keys(RECIPE.entries),
  ...["value", "by", "why", "seenWith", "anchors", "resolved", "low", "high", "order", "passes"],
  ...[ENTRIES, ...Object.values<unknown>(DEFAULTS).filter(isRecord)].flatMap(Object.keys),
  ...[USUAL_HEADERS, USUAL_HEADERS.quality, USUAL_HEADERS.filter].flatMap(Object.keys),
].map((name) => [name.toLowerCase(), name]));

/** Their case means something: pP is not PP. */
const VERBATIM = ["id", "event", "digests", "why", "seenWith", "anchors", "resolved"];

/** Deeper than any part of a recipe. */
const DEEPEST = 6;

/** Keys and fixed words in their usual letter case. The names of stations and phases, and times, stay. */
function normalizeSpelling(value: unknown, path: string[] = []): unknown {
  if (path.length > DEEPEST || path[1] === "stationTerms" && path[2] === "value") return value;
  if (typeof value === "string") {
    const text = value.trim();
    const keepsCase = path[1] === "phase" || path[1] === "origin" && /^\d/.test(text);
    return keepsCase && path[2] === "value" ? text : text.toLowerCase();
  }
  if (Array.isArray(value)) return value.map((item) => normalizeSpelling(item, [...path, ""]));
  if (!isRecord(value)) return value;
  const ofTraces = path.length === 1 && path[0] === "traces";
  const seen = new Set<string>();
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => {
      const name = ofTraces ? key : NAMES.get(key.toLowerCase()) ?? key;
      if (seen.has(name)) throw new AimbatError(`"${name}" is there twice.\nKeep one.`);
      // A misspelt corner would otherwise turn a band-pass into a high-pass, unseen.
      if (path.at(-1) === "value" && !NAMES.has(name.toLowerCase())) {
        throw new AimbatError(`"${path.at(-2)}" has no part "${key}".\nCorrect its spelling.`);
      }
      seen.add(name);
      return [name, VERBATIM.includes(name) ? item : normalizeSpelling(item, [...path, name])];
    }),
  );
}
