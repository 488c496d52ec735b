import { extname } from "node:path";
import { UsageError } from "../errors.ts";
import { writeArchive } from "../formats/archive/archive.ts";
import { formatArrivals } from "../formats/tables/arrivals-csv.ts";
import { formatMcccFile } from "../formats/tables/mccc-file.ts";
import { formatRecipe } from "../formats/archive/recipe-file.ts";
import { type Contents, writeFile } from "../io/disk.ts";
import { arrivalsOf } from "../measurement/table/arrivals.ts";
import { notesOn } from "../measurement/doubts/doubts.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { recipeOf } from "../measurement/recipe/recipe.ts";
import { measurementIn, type SeismicEvent } from "./event.ts";
import { checkOptions } from "./options.ts";
import { type Figure, figureFile, isFigure } from "./plot.ts";
import { warn } from "./warn.ts";

const WRITERS: [RegExp, (measurement: Measurement) => Contents][] = [
  [/^\.aimbat$/, writeArchive],
  [/^\.csv$/, (measurement) => formatArrivals(arrivalsOf(measurement))],
  [/^\.json$/, (measurement) => formatRecipe(recipeOf(measurement))],
  [/^\.mc/, formatMcccFile],
];

/**
 * Saves in the format that the extension names. An event, brought up to date: `.aimbat` (all of it),
 * `.csv` (the arrivals), `.json` (the recipe), or `.mcp`, `.mcs` and so on (the MCCC file). A
 * figure: `.svg`, `.pdf`, or `.png` at `dpi` (300).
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
  what: SeismicEvent | Figure,
  path: string,
  options: { dpi?: number } = {},
): Promise<void> {
  const { dpi } = checkOptions("save", options, ["dpi"]);
  if (isFigure(what)) return writeFile(path, await figureFile(what, path, dpi));
  const measurement = measurementIn(what);
  const [, write] = WRITERS.find(([kind]) => kind.test(extname(path).toLowerCase())) ?? [];
  if (!write) {
    throw new UsageError(
      `cannot tell the format of ${path}.\nEnd it in .aimbat, .csv, .json or .mcp.`,
    );
  }
  writeFile(path, write(measurement));
  notesOn(measurement, measurement.results()).forEach(warn);
}
