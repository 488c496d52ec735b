/** From the names that a user gives to seismograms, or to a measurement. */
import { basename } from "node:path";
import { AimbatError, explaining } from "../errors.ts";
import { readArchive } from "../formats/archive.ts";
import { looksLikeSac, readSac } from "../formats/sac.ts";
import { looksLikeZip } from "../formats/zip.ts";
import { type Choice, choose } from "../gather/choose.ts";
import { gatherOf } from "../gather/gather.ts";
import { isArrayStack, type Seismogram } from "../gather/trace.ts";
import type { HeaderUse } from "../measurement/held.ts";
import { Measurement } from "../measurement/measurement.ts";
import { abridged } from "../measurement/recipe.ts";
import { readBytes } from "./disk.ts";
import { findFiles } from "./find.ts";

export type Warn = (message: string) => void;

export interface StoredSeismogram extends Seismogram {
  readonly path: string;
}

export type Input =
  | { kind: "sac"; seismograms: StoredSeismogram[] }
  | { kind: "archive"; path: string; measurement: Measurement };

/** A file in a folder that is named like a seismogram is reported if it cannot be read. */
const NAMED_LIKE_SAC = /\.sac$|\.[a-z][hlnp][zrtne123]$/i;

export function readInput(inputs: readonly string[], warn: Warn): Input {
  const files = findFiles(inputs);
  const seismograms: StoredSeismogram[] = [];
  const [passedOver, failures]: string[][] = [[], []];
  for (const { path, inFolder } of files) {
    const file = basename(path);
    try {
      const bytes = readBytes(path);
      if (files.length === 1 && (looksLikeZip(bytes) || file.endsWith(".aimbat"))) {
        const measurement = explaining(`cannot read ${path}`, () => readArchive(bytes));
        return { kind: "archive", path, measurement };
      }
      if (inFolder && !looksLikeSac(bytes) && !NAMED_LIKE_SAC.test(file)) passedOver.push(file);
      else {seismograms.push({
          ...explaining(`cannot read ${path}`, () => readSac(bytes)),
          file,
          path,
        });}
    } catch (error) {
      if (!(error instanceof AimbatError) || files.length === 1) throw error;
      failures.push(error.message);
    }
  }

  // The stack is a trace only for someone who asks for nothing else.
  const records = seismograms.filter(({ headers }) => !isArrayStack(headers));
  if (records.length > 0) {
    passedOver.push(...seismograms.filter((s) => isArrayStack(s.headers)).map(({ file }) => file));
  }
  failures.forEach(warn);
  if (passedOver.length > 0) {
    warn(`passed over files that are not seismograms: ${abridged(passedOver, 20)}`);
  }
  if (seismograms.length === 0) {
    const saved = files.find(({ path }) => path.endsWith(".aimbat"));
    throw new AimbatError(
      `there is no readable SAC file in ${abridged(inputs)}.\n` +
        (saved
          ? `To open a saved event, name it alone: ${saved.path}`
          : "Give SAC files, a folder of them, or one .aimbat file."),
    );
  }
  return { kind: "sac", seismograms: records.length > 0 ? records : seismograms };
}

export function measurementOf(input: Input, choice: Choice, use?: HeaderUse): Measurement {
  if (input.kind === "archive") return input.measurement;
  return new Measurement(gatherOf(choose(input.seismograms, choice)), use);
}
