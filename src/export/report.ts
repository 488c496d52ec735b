/** A study's report, as a file. */
import { basename, dirname } from "node:path";
import { AimbatError } from "../errors.ts";
import { renderStudyReport } from "../figures/report/study.ts";
import type { Warn } from "../formats/input-files.ts";
import { readProvenance } from "../study/reading.ts";
import { isStudyFolder, openToRead, readContents } from "../study/disk/folder.ts";
import { writeInFolders } from "./formats.ts";

/** `out` is the folder of the results. */
export async function exportReport(out: string, path: string, warn: Warn): Promise<void> {
  if (basename(path).toLowerCase() === "index.html" && isStudyFolder(dirname(path))) {
    throw new AimbatError(`the report would replace a study's index, ${path}.\nGive another name.`);
  }
  writeInFolders([[
    path,
    await renderStudyReport(readContents(out, warn), readProvenance(openToRead(out), warn)),
  ]]);
}
