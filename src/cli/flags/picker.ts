/** From a command's flags to the session that its picker shows. */
import type { Input } from "../../formats/input-files.ts";
import { readInput } from "../../io/input.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { type PickerStart, pickerStart } from "../../opening/for-picker.ts";
import type { Instructions } from "../../opening/instructions.ts";
import type { MeasureOptions } from "../../options/instructions.ts";
import type { PickerOptions } from "../../picker/protocol.ts";
import { commandInstructions } from "../configuration.ts";
import { warn } from "../messages.ts";
import { deltaOf, DRAW_FLAGS, PAGE_FLAGS } from "./draw.ts";
import { type Arguments, CHOICE_FLAGS, type Flag } from "./flags.ts";
import { MEASURE_FLAGS, measureOptions, MODEL_FLAGS } from "./measure.ts";

export const RECIPE_FLAG: Record<string, Flag> = {
  recipe: { takes: "FILE", help: "go on from a recipe, such as that of unsaved work" },
};

export const REPLAY_FLAG: Record<string, Flag> = {
  recipe: { takes: "FILE", help: "measure the input by this recipe first" },
};

/** Those of `ttpick` and `picker`. */
export const ALIGN_FLAGS: Record<string, Flag> = {
  ...DRAW_FLAGS,
  ...PAGE_FLAGS,
  ...MODEL_FLAGS,
  phase: { ...MODEL_FLAGS.phase, also: ["-p"] },
  window: { ...MEASURE_FLAGS.window, also: ["-t"] },
  pick: MEASURE_FLAGS.pick,
  attenuation: MEASURE_FLAGS.attenuation,
  "reference-hz": MEASURE_FLAGS["reference-hz"],
  ...CHOICE_FLAGS,
  ...RECIPE_FLAG,
};

/** `over` is laid over what the flags say. */
export function pickerInstructions(
  args: Arguments,
  { mode }: PickerOptions,
  over: MeasureOptions = {},
): Instructions {
  // Where these commands have --band or --stations, they choose only what is drawn or written.
  const unread = { filter: undefined, stations: undefined };
  const options = { ...measureOptions(args), ...unread, delta: deltaOf(args), ...over };
  return commandInstructions(options, mode === "align" ? "ttpick" : "sacplot");
}

export function openForPicker(
  args: Arguments,
  { mode }: PickerOptions,
): PickerStart & { input: Input } {
  const instructions = pickerInstructions(args, { mode });
  const input = readInput(args.operands, warn);
  return { input, ...pickerStart(input, instructions, warn, mode !== "align") };
}

/** The measurement that the input holds, or that `--recipe` makes of it. */
export function openMeasured(args: Arguments): Measurement {
  const { measurement, resume } = openForPicker(args, { mode: "align" });
  resume();
  return measurement;
}
