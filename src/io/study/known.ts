/** The option `known`: a study's results, read for what they say of the stations. */
import { join, resolve } from "node:path";
import { AimbatError, UsageError } from "../../errors.ts";
import type { Learnt } from "../../study/tasks.ts";
import { learnFrom } from "./first-pass.ts";
import { isBatch, isUnderWay, readManifest } from "./folder.ts";

export interface KnownOption {
  /** A study's results. What its other events say of each station guides `auto`. */
  known?: string;
}

export function readKnown(folder: string | undefined, auto: boolean): Learnt | undefined {
  if (folder === undefined) return undefined;
  if (typeof folder !== "string") {
    throw new UsageError(
      `known is ${JSON.stringify(folder)}.\nGive the folder of a study's results.`,
    );
  }
  if (!auto) throw new UsageError("what is known guides only a hands-free run.\nGive auto too.");
  if (!isBatch(folder)) {
    throw new AimbatError(`${folder} holds no results.\nGive the --out folder of batch or merge.`);
  }
  if (isUnderWay(folder)) {
    throw new AimbatError(
      `the batch in ${folder} has not finished.\nRun its command again, and then this one.`,
    );
  }
  const events = readManifest(folder)!.events!.map((name) => join(folder, name));
  return { ...learnFrom(events), folder: resolve(folder) };
}
