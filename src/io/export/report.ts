/** A study's report, as a file. */
import { basename, dirname } from "node:path";
import { AimbatError } from "../../errors.ts";
import { studyReport } from "../../figures/study/report.ts";
import type { Warn } from "../../formats/input-files.ts";
import { readContents } from "../study/contents.ts";
import { isBatch } from "../study/folder.ts";
import { readProvenance } from "../study/provenance.ts";
import { writeInFolders } from "./formats.ts";

/** `out` is the folder of the results. */
export async function exportReport(out: string, path: string, warn: Warn): Promise<void> {
  if (basename(path).toLowerCase() === "index.html" && isBatch(dirname(path))) {
    throw new AimbatError(`the report would replace a study's index, ${path}.\nGive another name.`);
  }
  writeInFolders([[path, await studyReport(readContents(out, warn), readProvenance(out, warn))]]);
}
