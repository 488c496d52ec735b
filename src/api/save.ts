import { UsageError } from "../errors.ts";
import { writeFile } from "../io/disk.ts";
import { exportEvent, type ExportOptions, formatOf } from "../io/export/formats.ts";
import { notesOn } from "../measurement/doubts/doubts.ts";
import { measurementIn, type SeismicEvent } from "./event.ts";
import { checkOptions } from "./options.ts";
import { type Figure, figureFile, isFigure } from "./plot.ts";
import { isStudy, type Study } from "./study.ts";
import { warn } from "./warn.ts";

/**
 * Saves in the format that the extension or `format` names. An event, brought up to date: `.aimbat`
 * (all of it), `.csv` (the arrivals), `.json` (the recipe), `.html` (the report), `.mcp`, `.mcs` and
 * so on (the MCCC file), `.pkl` (AIMBAT's pickle), `.ttr` (FMTOMO's picks), or with the format `sac`
 * a folder of SAC files. A study's arrivals: `.csv`, or with the format `fmtomo` a folder.
 * A figure: `.svg`, `.pdf`, or `.png` at `dpi` (300).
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
  what: SeismicEvent | Study | Figure,
  path: string,
  options: ExportOptions & { dpi?: number } = {},
): Promise<void> {
  if (isFigure(what)) {
    const { dpi } = checkOptions("save of a figure", options, ["dpi"]);
    return writeFile(path, await figureFile(what, path, dpi));
  }
  if (isStudy(what)) {
    const given = checkOptions("save of a study", options, ["format", "corrections"]);
    const { exportTables } = await import("../io/export/study.ts");
    return void exportTables(what.arrivals(), path, given, warn);
  }
  const given = checkOptions("save", options, ["format", "layout", "corrections", "style", "dpi"]);
  const format = formatOf(path, given);
  for (const [option, owner] of [["layout", "mcp"], ["style", "html"]]) {
    if (option in given && format !== owner) {
      throw new UsageError(`${option} is for the format ${owner}, not ${format}.\nLeave it out.`);
    }
  }
  const measurement = measurementIn(what);
  const notes = notesOn(measurement, measurement.results());
  await exportEvent(measurement, path, given, warn);
  notes.forEach(warn);
}
