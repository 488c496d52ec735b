/** From the names that a user gives to seismograms, or to a saved event. */
import { basename } from "node:path";
import { abridged } from "../abridged.ts";
import { AimbatError, attempt, type Warn } from "../errors.ts";
import type { Input } from "../formats/input-files.ts";
import { checkLimit } from "../formats/limits.ts";
import { type InputFile, parseInput } from "../opening/parse-input.ts";
import { report } from "../progress.ts";
import { readBytes } from "./disk.ts";
import { decisionsBeside, findFiles, foldersOf } from "./find.ts";
import { lockToRead } from "./journal.ts";

/**
 * The files that the names stand for, and the decisions beside them. They are read while nobody
 * saves, so they are all of one measurement. One that cannot be read fails when it is asked for.
 */
export function inputFiles(names: readonly string[], warn: Warn): InputFile[] {
  const found = findFiles(names);
  checkLimit("traces", found.length, abridged(names));
  using _locks = lockToRead(foldersOf(found), warn);
  return [...found, ...decisionsBeside(found)].map(({ path, inFolder }, i, all) => {
    report("Reading", i / all.length);
    return { path, inFolder, file: basename(path), read: readNow(path) };
  });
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
