/** What SAC headers cannot hold, kept in one file beside them. docs/reference/formats.md describes it. */
import * as v from "npm:valibot@1.6.0";
import { AimbatError } from "../errors.ts";
import type { Headers } from "../gather/headers.ts";
import { type HeaderUse, USUAL_HEADERS } from "../measurement/recipe/input-decisions.ts";
import type { Recipe } from "../measurement/recipe/recipe.ts";
import { recordOf } from "../schema.ts";
import { HEADERS } from "./archive/archive.ts";
import { checkRecipe, checkVersion, formatRecipe, parseJson } from "./archive/recipe-file.ts";

export const DECISIONS_FILE = "aimbat-decisions.json";
const [FORMAT, VERSION] = ["aimbat-decisions", 1];

/** A trace as Save left it, by which a change of another program's is noticed. */
const SAVED_TRACE = v.object({
  /** Its name in the recipe. */
  id: v.string(),
  /** A digest. */
  samples: v.string(),
  /** Those that hold picks, window, selection and filter. */
  headers: HEADERS,
});
export type SavedTrace = v.InferOutput<typeof SAVED_TRACE>;

const SAVES = v.array(v.object({ recipe: v.optional(v.unknown()), files: recordOf(SAVED_TRACE) }));

/** One Save. A trace belongs only to the last that wrote it. */
export interface Save {
  recipe: Recipe;
  /** By the name of the SAC file, or by `PICKLE/NAME`. */
  files: Record<string, SavedTrace>;
}

/** The part of a Save that is about one trace. */
export interface TraceDecisions {
  save: Save;
  /** Its place among the folder's saves, which run from the oldest. */
  age: number;
  trace: SavedTrace;
}

export const savedHeaderUse = ({ recipe }: Save): HeaderUse => recipe.headers ?? USUAL_HEADERS;

export function workHeaders({ picks, window, selected, filter }: HeaderUse): string[] {
  return [...picks, ...window, selected, ...Object.values(filter)];
}

/** Headers have 32 bits in most files, and 64 in some. */
export function sameHeader(a: Headers, b: Headers, name: string): boolean {
  const [x, y] = [a[name], b[name]].map((v) => typeof v === "number" ? Math.fround(v) : v);
  return x === y;
}

export function parseSaves(bytes: Uint8Array): Save[] {
  const document = parseJson(new TextDecoder().decode(bytes));
  checkVersion(document, FORMAT, VERSION);
  if (!v.is(SAVES, document.saves)) throw new AimbatError(`"saves" is damaged.`);
  return document.saves.map(({ recipe, files }) => ({ recipe: checkRecipe(recipe), files }));
}

/** A line for each decision and each file, so that a diff shows what was decided. */
export function formatSaves(saves: readonly Save[]): string {
  const texts = saves.map(({ recipe, files }) => {
    const lines = Object.entries(files).map((entry) => entry.map((part) => JSON.stringify(part)))
      .map(([name, trace]) => `  ${name}: ${trace}`);
    return `{"recipe": ${formatRecipe(recipe).trim()}, "files": {\n${lines.join(",\n")}\n}}`;
  });
  return `{"format": "${FORMAT}", "version": ${VERSION}, "saves": [\n${texts.join(",\n")}\n]}\n`;
}

/** The saves, without what they say of the files with these names. */
export function savesWithout(saves: readonly Save[], names: ReadonlySet<string>): Save[] {
  return saves.flatMap(({ recipe, files }) => {
    const left = Object.entries(files).filter(([name]) => !names.has(name));
    const ids = new Set(left.map(([, { id }]) => id));
    const traces = Object.fromEntries(Object.entries(recipe.traces).filter(([id]) => ids.has(id)));
    return left.length > 0
      ? [{ recipe: { ...recipe, traces }, files: Object.fromEntries(left) }]
      : [];
  });
}
