/** The flags of `measure`, and the options that they stand for. */
import { withoutUndefined } from "../../defined.ts";
import { UsageError } from "../../errors.ts";
import { SETTINGS } from "../../measurement/recipe/settings.ts";
import { type MeasureOptions, optionOf } from "../../options/instructions.ts";
import type { PlanOptions } from "../../options/plan.ts";
import { Arguments, CHOICE_FLAGS, choiceOf, type Flag } from "./flags.ts";

const FLAGGED = Object.entries(SETTINGS)
  .flatMap(([name, { flag }]) => flag ? [{ option: optionOf(name), flag }] : []);

export const MEASURE_FLAGS: Record<string, Flag> = {
  auto: { help: "choose every setting that is not given, and the traces to keep" },
  ...Object.fromEntries(FLAGGED.map(({ flag: { name, value: _, ...flag } }) => [name, flag])),
  band: { takes: "LOW HIGH", numeric: true, help: "Butterworth band-pass, in Hz (none)" },
  poles: { takes: "N", numeric: true, help: "poles of the band-pass (2)" },
  "zero-phase": { help: "run the band-pass forwards and backwards" },
  "station-terms": { takes: "FILE", help: "a CSV of station,correction_s: late is positive" },
  exclude: { takes: "NET.STA…", help: "traces to deselect" },
  minima: {
    takes: "CCC SNR COH",
    numeric: true,
    help: "deselect traces under these quality factors",
  },
  ...CHOICE_FLAGS,
  stations: {
    takes: "FILE",
    help: "places, elevations and directions, from a table or StationXML",
  },
  orientations: { takes: "FILE", help: "turn the horizontals by a table from orient" },
  recipe: { takes: "FILE", help: "replay a recipe; other flags are laid over it" },
};

/** Those that say what the residuals count from. */
export const MODEL_FLAGS: Record<string, Flag> = Object.fromEntries(
  ["origin", "phase", "model", "station-terms"].map((name) => [name, MEASURE_FLAGS[name]]),
);

export function measureOptions(args: Arguments): MeasureOptions {
  const [low, high] = args.pair("band") ?? [];
  if (low === undefined && (args.on("zero-phase") || args.texts("poles"))) {
    throw new UsageError("--poles and --zero-phase shape a band-pass.\nGive --band too.");
  }
  const [order, passes] = [args.number("poles"), args.on("zero-phase") ? 2 : 1] as const;
  const [ccc, snr, coh] = args.numbers("minima") ?? [];
  const settings = FLAGGED.filter(({ flag: { name } }) => args.has(name))
    .map(({ option, flag }) => [option, flag.value(args.texts(flag.name) ?? [])]);
  return withoutUndefined<MeasureOptions>({
    ...Object.fromEntries(settings),
    auto: args.on("auto") || undefined,
    filter: low === undefined ? undefined : withoutUndefined({ low, high, order, passes }),
    stationTerms: args.text("station-terms"),
    exclude: args.texts("exclude"),
    minima: ccc === undefined ? undefined : { ccc, snr, coh },
    ...choiceOf(args),
    stations: args.text("stations"),
    orientations: args.text("orientations"),
    recipe: args.text("recipe"),
    config: true,
  });
}

export const BANDS_FLAG: Record<string, Flag> = {
  bands: {
    takes: "HZ…",
    numeric: true,
    help: "LOW HIGH LOW HIGH …: measure in each band, into a folder each and one table",
  },
};

export const KNOWN_FLAG: Record<string, Flag> = {
  known: {
    takes: "RESULTS",
    help: "guide --auto by what a study's other events say of each station",
  },
};

export function planOptions(args: Arguments): PlanOptions {
  const corners = args.numbers("bands");
  if (!corners) return measureOptions(args);
  if (args.texts("band")) throw new UsageError("--band and --bands clash.\nGive one of them.");
  if (corners.length % 2 !== 0) {
    throw new UsageError(`--bands has ${corners.length} numbers.\nGive LOW HIGH for each band.`);
  }
  // --poles and --zero-phase shape every band as they would shape the first.
  const { filter, ...options } = measureOptions(new Arguments({ ...args.values, band: corners }));
  const bands = Array.from(
    { length: corners.length / 2 },
    (_, i) => ({ ...filter, low: corners[2 * i], high: corners[2 * i + 1] }),
  );
  return { ...options, bands };
}
