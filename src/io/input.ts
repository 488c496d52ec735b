/** From the names that a user gives to seismograms, or to a saved event. */
import { basename, relative } from "node:path";
import { abridged } from "../abridged.ts";
import { AimbatError, attempt, ifPossible, type Warn } from "../errors.ts";
import { type Input, NAMED_LIKE_PICKLE } from "../formats/input-files.ts";
import { checkLimit } from "../formats/limits.ts";
import { type InputFile, parseInput } from "../opening/parse-input.ts";
import { report } from "../progress.ts";
import { readBytes, statOf } from "./disk.ts";
import { decisionsBeside, findFiles, foldersOf } from "./find.ts";
import { lockToRead } from "./journal.ts";
import { contentsOf, foldersBelow, isSacFile } from "./sac-files.ts";

/**
 * The files that the names stand for, and the decisions beside them. They are read while nobody
 * saves, so they are all of one measurement. One that cannot be read fails when it is asked for.
 */
export function inputFiles(names: readonly string[], warn: Warn): InputFile[] {
  const found = findFiles(names.flatMap((name) => withSubfolders(name, warn)));
  checkLimit("traces", found.length, abridged(names));
  using _locks = lockToRead(foldersOf(found), warn);
  return [...found, ...decisionsBeside(found)].map(({ path, inFolder }, i, all) => {
    report("Reading", i / all.length);
    return { path, inFolder, file: basename(path), read: readNow(path) };
  });
}

/**
 * A folder with no data of its own stands for the folders below it that hold SAC files. One that has
 * data stands alone, since people move the files that they reject into a subfolder.
 */
function withSubfolders(name: string, warn: Warn): string[] {
  if (!ifPossible(() => statOf(name))?.isDirectory) return [name];
  const { files, folders } = contentsOf(name);
  if (folders.length === 0) return [name];
  const holdingSac = (): string[] =>
    foldersBelow([name]).filter((folder) => contentsOf(folder).files.some(isSacFile));
  const isData = (path: string): boolean =>
    NAMED_LIKE_PICKLE.test(path) || path.endsWith(".aimbat") || isSacFile(path);
  if (!files.some(isData)) {
    const below = holdingSac();
    return below.length > 0 ? below : [name];
  }
  const passedOver = ifPossible(holdingSac)?.map((folder) => relative(name, folder)) ?? [];
  if (passedOver.length > 0) {
    warn(
      `passed over the SAC files in the subfolders ${abridged(passedOver)}.\n` +
        "To use them, move them up to the event's other files.",
    );
  }
  return [name];
}

function readNow(path: string): () => Uint8Array {
  const bytes = attempt(() => readBytes(path));
  return () => {
    if (bytes instanceof AimbatError) throw bytes;
    return bytes;
  };
}

export function readInput(
  names: readonly string[],
  warn: Warn,
  files: readonly InputFile[] = inputFiles(names, warn),
): Input {
  return parseInput(files, abridged(names), warn);
}
