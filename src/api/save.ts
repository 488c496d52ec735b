import { join } from "node:path";
import { UsageError } from "../errors.ts";
import { showNotes } from "../hosts/jupyter/cell-notes.ts";
import { inJupyter } from "../hosts/jupyter/comm.ts";
import { inWords, type Message } from "../remedies.ts";
import { writeFile } from "../io/disk.ts";
import { chooseFormat, exportEvent, type ExportOptions } from "../export/formats.ts";
import { exportTables } from "../export/study.ts";
import { formatOrientations } from "../formats/tables/orientations-csv.ts";
import type { SensorOrientation } from "../orient/table.ts";
import { notesOn } from "../measurement/quality/flags.ts";
import { SeismicEvent } from "./event.ts";
import { writeImage } from "../export/image.ts";
import { formatNetcdf } from "../image/files.ts";
import { isImage, VelocityImage } from "./image.ts";
import { checkCall } from "./arguments.ts";
import { type Figure, figureFile, isFigure, isList } from "./plot.ts";
import { isStudy, Study } from "./study.ts";
import { note, warn } from "./warn.ts";
import { withoutUndefined } from "../defined.ts";

/**
 * Saves in the format that the extension or `format` names. An event, brought up to date: `.aimbat`
 * (all of it), `.csv` (the arrivals), `.json` (the recipe), `.html` (the report), `.mcp`, `.mcs` and
 * so on (the MCCC file), `.pkl` (AIMBAT's pickle), `.ttr` (FMTOMO's picks), or with the format `sac`
 * a folder of SAC files. The picks of an event or a study: `.csv`, `.xml` (QuakeML), or the format
 * `fmtomo`, with the filters and corrections of docs/guides/publishing.md, such as `{ minGrade: "B" }`.
 * A study's report: `.html`, with the folders of `image`. A figure: `.svg`, `.pdf`, or `.png` at `dpi` (300). An image: a folder, or `.nc`.
 * The rows of `orient`:
 * `.csv`.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { open, save } from "aimbat-ts";
 * import { syntheticEvent } from "aimbat-ts/example";
 *
 * const event = await open(syntheticEvent({ stations: 12 }).traces);
 * event.auto();
 * const folder = await Deno.makeTempDir();
 * await save(event, `${folder}/event.aimbat`);
 * const again = await open(`${folder}/event.aimbat`);
 * assert.equal(again.arrivals()[0].t3, event.arrivals()[0].t3);
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export async function save(
  what: SeismicEvent | Study | VelocityImage | Figure | readonly SensorOrientation[],
  path: string,
  options: ExportOptions & { dpi?: number; image?: string | readonly string[] } = {},
): Promise<void> {
  if (isFigure(what)) {
    checkCall("save of a figure", [path, options]);
    return writeFile(path, await figureFile(what, path, options.dpi));
  }
  if (isList(what)) {
    checkCall("save of orientations", [what, path, options]);
    return writeFile(path, formatOrientations(what));
  }
  if (isImage(what)) {
    checkCall("save of an image", [path, options]);
    const image = VelocityImage.unwrap(what);
    return /\.nc$/i.test(path)
      ? writeFile(path, formatNetcdf(image))
      : void writeImage(image, path);
  }
  if (isStudy(what)) {
    checkCall("save of a study", [path, options]);
    if (options.format ? options.format === "html" : /\.html?$/i.test(path)) {
      checkCall("save of a study's report", [options]);
      const { exportReport } = await import("../export/report.ts");
      const images = options.image === undefined ? undefined : [options.image].flat();
      return exportReport(Study.currentFolder(what), path, warn, images);
    }
    if (options.image !== undefined) {
      throw new UsageError(
        "image is for a study's report.\nLeave it out, or end the path in .html.",
      );
    }
    const table = join(Study.currentFolder(what), "arrivals.csv");
    return tellNotes(exportTables([table], path, withoutUndefined(options), warn).notes, path);
  }
  const { measurement, source } = SeismicEvent.unwrap(what);
  checkCall("save", [path, options]);
  const given = withoutUndefined(options);
  const format = chooseFormat(path, given);
  for (const [option, owner] of [["layout", "mcp"], ["style", "html"]]) {
    if (option in given && format !== owner) {
      throw new UsageError(`${option} is for the format ${owner}, not ${format}.\nLeave it out.`);
    }
  }
  const notes = notesOn(measurement, measurement.results(), "library");
  tellNotes((await exportEvent(measurement, source, path, given, warn)).notes, path);
  notes.forEach(warn);
}

function tellNotes(notes: readonly Message[], path: string): void {
  if (inJupyter()) showNotes(notes.map((text) => `note: ${inWords(text, "library")}`), path);
  else notes.forEach(note);
}
