/** What SAC headers cannot hold, kept in one file beside them. docs/formats.md describes it. */
import { AimbatError } from "../errors.ts";
import type { Headers } from "../gather/headers.ts";
import type { HeaderUse } from "../measurement/recipe/input-decisions.ts";
import type { Recipe } from "../measurement/recipe/recipe.ts";
import { isRecord } from "../measurement/recipe/settings.ts";
import { checkRecipe, checkVersion, formatRecipe, parseJson } from "./archive/recipe-file.ts";

export const DECISIONS_FILE = "aimbat-decisions.json";
const [FORMAT, VERSION] = ["aimbat-decisions", 1];

/** A trace as Save left it, by which a change of another program's is noticed. */
export interface SavedTrace {
  /** Its name in the recipe. */
  id: string;
  /** A digest. */
  samples: string;
  /** Those that hold picks, window, selection and filter. */
  headers: Headers;
}

/** One Save. A trace belongs only to the last that wrote it. */
export interface Save {
  recipe: Recipe;
  /** By the name of the SAC file, or by `PICKLE/NAME`. */
  files: Record<string, SavedTrace>;
}

/** The part of a Save that is about one trace. */
export interface Kept {
  save: Save;
  /** Its place among the folder's saves, which run from the oldest. */
  age: number;
  trace: SavedTrace;
}

export const workHeaders = ({ picks, window, selected, filter }: HeaderUse): string[] => [
  ...picks,
  ...window,
  selected,
  ...Object.values(filter),
];

/** Headers have 32 bits in most files, and 64 in some. */
export function sameHeader(a: Headers, b: Headers, name: string): boolean {
  const [x, y] = [a[name], b[name]].map((v) => typeof v === "number" ? Math.fround(v) : v);
  return x === y;
}

export function parseSaves(bytes: Uint8Array): Save[] {
  const document = parseJson(new TextDecoder().decode(bytes));
  checkVersion(document, FORMAT, VERSION);
  const isTrace = (trace: unknown): boolean =>
    isRecord(trace) && typeof trace.id === "string" && typeof trace.samples === "string" &&
    isRecord(trace.headers);
  const isSave = (save: unknown): boolean =>
    isRecord(save) && isRecord(save.files) && Object.values(save.files).every(isTrace);
  if (!Array.isArray(document.saves) || !document.saves.every(isSave)) {
    throw new AimbatError(`"saves" is damaged.`);
  }
  return document.saves.map(({ recipe, files }: Save) => ({ recipe: checkRecipe(recipe), files }));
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
