/** From the names that a user gives to seismograms, or to a saved event. */
import { basename } from "node:path";
import { abridged } from "../abridged.ts";
import type { Input, Warn } from "../formats/input-files.ts";
import { inputIn } from "../opening/input-in.ts";
import { readBytes } from "./disk.ts";
import { findFiles, finishSaves } from "./find.ts";

export {
  type Input,
  measurementOf,
  type StoredSeismogram,
  type Warn,
} from "../formats/input-files.ts";

export function readInput(names: readonly string[], warn: Warn): Input {
  const found = findFiles(names);
  finishSaves(found, warn);
  const files = found.map(({ path, inFolder }) => (
    { path, inFolder, file: basename(path), read: () => readBytes(path) }
  ));
  return inputIn(files, abridged(names), warn);
}
