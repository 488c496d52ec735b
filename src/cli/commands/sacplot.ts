import type { PickerOptions } from "../../picker/protocol.ts";
import { BASELINE_FLAGS, DRAW_FLAGS, drawOptions, PLOT_FLAGS } from "../draw-flags.ts";
import type { Command } from "../flags.ts";
import { CHOICE_FLAGS, INPUT } from "../input-flags.ts";
import { serve, SERVE_FLAGS } from "../serve.ts";

const DEFAULTS: PickerOptions = {
  mode: "view",
  baseline: "index",
  sort: "i",
  fill: 0,
  relativeTo: null,
  picks: false,
  window: false,
};

export const command: Command = {
  description: "Shows traces in the browser. The input is never changed.",
  example: "aimbat sacplot data -d -r0 -f1 -x -30 30",
  operands: INPUT,
  flags: { ...DRAW_FLAGS, ...BASELINE_FLAGS, ...PLOT_FLAGS, ...CHOICE_FLAGS, ...SERVE_FLAGS },
  run: (args) => serve(args, drawOptions(args, DEFAULTS)),
};
