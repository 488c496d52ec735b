/** What the program needs of Deno, in plain words. */
import { AimbatError } from "../errors.ts";

/** The Jupyter kernel of 2.8 shows no results. */
const OLDEST = "2.9";

export function checkDenoVersion(version: string = Deno.version.deno): void {
  if (version.localeCompare(OLDEST, "en", { numeric: true }) >= 0) return;
  throw new AimbatError(
    `this is Deno ${version}, and aimbat needs ${OLDEST} or later.\nRun: deno upgrade`,
  );
}

/** For a permission that Deno was not given. Undefined for any other failure. */
export function explainPermission(error: unknown): AimbatError | undefined {
  if (!(error instanceof Deno.errors.NotCapable)) return undefined;
  return new AimbatError(
    `Deno has too few permissions. ${error.message}.\n` +
      "Start Deno with -A, or with the permissions that docs/start/install.md lists for the command.",
  );
}
