/** The configuration as a command sees it. */
import { parseRecipe } from "../formats/archive/recipe-file.ts";
import { type Config, configOf, loadConfig } from "../io/config.ts";
import { readText } from "../io/disk.ts";
import { canonical } from "../measurement/recipe/actions.ts";
import { USUAL_HEADERS } from "../measurement/recipe/input-decisions.ts";
import type { Arguments } from "./flags/flags.ts";
import { warn } from "./messages.ts";

let loaded: Config | undefined;

/** Read once, so that each of its warnings is given once. */
export const labConfig = (tell = warn): Config => loaded ??= loadConfig(tell);

/** A recipe brings its own headers and settings, so that it replays alike in every lab. */
export function configFor(args: Arguments): Config {
  const path = args.text("recipe");
  if (path === undefined) return labConfig();
  const { headers, complete } = readText(path, parseRecipe);
  // A recipe written by hand seldom names headers, and Save would then fill the wrong ones.
  if (!headers && !complete && canonical(labConfig().use) !== canonical(USUAL_HEADERS)) {
    warn(
      `${path} names no headers, so the usual ones count, not those of ${labConfig().path}.\n` +
        `To keep yours, add "headers": ${JSON.stringify(labConfig().use)}`,
    );
  }
  return { ...configOf(), use: headers ?? USUAL_HEADERS };
}
