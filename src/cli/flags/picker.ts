/** From a command's flags to the session that its picker shows. */
import { parseRecipe } from "../../formats/archive/recipe-file.ts";
import { startingAt, withoutSteps } from "../../hosts/start.ts";
import { configured } from "../../io/config.ts";
import { readText } from "../../io/disk.ts";
import { type Input, measurementOf, readInput } from "../../io/input.ts";
import { type Action, authored, checkAction, setting } from "../../measurement/recipe/actions.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { replay } from "../../measurement/recipe/recipe.ts";
import type { PickerOptions } from "../../picker/protocol.ts";
import { configFor } from "../configuration.ts";
import { DRAW_FLAGS, PAGE_FLAGS, rateChanges } from "./draw.ts";
import type { Arguments, Flag } from "./flags.ts";
import { CHOICE_FLAGS, choiceOf } from "./input.ts";
import { warn } from "../messages.ts";
import { MODEL_FLAGS, modelActions } from "./model.ts";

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
  window: {
    also: ["-t"],
    takes: "A B",
    numeric: true,
    help: "window of step a, in seconds around T0 (-15 15)",
  },
  pick: { takes: "HEADER", help: "the header that holds the starting pick (t0)" },
  ...CHOICE_FLAGS,
  ...RECIPE_FLAG,
};

function flagActions(args: Arguments): Action[] {
  const changes = setting({ window: args.pair("window") })
    .filter(({ value }) => value !== undefined);
  return [...authored("person", [...changes, ...rateChanges(args)]), ...modelActions(args)].map(
    checkAction,
  );
}

/** The input, and its measurement as the flags leave it, but for `--recipe`. */
export function openForPicker(
  args: Arguments,
  { mode }: PickerOptions,
): { input: Input; measurement: Measurement } {
  const actions = flagActions(args);
  const input = readInput(args.operands, warn);
  const config = configFor(args);
  let measurement = measurementOf(input, choiceOf(args), config.use);
  const pick = args.text("pick")?.toLowerCase();
  if (pick !== undefined) measurement = startingAt(measurement, pick, warn);
  if (input.kind !== "archive") {
    measurement = configured(measurement, config, mode === "align" ? "ttpick" : "sacplot");
  }
  // An .aimbat file has its picks only as the results of its steps, so those stay.
  if (mode !== "align" && input.kind !== "archive") measurement = withoutSteps(measurement);

  const wasFromInput = measurement.plan.align?.fromInput;
  measurement = measurement.fork(measurement.after(actions));
  if (wasFromInput && !measurement.plan.align?.fromInput) {
    // The input's picks stay until ICCS-A is pressed, whatever window -t gives that step.
    const kept = authored("person", setting({ align: "input" }));
    measurement = measurement.fork(measurement.after(kept));
  }
  return { input, measurement };
}

/** Replays `--recipe`, if it is given, with the other flags laid over it. */
export function resume(measurement: Measurement, args: Arguments): void {
  const path = args.text("recipe");
  if (path === undefined) return;
  replay(measurement, readText(path, parseRecipe)).forEach(warn);
  measurement.apply(flagActions(args), "mccc");
}

/** The measurement that the input holds, or that `--recipe` makes of it. */
export function openMeasured(args: Arguments): Measurement {
  const { measurement } = openForPicker(args, { mode: "align" });
  resume(measurement, args);
  return measurement;
}
