import { setTimeout } from "node:timers/promises";
import { withoutUndefined } from "../defined.ts";
import { type InvertOptions, invertTables } from "../export/image.ts";
import { escapeHtml, shownAsTable } from "../figures/tables.ts";
import { cellProgress } from "../hosts/jupyter/cell-progress.ts";
import { inJupyter } from "../hosts/jupyter/comm.ts";
import {
  FIT_COLUMNS,
  NODE_COLUMNS,
  type NodeRow,
  nodeRows,
  type RecordedImage,
  STATIC_COLUMNS,
} from "../image/files.ts";
import type { ImageSummary, MantleImage, PickFit } from "../image/image.ts";
import { describeImage, imageInWords } from "../image/words.ts";
import { watchInterrupts } from "../io/interrupt.ts";
import { checkCall } from "./arguments.ts";
import { isStudy, Study } from "./study.ts";
import { note, warn } from "./warn.ts";

/**
 * Velocity anomalies under an array, from `invert`. `plot` draws it, and `save` writes it.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { invert, openStudy, type VelocityImage } from "aimbat-ts";
 * import { exampleStudy } from "aimbat-ts/example/study";
 *
 * const folder = await Deno.makeTempDir();
 * const events = exampleStudy(`${folder}/events`, { events: 5, stations: 12, rolling: false });
 * const study = await openStudy(events, { out: `${folder}/results` });
 * await study.measure({ auto: true });
 * const image: VelocityImage = await invert(study);
 * assert.ok(image.model().some((node) => node.dv_percent < 0));
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export class VelocityImage {
  readonly #image: RecordedImage;
  readonly #options: InvertOptions;

  /** @internal */
  constructor(image: RecordedImage, options: InvertOptions = {}) {
    this.#image = image;
    this.#options = structuredClone(options);
  }

  /** Those that it was made with. For the library's own functions. */
  static optionsOf(image: VelocityImage): InvertOptions {
    return image.#options;
  }

  /** @internal */
  static unwrap(image: VelocityImage): RecordedImage {
    return image.#image;
  }

  /** The settings, and how well the image predicts. Misfits are in seconds. */
  summary(): ImageSummary {
    return structuredClone(this.#image.summary);
  }

  /** The rows of `model.csv`: one for each node. */
  model(): NodeRow[] {
    return shownAsTable(nodeRows(this.#image), NODE_COLUMNS, [
      "latitude",
      "longitude",
      "depth_km",
      "dv_percent",
      "sampling",
    ]);
  }

  /** The rows of `stations.csv`, with each station's static. */
  stations(): MantleImage["stations"] {
    return shownAsTable(structuredClone(this.#image.stations), STATIC_COLUMNS, [
      "network",
      "station",
      "static_s",
    ]);
  }

  /** The rows of `fits.csv`: one for each pick. */
  fits(): PickFit[] {
    return shownAsTable(structuredClone(this.#image.fits), FIT_COLUMNS, [
      "event",
      "station",
      "residual_s",
      "misfit_s",
      "trust",
    ]);
  }

  toString(): string {
    return imageInWords(this.#image);
  }

  [Symbol.for("Deno.customInspect")](): string {
    return this.toString();
  }

  [Symbol.for("Jupyter.display")](): Record<string, string> {
    const rows = describeImage(this.#image).map(([label, line]) =>
      `<tr><th>${label}</th><td style="text-align:left">${escapeHtml(line)}</td></tr>`
    );
    return { "text/html": `<table>${rows.join("")}</table>`, "text/plain": this.toString() };
  }
}

export const isImage = (value: unknown): value is VelocityImage => value instanceof VelocityImage;

/**
 * Inverts relative residuals for a first image, as `aimbat invert` does. It takes a study, or the
 * path of its results or of an `arrivals.csv`, and the filters of `save`, such as `minGrade`.
 *
 * @example
 * ```ts
 * import { invert, openStudy, plot, save } from "aimbat-ts";
 * import { exampleStudy } from "aimbat-ts/example/study";
 *
 * const folder = await Deno.makeTempDir();
 * const events = exampleStudy(`${folder}/events`, { events: 5, stations: 12, rolling: false });
 * const study = await openStudy(events, { out: `${folder}/results` });
 * await study.measure({ auto: true });
 * const image = await invert(study, { phase: "P", minGrade: "B" });
 * await save(image, `${folder}/image`);
 * await save(plot(image, "slice"), `${folder}/slices.svg`);
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export async function invert(
  study: Study | string,
  options: InvertOptions = {},
): Promise<VelocityImage> {
  const input = isStudy(study) ? Study.currentFolder(study) : study;
  checkCall("invert", [input, options]);
  await using cell = cellProgress();
  using interrupts = watchInterrupts();
  let solves = 0;
  async function progress(fraction: number): Promise<void> {
    if (!inJupyter()) return;
    cell.show(`Inverting: ${Math.round(100 * fraction)}%`, ++solves, solves / fraction);
    // An interrupt is heard only while nothing computes.
    await setTimeout();
    interrupts.signal.throwIfAborted();
  }
  return new VelocityImage(
    await invertTables([input], withoutUndefined(options), { warn, note, progress }),
    options,
  );
}
