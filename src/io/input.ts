/** From the names that a user gives to seismograms, or to a measurement. */
import { basename } from "node:path";
import { type Input, inputIn, type Warn } from "../formats/input-files.ts";
import { abridged } from "../measurement/recipe.ts";
import { readBytes } from "./disk.ts";
import { findFiles, finishSaves } from "./find.ts";

export {
  type Input,
  measurementOf,
  type StoredSeismogram,
  type Warn,
} from "../formats/input-files.ts";

export function readInput(inputs: readonly string[], warn: Warn): Input {
  const found = findFiles(inputs);
  finishSaves(found, warn);
  const files = found.map(({ path, inFolder }) => (
    { path, inFolder, file: basename(path), read: () => readBytes(path) }
  ));
  return inputIn(files, abridged(inputs), warn);
}
