/** The configuration as a command sees it. */
import { parseRecipe } from "../formats/recipe-file.ts";
import { type Config, configOf, loadConfig } from "../io/config.ts";
import { readText } from "../io/disk.ts";
import { USUAL_HEADERS } from "../measurement/held.ts";
import type { Arguments } from "./flags.ts";
import { warn } from "./messages.ts";

let loaded: Config | undefined;

/** Read once, so that each of its warnings is given once. */
export const labConfig = (): Config => loaded ??= loadConfig(warn);

/** A recipe brings its own headers and settings, so that it replays alike in every lab. */
export function configFor(args: Arguments): Config {
  const path = args.text("recipe");
  if (path === undefined) return labConfig();
  return { ...configOf(), use: readText(path, parseRecipe).headers ?? USUAL_HEADERS };
}
