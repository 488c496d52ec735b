/** A study's report, with the images that were made from it. Load this only when it is needed: it loads Plot. */
import { basename, dirname, join, resolve } from "node:path";
import { isStudyFolder, openToRead, readContents } from "../batch/folder.ts";
import { AimbatError, attempt, type Warn } from "../errors.ts";
import type { ReportedImage } from "../figures/report/study-images.ts";
import { renderStudyReport } from "../figures/report/study.ts";
import { digestOnDisk } from "../io/checksum.ts";
import { message } from "../remedies.ts";
import { ARRIVALS } from "../study/names.ts";
import { readProvenance } from "../study/reading.ts";
import { writeInFolders } from "./files.ts";
import { findImagesOf, isImageFolder, readImage } from "./image.ts";

/** `out` is the folder of the results. Without `images`, it takes those in and beside that folder. */
export async function exportReport(
  out: string,
  path: string,
  warn: Warn,
  images?: readonly string[],
): Promise<void> {
  if (basename(path).toLowerCase() === "index.html" && isStudyFolder(dirname(path))) {
    throw new AimbatError(`the report would replace a study's index, ${path}.\nGive another name.`);
  }
  const page = await renderStudyReport(
    readContents(out, warn),
    readProvenance(openToRead(out), warn),
    images?.map((folder) => readReported(folder, out)) ?? readFound(out, warn),
  );
  writeInFolders([[path, page]]);
}

function readReported(folder: string, out: string): ReportedImage {
  if (!isImageFolder(folder)) {
    throw new AimbatError(`${folder} holds no image.\nGive the folder that invert wrote.`);
  }
  const image = readImage(folder);
  const isCurrent = image.madeFrom.tables.includes(digestOnDisk(join(out, ARRIVALS))!);
  return { name: basename(resolve(folder)), image, isCurrent };
}

/** An image that nobody named must not cost the report. */
function readFound(out: string, warn: Warn): ReportedImage[] {
  return findImagesOf(out).flatMap((folder) => {
    const image = attempt(() => readReported(folder, out));
    if (!(image instanceof AimbatError)) return image;
    warn(message`the report leaves out an image: ${image.parts}`);
    return [];
  });
}
