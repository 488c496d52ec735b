/** From the options of a script or a command to instructions, with the files that they name read. */
import * as v from "npm:valibot@1.6.0";
import type { Taper } from "../align/window.ts";
import type { Minima } from "../auto/thresholds.ts";
import { withoutUndefined } from "../defined.ts";
import type { Model } from "../earth/travel-time.ts";
import { UsageError, type Warn } from "../errors.ts";
import { parseRecipe } from "../formats/archive/recipe-file.ts";
import { parseStations } from "../formats/stations.ts";
import { parseOrientations } from "../formats/tables/orientations-csv.ts";
import { parseStationTerms } from "../formats/tables/station-terms.ts";
import type { Choice } from "../gather/choose.ts";
import { readText } from "../io/disk.ts";
import type { Section } from "../legacy/config/config.ts";
import { canonical, checkAction } from "../measurement/recipe/actions.ts";
import { USUAL_HEADERS } from "../measurement/recipe/input-decisions.ts";
import { MINIMA } from "../measurement/recipe/rules.ts";
import {
  DEFAULTS,
  FILTER_SHAPE,
  type Settings,
  type Step,
  STEPS,
} from "../measurement/recipe/settings.ts";
import { givenActions, type Instructions } from "../opening/instructions.ts";
import { isRecord, parse, rule } from "../schema.ts";
import type { Band } from "../signal/butterworth.ts";
import { type Config, configOf, loadConfig } from "./config.ts";

/** How to read an event. */
export interface OpenOptions extends Choice {
  /** The header that holds the starting pick (`t0`), or `model` to predict it for every trace. */
  pick?: string;
  /**
   * For files with no O: the origin as a UTC time, such as `2011-09-15T19:31:04.08`, or `reference`
   * where their reference time is the origin.
   */
  origin?: string;
  /**
   * The phase's name (the starting pick's label; else P on Z, and S on R or T). Naming it, or the
   * model, predicts T0 for the traces that have none.
   */
  phase?: string;
  /** The Earth model of predictions and corrections (`iasp91`). */
  model?: Model;
  /** Seconds by which stations are late: a CSV file, or `{ "UW.HOOD": 0.12 }`. */
  stationTerms?: string | Readonly<Record<string, number>>;
  /** A table, FDSN's text or StationXML, whose places, elevations and directions lie over the headers. */
  stations?: string;
  /** A table from `orient`. The horizontals are turned by it before they are rotated. */
  orientations?: string;
  /** The common sample interval in seconds (that of most traces). */
  delta?: number;
  /** The ramps of each cut (hanning, 0.1). */
  taper?: Taper;
  /** The original's arithmetic: lags and cuts in whole samples. */
  wholeSamples?: boolean;
  /** A `recipe.json` to replay. */
  recipe?: string;
  /** A `ttdefaults.conf` for headers and settings; with true, the one that the commands find. */
  config?: boolean | string;
}

type OtherSettings = Omit<Settings, keyof OpenOptions | Step | "startPick" | "filter">;

/** How to read and measure an event. Each setting of a recipe is an option of the same name. */
export interface MeasureOptions extends Omit<OpenOptions, "delta">, Partial<OtherSettings> {
  /** As in `open`. With null, that of most traces, whatever is configured. */
  delta?: number | null;
  /** Chooses every setting that is not given, and the traces to keep. */
  auto?: boolean;
  /** A Butterworth filter: corners in Hz, poles (2) and passes (1). */
  filter?: Partial<Band> | null;
  /** Traces to deselect, such as `UW.HOOD`. */
  exclude?: readonly string[];
  /** Deselects the traces under these quality factors. */
  minima?: Minima;
}

/** The option that gives a setting. */
export const optionOf = (setting: string): string => setting === "startPick" ? "pick" : setting;

export const SETTING_OPTIONS = Object.keys(DEFAULTS)
  .filter((name) => ![...STEPS, "startPick"].includes(name));

/** The options that are no settings of a recipe. */
const AUTOMATION = v.object({
  auto: v.optional(v.boolean(), false),
  exclude: v.optional(rule('a list of names, such as ["UW.HOOD"]', v.array(v.string())), []),
  minima: v.optional(rule("three numbers: { ccc, snr, coh }", MINIMA)),
});

const FILTER_PARTS = rule(
  "{ low, high, order, passes }",
  v.record(v.picklist(["low", "high", "order", "passes"]), v.unknown()),
);

/**
 * Fails on a wrong value, before any seismogram is read. `section` is that of the configuration,
 * and `load` reads it, for a caller that has it already.
 */
export function parseInstructions(
  options: MeasureOptions,
  warn: Warn,
  section: Section = "measure",
  load = (path?: string): Config => loadConfig(warn, path),
): Instructions {
  const { event, component, config, stations, orientations } = options;
  const settings = givenSettings(options);
  const { auto, exclude, minima } = parse(AUTOMATION, options, "the options", UsageError);

  const lab = (): Config => config ? load(config === true ? undefined : config) : configOf();
  const recipe = options.recipe === undefined ? undefined : readText(options.recipe, parseRecipe);
  // A recipe written by hand seldom names headers, and Save would then fill the wrong ones.
  const passedOver = recipe && !recipe.headers && !recipe.complete && lab();
  if (passedOver && canonical(passedOver.use) !== canonical(USUAL_HEADERS)) {
    warn(
      `${options.recipe} names no headers, so the usual ones count, not those of ` +
        `${passedOver.path}.\nTo keep yours, add "headers": ${JSON.stringify(passedOver.use)}`,
    );
  }
  // A recipe brings its own headers and settings, so that it replays alike in every lab.
  const { use, actions } = recipe ? configOf() : lab();
  return withoutUndefined({
    choice: withoutUndefined({
      event,
      component,
      stations: stations === undefined
        ? undefined
        : readText(stations, (text) => parseStations(text, warn), "text"),
      orientations: orientations === undefined
        ? undefined
        : readText(orientations, parseOrientations),
    }),
    use: recipe?.headers ?? use,
    configured: actions(section),
    recipe,
    settings,
    exclude: [...exclude],
    auto,
    minima: minima && { ccc: minima.ccc, snr: minima.snr, coh: minima.coh },
  });
}

/** The settings among the options, checked. */
export function givenSettings(options: MeasureOptions): Partial<Settings> {
  const { pick, stationTerms: terms, filter } = options;
  if (isRecord(filter)) parse(FILTER_PARTS, filter, "filter", UsageError);
  const settings: Partial<Settings> = withoutUndefined({
    ...Object.fromEntries(Object.entries(options).filter(([key]) => SETTING_OPTIONS.includes(key))),
    startPick: typeof pick === "string" ? pick.toLowerCase() : pick,
    stationTerms: typeof terms === "string" ? readText(terms, parseStationTerms) : terms,
    filter: isRecord(filter) ? { ...FILTER_SHAPE, ...withoutUndefined(filter) } : filter,
  });
  givenActions(settings).forEach(checkAction);
  return settings;
}
