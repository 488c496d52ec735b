import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const folder = fileURLToPath(new URL("../../shared/data/", import.meta.url));

/** The path of a file of the public data, which lies beside the checkout. */
export const shared = (path) => folder + path;

/** A test that needs the public data, and says that it was skipped when that is absent. */
export function sharedTest(name, fn) {
  const ignore = !existsSync(folder);
  Deno.test({ name: ignore ? `${name} (skipped: no ../shared/data)` : name, ignore, fn });
}
