/** Deno can open only names that are UTF-8. It lists any other with U+FFFD for the odd bytes. */
import { AimbatError } from "../errors.ts";

const RENAME = "is not in UTF-8. It may be in Latin-1.\nRename it.";

/** Call it for a path at which nothing was found, before saying so or making something there. */
export function checkName(path: string): void {
  if (/\uFFFD/.test(path)) throw new AimbatError(`cannot use ${path}: a name in it ${RENAME}`);
}

/** Where a path that exists leads, through the working folder and any links. */
export function realPath(path: string): string {
  try {
    return Deno.realPathSync(path);
  } catch (error) {
    if (!(error instanceof Deno.errors.InvalidData)) throw error;
    const place = error.message.match(/".*"/)?.[0] ?? "a folder";
    throw new AimbatError(`cannot use ${path}: it leads to ${place}, and that name ${RENAME}`);
  }
}
