/** A viewer's dealings with the image and the disk. */
import { createHash } from "node:crypto";
import { resolve } from "node:path";
import * as v from "npm:valibot@1.6.0";
import { AimbatError } from "../../errors.ts";
import { Figure } from "../../figures/figure.ts";
import { scaleFor } from "../../figures/image/field.ts";
import { sampledPlaces, slicePanel, usualDepths } from "../../figures/image/slice.ts";
import { parseJson } from "../../formats/archive/recipe-file.ts";
import type { RecordedImage } from "../../image/files.ts";
import { predictsBetter, type Trial } from "../../image/image.ts";
import { readText, statOf, writeFile } from "../../io/disk.ts";
import { literal } from "../../picker/literal.ts";
import type { ViewerSetting, ViewerState } from "../../picker/viewer-protocol.ts";

const FORMAT = "aimbat-viewer";
const KEPT = v.object({
  format: v.literal(FORMAT),
  version: v.literal(1),
  /** By a digest of what each image was made from, so that several viewers can share a file. */
  images: v.record(v.string(), v.object({ depthKm: v.number(), smoothing: v.number() })),
});
const DPI = 130;

export class ViewerSession {
  readonly #path: string;
  readonly #key: string;
  readonly #stops: ViewerState["stops"];
  #setting: ViewerSetting;
  #warning?: string;

  /** Starts where `file` says that the sliders were left for this image. `options` made it. */
  constructor(readonly image: RecordedImage, file: string, readonly options: object = {}) {
    this.#path = resolve(file);
    this.#key = createHash("sha256").update(JSON.stringify(image.madeFrom)).digest("hex")
      .slice(0, 12);
    this.#stops = {
      depthKm: image.grid.depthsKm,
      smoothing: image.trials.map(({ smoothing }) => smoothing).reverse(),
    };
    this.#setting = this.#nearest(
      this.#read().images[this.#key] ??
        { depthKm: usualDepths(image)[1], smoothing: image.summary.settings.smoothing },
    );
  }

  /** The sliders move even where the file cannot be written. */
  move(setting: ViewerSetting): void {
    this.#setting = this.#nearest(setting);
    try {
      const kept = this.#read();
      kept.images[this.#key] = this.#setting;
      writeFile(this.#path, JSON.stringify(kept, null, 2) + "\n");
      this.#warning = undefined;
    } catch (error) {
      if (!(error instanceof AimbatError)) throw error;
      this.#warning = `This setting is not kept: ${error.message}`;
    }
  }

  async state(): Promise<ViewerState> {
    const { image } = this, setting = this.#setting;
    const { depthKm, smoothing } = setting;
    const trial = image.trials.findIndex((trial) => trial.smoothing === smoothing);
    // The colours and the frame stay as they are, so that one setting compares with the next.
    const field = {
      image: {
        ...image,
        summary: { ...image.summary, leftOutS: image.trials[trial].left_out_misfit_s },
      },
      values: image.trialModels![trial],
      scale: scaleFor(image, image.dvPercent),
      heading: `${depthKm} km, smoothing ${smoothing}`,
    };
    const panel = slicePanel(field, depthKm, sampledPlaces(image, usualDepths(image).at(-1)!));
    const png = await new Figure(panel, { width: "medium" }).png(DPI, { compact: true });
    return {
      setting,
      stops: this.#stops,
      png: png.toBase64(),
      verdict: judge(image, image.trials[trial]),
      advice: smoothing === image.summary.settings.smoothing
        ? "This is the image's own smoothing. This call holds it fixed:"
        : "This call makes the image with this smoothing:",
      code: `await invert(study, ${literal({ ...this.options, smoothing })})`,
      warning: this.#warning,
    };
  }

  #nearest(setting: ViewerSetting): ViewerSetting {
    const stop = (name: keyof ViewerSetting): number =>
      this.#stops[name].reduce((a, b) =>
        Math.abs(b - setting[name]) < Math.abs(a - setting[name]) ? b : a
      );
    return { depthKm: stop("depthKm"), smoothing: stop("smoothing") };
  }

  #read(): v.InferOutput<typeof KEPT> {
    if (!statOf(this.#path)) return { format: FORMAT, version: 1, images: {} };
    return readText(this.#path, (text) => {
      const { success, output } = v.safeParse(KEPT, parseJson(text));
      if (success) return output;
      throw new AimbatError("it holds no settings of a viewer.\nGive the viewer another file.");
    });
  }
}

function judge({ summary, trials }: RecordedImage, { left_out_misfit_s: leftOutS }: Trial): string {
  const best = trials.reduce((a, b) => b.left_out_misfit_s < a.left_out_misfit_s ? b : a);
  const seconds = (value: number): string => `${value.toFixed(3)} s`;
  return [
    `Sources that were left out are missed by ${seconds(leftOutS)} with this smoothing,`,
    `and by ${seconds(summary.termsLeftOutS)} with station terms alone.`,
    !predictsBetter({ ...summary, leftOutS }) && "That is no better, so do not trust the depths.",
    `The least misfit is ${seconds(best.left_out_misfit_s)}, with smoothing ${best.smoothing}.`,
  ].filter(Boolean).join(" ");
}
