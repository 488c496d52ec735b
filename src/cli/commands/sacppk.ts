import type { PickerOptions } from "../../picker/protocol.ts";
import { DRAW_FLAGS, drawOptions, PAGE_FLAGS } from "../flags/draw.ts";
import { CHOICE_FLAGS, type Command, INPUT } from "../flags/flags.ts";
import { RECIPE_FLAG } from "../flags/picker.ts";
import { serve, SERVE_FLAGS } from "../serve.ts";

const DEFAULTS: PickerOptions = {
  mode: "pick",
  perPage: [25, 5],
  sort: "i",
  fill: 0,
  relativeTo: null,
  picks: true,
  window: false,
  labels: "file",
};

export const command: Command = {
  description:
    "Picks times and windows, and selects traces, in the browser. Save writes into the\n" +
    "input. The defaults are -m 25 5 -si.",
  example: "aimbat sacppk data -w -r0 -f1 -sdist",
  operands: INPUT,
  flags: { ...DRAW_FLAGS, ...PAGE_FLAGS, ...CHOICE_FLAGS, ...RECIPE_FLAG, ...SERVE_FLAGS },
  run: (args) => serve(args, drawOptions(args, DEFAULTS)),
};
