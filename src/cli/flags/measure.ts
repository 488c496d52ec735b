/** The flags of `measure`, and the options that they stand for. */
import { type Weighting, WEIGHTINGS } from "../../align/mccc.ts";
import { definedIn } from "../../defined.ts";
import type { Model } from "../../earth/travel-time.ts";
import { UsageError } from "../../errors.ts";
import type { MeasureOptions } from "../../io/instructions.ts";
import type { Arguments, Flag } from "./flags.ts";
import { CHOICE_FLAGS, choiceOf } from "./input.ts";
import { MODEL_FLAGS } from "./model.ts";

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

export function measureOptions(args: Arguments): MeasureOptions {
  const band = args.pair("band");
  if (!band && (args.on("zero-phase") || args.texts("poles"))) {
    throw new UsageError("--poles and --zero-phase shape a band-pass.\nGive --band too.");
  }
  const [ccc, snr, coh] = args.numbers("minima") ?? [];
  return definedIn({
    auto: args.on("auto") || undefined,
    window: args.pair("window"),
    onset: args.number("onset"),
    fineWindow: args.pair("fine-window"),
    exclude: args.texts("exclude"),
    minima: ccc === undefined ? undefined : { ccc, snr, coh },
    filter: band &&
      {
        low: band[0],
        high: band[1],
        order: args.number("poles"),
        passes: args.on("zero-phase") ? 2 : 1,
      },
    maxLag: args.number("max-lag"),
    weights: args.text<Weighting>("weights"),
    wholeSamples: args.on("whole-samples") || undefined,
    delta: args.number("delta"),
    pick: args.text("pick"),
    phase: args.text("phase"),
    model: args.text<Model>("model"),
    stationTerms: args.text("station-terms"),
    ...choiceOf(args),
    recipe: args.text("recipe"),
    config: true,
  });
}
