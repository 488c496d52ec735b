import { withoutUndefined } from "../../defined.ts";
import { checkImageFolder, invertTables, writeImage } from "../../export/image.ts";
import { imageInWords } from "../../image/words.ts";
import { report } from "../../progress.ts";
import { type Command, outFlag } from "../flags/flags.ts";
import { PICKS_FLAGS, picksOptions } from "../flags/picks.ts";
import { note, print, warn } from "../messages.ts";

export const command: Command = {
  description:
    "Inverts a study's relative residuals for a first image of the mantle under the array,\n" +
    "and tests how far it can be believed. aimbat plot draws it.",
  example: "aimbat invert results --phase P --min-grade B --out image",
  operands: ["RESULTS…", "the folder of a batch, or an arrivals.csv"],
  flags: {
    out: outFlag("IMAGE", "the folder to write"),
    phase: { takes: "NAME", help: "the phase to take, where there are several" },
    band: { takes: "LOW HIGH", numeric: true, help: "the band to take, where there are several" },
    "spacing-km": { takes: "KM", numeric: true, help: "between nodes (from the array)" },
    "depth-km": { takes: "KM", numeric: true, help: "of the grid's bottom (from the array)" },
    smoothing: { takes: "W", numeric: true, help: "the weight of curvature (by cross-validation)" },
    damping: {
      takes: "W",
      numeric: true,
      help: "the weight of the anomalies' size (0.3 × smoothing)",
    },
    statics: {
      takes: "S",
      numeric: true,
      help: "the size of the stations' statics; 0 for none (half the residuals' rms)",
    },
    "min-distance": {
      takes: "DEG",
      numeric: true,
      help: "leave out the events that are nearer (30)",
    },
    ...PICKS_FLAGS,
    "station-terms": { takes: "FILE", help: "subtract these terms first" },
  },
  async run(args) {
    const out = args.text("out")!;
    checkImageFolder(out);
    const options = withoutUndefined({
      ...picksOptions(args, true),
      band: args.pair("band"),
      minDistance: args.number("min-distance"),
      spacingKm: args.number("spacing-km"),
      depthKm: args.number("depth-km"),
      smoothing: args.number("smoothing"),
      damping: args.number("damping"),
      statics: args.number("statics"),
    });
    const progress = (fraction: number): void => report("Inverting", fraction);
    const image = await invertTables(args.operands, options, { warn, note, progress });
    const files = writeImage(image, out);
    print(`${imageInWords(image)}\nWritten  ${files.join(", ")} in ${out}`);
  },
};
