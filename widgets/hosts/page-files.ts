/** What the files that are given to the page hold. It takes back all that it downloads. */
import type { Message } from "../../src/remedies.ts";
import { AimbatError, explaining } from "../../src/errors.ts";
import { parseRecipe } from "../../src/formats/archive/recipe-file.ts";
import { unzipFiles } from "../../src/formats/archive/zip.ts";
import { DECISIONS_FILE } from "../../src/formats/decisions-file.ts";
import type { Input } from "../../src/formats/input-files.ts";
import { checkLimit } from "../../src/formats/limits.ts";
import type { Recipe } from "../../src/measurement/recipe/recipe.ts";
import { type InputFile, parseInput } from "../../src/opening/parse-input.ts";

export interface DroppedFiles {
  /** There is none if only a recipe was given. */
  input?: Input;
  recipe?: Recipe;
  warnings: Message[];
}

const SAVED_EVENT = "event.aimbat";

export async function readDropped(chosen: File[]): Promise<DroppedFiles> {
  const files = await Promise.all(
    chosen.toSorted((a, b) => a.name < b.name ? -1 : 1).map((file) =>
      contentsOf(file, chosen.length > 1)
    ),
  );
  const { recipes = [], rest = [] } = Object.groupBy(
    files,
    (file) => isRecipe(file) ? "recipes" : "rest",
  );
  if (recipes.length > 1) {
    const names = recipes.map(({ file }) => file).join(", ");
    throw new AimbatError(`there are ${recipes.length} recipes: ${names}.\nGive one of them.`);
  }
  const recipe = recipes[0] &&
    explaining(`cannot read ${recipes[0].file}`, () => parseRecipe(textOf(recipes[0])));

  // The tables that were saved with an event or a recipe hold nothing that those do not.
  const others = rest.filter(({ file }) => !/\.(csv|mcp)$/i.test(file));
  if (recipe && others.length === 0) return { recipe, warnings: [] };
  const data = others.length === 1 ? [unzipped(others[0])] : rest;
  const warnings: Message[] = [];
  const input = parseInput(data, "the files given", (text) => warnings.push(text));
  return { input, recipe, warnings };
}

async function contentsOf(file: File, inFolder: boolean): Promise<InputFile> {
  checkLimit("bytes", file.size, file.name);
  const buffer = await file.arrayBuffer().catch(() => {
    throw new AimbatError(`cannot read ${file.name}.\nIf it is a folder, give the files in it.`);
  });
  const bytes = new Uint8Array(buffer);
  return { path: file.name, file: file.name, inFolder, read: () => bytes };
}

function textOf({ file, read }: InputFile): string {
  checkLimit("text", read().length, file);
  return new TextDecoder().decode(read());
}

/** A browser numbers the names of its downloads, as in "recipe (1).json". */
function isRecipe(given: InputFile): boolean {
  const { file, inFolder } = given;
  if (!/\.json$/i.test(file) || file === DECISIONS_FILE) return false;
  return !inFolder || /^recipe/i.test(file) || textOf(given).includes('"aimbat-recipe"');
}

/** The event in a ZIP of Save. Any other file is left as it is. */
function unzipped(given: InputFile): InputFile {
  if (!/\.zip$/i.test(given.file)) return given;
  try {
    const [bytes] = unzipFiles(given.read(), [SAVED_EVENT]);
    return { ...given, file: SAVED_EVENT, read: () => bytes };
  } catch (error) {
    if (!(error instanceof AimbatError)) throw error;
    throw new AimbatError(
      `cannot read ${given.file}: ${error.message}\n` +
        "The page opens a ZIP that its Save wrote. Unpack any other, and give the files in it.",
    );
  }
}
