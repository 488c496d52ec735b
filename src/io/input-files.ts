/** The files that a user's names stand for, ready to read. */
import type { InputFile, Warn } from "../formats/input-files.ts";
import { readBytes } from "./disk.ts";
import { findFiles, finishSaves } from "./find.ts";
import { basename } from "node:path";

export function inputFiles(inputs: readonly string[], warn: Warn): InputFile[] {
  const found = findFiles(inputs);
  finishSaves(found, warn);
  return found.map(({ path, inFolder }) => ({
    path,
    inFolder,
    file: basename(path),
    read: () => readBytes(path),
  }));
}
