/** From the names that a user gives to seismograms, or to a saved event. */
import { basename } from "node:path";
import { abridged } from "../abridged.ts";
import type { Input, Warn } from "../formats/input-files.ts";
import { type InputFile, inputIn } from "../opening/input-in.ts";
import { readBytes } from "./disk.ts";
import { findFiles, finishSaves } from "./find.ts";

export {
  type Input,
  measurementOf,
  type StoredSeismogram,
  type Warn,
} from "../formats/input-files.ts";

/** The files that the names stand for. Each is read when it is first needed, and only once. */
export function inputFiles(names: readonly string[], warn: Warn): InputFile[] {
  const found = findFiles(names);
  finishSaves(found, warn);
  return found.map(({ path, inFolder }) => {
    let bytes: Uint8Array | undefined;
    return { path, inFolder, file: basename(path), read: () => bytes ??= readBytes(path) };
  });
}

export function readInput(
  names: readonly string[],
  warn: Warn,
  files: readonly InputFile[] = inputFiles(names, warn),
): Input {
  return inputIn(files, abridged(names), warn);
}
