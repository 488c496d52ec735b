/** From the names that a user gives to seismograms, or to a measurement. */
import { readContainer } from "../legacy/containers.ts";
import { type Input, inputIn, type Warn } from "../formats/input-files.ts";
import { abridged } from "../abridged.ts";
import { inputFiles } from "./input-files.ts";

export {
  type Input,
  measurementOf,
  type StoredSeismogram,
  type Warn,
} from "../formats/input-files.ts";

export function readInput(inputs: readonly string[], warn: Warn): Input {
  return inputIn(inputFiles(inputs, warn), abridged(inputs), warn, readContainer);
}
