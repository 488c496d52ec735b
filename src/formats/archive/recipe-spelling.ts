/** A recipe that was edited by hand, as the program would have written it. */
import { AimbatError } from "../../errors.ts";
import { USUAL_HEADERS } from "../../measurement/recipe/input-decisions.ts";
import { RECIPE } from "../../measurement/recipe/recipe.ts";
import { DEFAULTS, ENTRIES } from "../../measurement/recipe/settings.ts";
import { isRecord } from "../../schema.ts";

/**
 * Blanks out comments and trailing commas. Lines and columns stay, for the parser's messages. This
 * takes more than JSONC does: `#` comments, Python's `True`, and the no-break spaces of pasted text.
 */
export function plainJson(text: string): string {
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
export function respelled(value: unknown, path: string[] = []): unknown {
  if (path.length > DEEPEST || path[1] === "stationTerms" && path[2] === "value") return value;
  if (typeof value === "string") {
    const text = value.trim();
    const keepsCase = path[1] === "phase" || path[1] === "origin" && /^\d/.test(text);
    return keepsCase && path[2] === "value" ? text : text.toLowerCase();
  }
  if (Array.isArray(value)) return value.map((item) => respelled(item, [...path, ""]));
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
      return [name, VERBATIM.includes(name) ? item : respelled(item, [...path, name])];
    }),
  );
}
