/** The flags of `measure`, and the actions that they stand for. */
import { type Weighting, WEIGHTINGS } from "../../align/mccc.ts";
import { autoActions } from "../../auto/auto.ts";
import { selectByQuality } from "../../auto/thresholds.ts";
import { AimbatError, UsageError } from "../../errors.ts";
import { parseRecipe } from "../../formats/archive/recipe-file.ts";
import { tracesNamed } from "../../gather/gather.ts";
import { readText } from "../../io/disk.ts";
import { type Input, measurementOf, type Warn } from "../../formats/input-files.ts";
import {
  type Action,
  authored,
  type Change,
  checkAction,
  setting,
} from "../../measurement/recipe/actions.ts";
import { Decisions } from "../../measurement/recipe/decisions.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { replay } from "../../measurement/recipe/recipe.ts";
import { FILTER_SHAPE, STEPS } from "../../measurement/recipe/settings.ts";
import { configFor } from "../configuration.ts";
import type { Arguments, Flag } from "./flags.ts";
import { CHOICE_FLAGS, choiceOf } from "./input.ts";
import { MODEL_FLAGS, modelActions } from "./model.ts";

const seconds = (takes: string, help: string): Flag => ({ takes, numeric: true, help });

export const MEASURE_FLAGS: Record<string, Flag> = {
  auto: { help: "choose every setting that is not given, and the traces to keep" },
  window: seconds("A B", "window of step a, in seconds around T0 (-15 15)"),
  onset: seconds("S", "step b: the onset, in seconds after the stack's T1 (0)"),
  "fine-window": seconds("A B", "window of steps c and d, around T2 (step a's stretch)"),
  exclude: { takes: "NET.STA…", help: "traces to deselect" },
  minima: {
    takes: "CCC SNR COH",
    numeric: true,
    help: "deselect traces under these quality factors",
  },
  band: { takes: "LOW HIGH", numeric: true, help: "Butterworth band-pass, in Hz (none)" },
  poles: { takes: "N", numeric: true, help: "poles of the band-pass (2)" },
  "zero-phase": { help: "run the band-pass forwards and backwards" },
  "max-lag": seconds("S", "MCCC's largest lag (10 samples, or a quarter period if that is longer)"),
  weights: {
    takes: "NAME",
    choices: WEIGHTINGS,
    help: "MCCC's weighting: nowe, lnco or lnre (nowe)",
  },
  "whole-samples": { help: "the original's arithmetic: lags and cuts in whole samples" },
  delta: seconds("S", "the common sample interval (that of most traces)"),
  pick: { takes: "HEADER", help: "the header that holds the starting pick (t0)" },
  ...MODEL_FLAGS,
  ...CHOICE_FLAGS,
  recipe: { takes: "FILE", help: "replay a recipe; other flags are laid over it" },
};

/** The settings that the flags give. Fails on a wrong call, before any seismogram is read. */
export function flagActions(args: Arguments): Action[] {
  const band = args.pair("band");
  if (!band && (args.on("zero-phase") || args.texts("poles"))) {
    throw new UsageError("--poles and --zero-phase shape a band-pass.\nGive --band too.");
  }
  const changes = setting({
    window: args.pair("window"),
    onset: args.number("onset"),
    fineWindow: args.pair("fine-window"),
    filter: band && {
      low: band[0],
      high: band[1],
      order: args.number("poles") ?? FILTER_SHAPE.order,
      passes: args.on("zero-phase") ? 2 : 1,
    },
    maxLag: args.number("max-lag"),
    weights: args.text<Weighting>("weights"),
    wholeSamples: args.on("whole-samples") || undefined,
    delta: args.number("delta"),
    startPick: args.text("pick")?.toLowerCase(),
  });
  const given = changes.filter(({ value }) => value !== undefined);
  return [...authored("person", given), ...modelActions(args)].map(checkAction);
}

/** Runs the four steps on `input`, as the flags say. */
export function measure(input: Input, args: Arguments, warn: Warn): Measurement {
  const config = configFor(args);
  const measurement = measurementOf(input, choiceOf(args), config.use);
  // Of an earlier measurement in the headers, only the rejected traces carry over.
  if (input.kind !== "archive") {
    measurement.replace(
      new Decisions([
        ...config.actions("measure"),
        ...measurement.inputDecisions.all.filter(({ set }) =>
          set === "selected" || set === "startPick"
        ),
      ]),
    );
  }
  const recipe = args.text("recipe");
  if (recipe !== undefined) replay(measurement, readText(recipe, parseRecipe)).forEach(warn);

  const steps = STEPS.filter((step) => !measurement.plan[step])
    .map((set): Change => ({ set, value: "run" }));
  const excluded = exclusions(measurement, args.texts("exclude") ?? [], warn);
  measurement.apply([...flagActions(args), ...authored("person", [...steps, ...excluded])]);

  if (args.on("auto")) measurement.apply(autoActions(measurement));
  const [ccc, snr, coh] = args.numbers("minima") ?? [];
  if (ccc !== undefined) measurement.apply(selectByQuality(measurement, { ccc, snr, coh }));
  measurement.results();
  return measurement;
}

function exclusions({ gather }: Measurement, names: string[], warn: Warn): Change[] {
  return names.flatMap((name) => {
    try {
      return tracesNamed(gather, name).map(({ id }): Change => (
        { set: "selected", trace: id, value: false, why: "excluded by hand" }
      ));
    } catch (error) {
      if (!(error instanceof AimbatError)) throw error;
      warn(`cannot exclude ${name}: ${error.message}`);
      return [];
    }
  });
}
