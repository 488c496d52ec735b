/** `sacplot`, and the manual's scripts that preset its baseline. */
import { UsageError } from "../errors.ts";
import type { Baseline } from "../figures/drawing.ts";
import { writeFile } from "../io/disk.ts";
import { View } from "../measurement/view.ts";
import type { PickerOptions } from "../picker/protocol.ts";
import { commandConfig } from "./configuration.ts";
import {
  BASELINE_FLAGS,
  DRAW_FLAGS,
  drawOptions,
  figurePath,
  KIND_OF,
  PLOT_FLAGS,
  SIZE_FLAGS,
  sizeOf,
} from "./flags/draw.ts";
import { type Arguments, CHOICE_FLAGS, type Command, INPUT } from "./flags/flags.ts";
import { openForPicker } from "./flags/picker.ts";
import { serve, SERVE_FLAGS } from "./serve.ts";

const DEFAULTS: PickerOptions = {
  sort: "i",
  fill: 0,
  relativeTo: null,
  picks: false,
  window: false,
};

export function sacplotCommand(name: string, preset?: Baseline): Command {
  const which = preset ? `, ${BASELINE_FLAGS[preset].help}` : "";
  return {
    description: `Shows traces in the browser${which}.\n` +
      "With -o, it saves them as a figure. The input is never changed.",
    example: `aimbat ${name} data ${preset ? "" : "-d "}-r0 -f1 -x -30 30`,
    operands: INPUT,
    flags: {
      ...DRAW_FLAGS,
      ...BASELINE_FLAGS,
      ...PLOT_FLAGS,
      out: { also: ["-o"], takes: "FILE", help: "save as .svg, .png or .pdf; show nothing" },
      ...SIZE_FLAGS,
      ...CHOICE_FLAGS,
      ...SERVE_FLAGS,
    },
    run(args) {
      const { baseline = preset ?? "index", ...drawing } = drawOptions(args, DEFAULTS);
      if (args.texts("out")) return saveFigure(args, baseline, drawing);
      const idle = args.firstGiven(Object.keys(SIZE_FLAGS));
      if (idle) throw new UsageError(`--${idle} is about a saved figure.\nGive -o FILE too.`);
      return serve(args, { ...drawing, baseline, mode: "view" });
    },
  };
}

async function saveFigure(
  args: Arguments,
  baseline: Baseline,
  drawing: PickerOptions,
): Promise<void> {
  const path = figurePath(args);
  const { measurement } = openForPicker(args, { mode: "view" });
  const { drawEvent } = await import("../figures/event/kinds.ts");
  const { figureFile } = await import("../api/plot.ts");
  const size = sizeOf(args);
  const [width, height] =
    commandConfig().values.given("sacplot.figsize")?.map((inches) => 25.4 * inches) ?? [];
  const figure = drawEvent(new View(measurement.setup, measurement.results()), KIND_OF[baseline], {
    ...drawing,
    width: size.width ?? width,
    height: size.height ?? (size.width === undefined ? height : undefined),
    ...baseline === "km" && { unit: baseline },
  });
  writeFile(path, await figureFile(figure, path, args.number("dpi")));
}
