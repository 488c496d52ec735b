/** Names that lead to no file, or to one that Deno cannot open. */
import { AimbatError, systemCause } from "../errors.ts";

/** Nothing is there, or nothing could be: a file in place of a folder, a loop of links, a bad name. */
const MISSING = ["ENOENT", "ENOTDIR", "ELOOP", "ENAMETOOLONG", "EINVAL"];

export const isMissing = (error: unknown): boolean =>
  error instanceof Error && "code" in error && MISSING.includes(String(error.code));

/** Undefined if `path` leads nowhere. Any other failure, such as a denied permission, is an error. */
export function unlessMissing<T>(path: string, read: (path: string) => T): T | undefined {
  try {
    return read(path);
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw new AimbatError(`cannot read ${path}: ${systemCause(error)}.`);
  }
}

/** Deno can open only names that are UTF-8. It lists any other with U+FFFD for the odd bytes. */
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
    throw new AimbatError(
      `cannot use ${path}: it leads to ${placeIn(error)}, and that name ${RENAME}`,
    );
  }
}

/**
 * The system itself may hand over such a name, as that of the working or the home folder.
 * This gives such a failure in plain words, and undefined for any other.
 */
export function explainBadName(error: unknown): AimbatError | undefined {
  if (error instanceof Deno.errors.InvalidData && /not valid (UTF-8|unicode)/.test(error.message)) {
    return new AimbatError(`cannot use ${placeIn(error)}: a name in it ${RENAME}`);
  }
}

const placeIn = ({ message }: Error): string => message.match(/".*"/)?.[0] ?? "a folder";
