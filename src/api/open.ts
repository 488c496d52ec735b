import { resolve } from "node:path";
import type { Taper } from "../align/window.ts";
import type { Model } from "../earth/travel-time.ts";
import { explaining, UsageError } from "../errors.ts";
import { parseRecipe } from "../formats/archive/recipe-file.ts";
import * as sac from "../formats/sac/sac.ts";
import { parseStationTerms } from "../formats/tables/station-terms.ts";
import type { Choice } from "../gather/choose.ts";
import type { Gather } from "../gather/gather.ts";
import type { Seismogram } from "../gather/trace.ts";
import { configOf, configured, loadConfig } from "../io/config.ts";
import { readText } from "../io/disk.ts";
import { type Input, measurementOf, readInput } from "../io/input.ts";
import { authored, setting } from "../measurement/recipe/actions.ts";
import { modelFor } from "../measurement/steps/prediction.ts";
import { replay } from "../measurement/recipe/recipe.ts";
import { eventOf, type SeismicEvent } from "./event.ts";
import { checkOptions } from "./options.ts";
import { warn } from "./warn.ts";

/** How to read an event. */
export interface OpenOptions extends Choice {
  /** The header that holds the starting pick (`t0`). */
  pick?: string;
  /**
   * The phase's name (the starting pick's label; else P on Z, and S on R or T). Naming it, or the
   * model, predicts T0 for the traces that have none.
   */
  phase?: string;
  /** The Earth model of predictions and corrections (`iasp91`). */
  model?: Model;
  /** Seconds by which stations are late: a CSV file, or `{ "UW.HOOD": 0.12 }`. */
  stationTerms?: string | Readonly<Record<string, number>>;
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

const OPEN_OPTIONS = [
  "event",
  "component",
  "pick",
  "phase",
  "model",
  "stationTerms",
  "delta",
  "taper",
  "wholeSamples",
  "recipe",
  "config",
];

const archives = new WeakMap<Gather, string>();

/** The `.aimbat` file that `open` read a gather from, if it did. */
export const archiveOf = (gather: Gather): string | undefined => archives.get(gather);

/**
 * Opens one event: SAC files by name, pattern or folder, an `.aimbat` file, or seismograms in
 * memory. Picks that the input holds count as steps done. The input is never changed.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { open } from "aimbat-ts";
 * import { syntheticEvent } from "aimbat-ts/example";
 *
 * // Or: await open("data/event-1"), await open("fiji.aimbat")
 * const event = await open(syntheticEvent({ stations: 12 }).traces);
 * assert.equal(event.arrivals().length, 12);
 * ```
 */
export function open(
  source: string | readonly string[] | readonly Seismogram[],
  options: OpenOptions = {},
): Promise<SeismicEvent> {
  return Promise.try(() => {
    const { event, component, recipe, config, pick, stationTerms, ...settings } = checkOptions(
      "open",
      options,
      OPEN_OPTIONS,
    );
    const input = inputOf(source);
    const replayed = recipe === undefined ? undefined : readText(recipe, parseRecipe);
    const lab = config && !replayed && input.kind !== "archive"
      ? loadConfig(warn, config === true ? undefined : config)
      : configOf();
    const opened = measurementOf(input, { event, component }, replayed?.headers ?? lab.use);
    const measurement = configured(opened, lab, "measure");
    if (input.kind === "archive") archives.set(measurement.gather, resolve(input.path));
    if (replayed) replay(measurement, replayed).forEach(warn);
    const start = pick === undefined ? {} : { startPick: pick.toLowerCase() };
    const terms = typeof stationTerms === "string"
      ? readText(stationTerms, parseStationTerms)
      : stationTerms;
    const changes = setting({
      ...settings,
      ...start,
      ...terms !== undefined && { stationTerms: terms },
    });
    const decisions = measurement.after([
      ...modelFor(settings.phase),
      ...authored("person", changes),
    ]);
    return eventOf(measurement.fork(decisions));
  });
}

function inputOf(source: string | readonly (string | Seismogram)[]): Input {
  const items = [source].flat();
  const names = items.filter((item) => typeof item === "string");
  if (names.length === items.length) return readInput(names, warn);
  // Going through SAC's bytes checks the headers, and makes a copy that the caller cannot change.
  const seismograms = items.map((item) => {
    if (typeof item === "string" || !item?.headers || !item.samples) {
      throw new UsageError("open takes names of files, or seismograms { file, headers, samples }.");
    }
    const copy = explaining(
      `cannot take ${item.file}`,
      () => sac.readSac(sac.writeSac(item, { version: 7 })),
    );
    return { ...copy, file: item.file, path: item.file };
  });
  return { kind: "sac", seismograms };
}
