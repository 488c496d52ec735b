/** All the tables of a study's folder. */
import { basename, resolve } from "node:path";
import { AimbatError } from "../../errors.ts";
import type { Warn } from "../../formats/input-files.ts";
import type { StudyContents } from "../../study/contents.ts";
import { Study } from "../../study/study.ts";
import { isBatch, isBehind, StudyFolder } from "./folder.ts";

export const TABLES_BEHIND =
  "the tables are behind: a run has not ended, or edits were made since.\n" +
  "Measure the study again to bring them up to date.";

/** Tables and columns that an earlier release did not write are made from the events' results. */
export function readContents(out: string, warn: Warn): StudyContents {
  if (!isBatch(out)) {
    throw new AimbatError(`${out} holds no results.\nGive the --out folder of batch or merge.`);
  }
  if (isBehind(out)) warn(TABLES_BEHIND);
  return { name: basename(resolve(out)), ...new Study(new StudyFolder(out)).contents() };
}
