import { join } from "node:path";
import { AimbatError } from "../src/errors.ts";

/** The first line of the README.txt beside synthetic data, by which their folder is known again. */
export const NOTICE =
  "These data are synthetic: no earthquake happened, and the stations do not exist.";

const NOTES = ["README.txt", "truth.csv"];

/**
 * Makes a folder that is to hold `names`, or accepts one that holds the same synthetic data. Other
 * data would be measured along with the new, or be lost under their names.
 */
export function claimFolder(folder: string, names: readonly string[]): void {
  Deno.mkdirSync(folder, { recursive: true });
  const present = [...Deno.readDirSync(folder)].map(({ name }) => name)
    .filter((name) => !name.startsWith("."));
  const ours = present.includes("README.txt") &&
    Deno.readTextFileSync(join(folder, "README.txt")).startsWith(NOTICE);
  const wanted = new Set([...names, ...NOTES]);
  const stranger = present.find((name) => !ours || !wanted.has(name));
  if (stranger !== undefined) {
    throw new AimbatError(
      `${folder} holds ${stranger}, which is not of this study.\nEmpty it, or name a new folder.`,
    );
  }
}
