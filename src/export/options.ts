/** The options of an export. The schema gives both their type and their check. */
import * as v from "npm:valibot@1.6.0";
import { UsageError } from "../errors.ts";
import { STATION_TERMS } from "../measurement/recipe/rules.ts";
import type { StationTerms } from "../measurement/recipe/settings.ts";
import { type Correction, CORRECTIONS } from "../measurement/table/corrections.ts";
import { NUMBER, parse, rule } from "../schema.ts";

export const ARRIVAL_FORMATS = ["csv", "fmtomo", "quakeml"] as const;
export type ArrivalFormat = typeof ARRIVAL_FORMATS[number];

const NAME = v.pipe(v.string(), v.nonEmpty());
const SWITCH = v.optional(rule("true or false", v.boolean()));
const NAMES = v.optional(
  rule<string | readonly string[]>("a name, or a list of names", v.union([NAME, v.array(NAME)])),
);

/** Which arrivals go out, and what is changed in them. They apply to `ARRIVAL_FORMATS` alone. */
const ARRIVAL_OPTIONS = v.object({
  /** Leaves out the events of a worse grade, or of none. */
  minGrade: v.optional(rule("A, B, C or D", v.picklist(["A", "B", "C", "D"]))),
  /** Leaves out the picks that have a flag. */
  unflagged: SWITCH,
  /** Puts `t3_elastic` in place of T3, and leaves out the picks that have none. */
  elastic: SWITCH,
  /** By the column `event`, or by their names in `events.csv`. */
  events: NAMES,
  /** As STA, NET.STA or NET.STA.LOC.CHA. */
  stations: NAMES,
  phases: NAMES,
  excludeEvents: NAMES,
  excludeStations: NAMES,
  excludePhases: NAMES,
  /** A floor on `uncertainty_s`, in seconds. */
  minUncertainty: v.optional(rule("seconds, from 0 up", v.pipe(NUMBER, v.minValue(0)))),
  /** A file such as a study's `stations.csv`, or seconds by station. They replace any earlier terms. */
  stationTerms: v.optional(rule(
    `a file, or ${STATION_TERMS.wanted}`,
    v.union([NAME, v.custom<StationTerms>(STATION_TERMS.accepts)]),
  )),
  /** A study's `clocks.csv`, or an edited copy. Without it, no clock is corrected. */
  clocks: v.optional(rule('a file, such as "results/clocks.csv"', NAME)),
  /** A table of each station's Moho, sediment and velocities. It replaces any earlier correction. */
  crust: v.optional(rule('a file, such as "crust.csv"', NAME)),
  /** The depth in km, within the mantle or above, at which the CSV gives each ray's place. */
  pierce: v.optional(
    rule("a depth from 0 to 2889 km", v.pipe(NUMBER, v.minValue(0), v.maxValue(2889))),
  ),
  /** What the residuals of FMTOMO and QuakeML have subtracted (none, or the `stationTerms`). */
  corrections: v.optional(rule<readonly Correction[]>(
    `any of ${CORRECTIONS.join(", ")}`,
    v.array(v.picklist(CORRECTIONS)),
  )),
});

export type ArrivalOptions = v.InferOutput<typeof ARRIVAL_OPTIONS>;

/** The names of the given options that select or change rows. */
export const listRowOptions = (options: ArrivalOptions): string[] =>
  (Object.keys(ARRIVAL_OPTIONS.entries) as (keyof ArrivalOptions)[])
    .filter((name) => name !== "corrections" && options[name] !== undefined);

export function checkArrivalOptions(options: ArrivalOptions, format: string): void {
  // The corrections have messages of their own, which name the one that is wrong.
  const { corrections = [] } = options;
  if (!Array.isArray(corrections)) {
    throw new UsageError(`the corrections are not a list.\nWrite them as ["elevation"].`);
  }
  if (corrections.length > 0 && format !== "fmtomo" && format !== "quakeml") {
    throw new UsageError(
      "corrections are for the format fmtomo or quakeml.\nThe CSV has them in columns.",
    );
  }
  for (const name of corrections) checkAmong("correction", name, CORRECTIONS);

  parse(ARRIVAL_OPTIONS, options, "the options", UsageError);
  if (options.pierce !== undefined && format !== "csv") {
    throw new UsageError(`piercing points are for the format csv, not ${format}.\nLeave them out.`);
  }
  const [name] = listRowOptions(options);
  if (name && !ARRIVAL_FORMATS.some((known) => known === format)) {
    throw new UsageError(`${name} is for csv, fmtomo and quakeml, not ${format}.\nLeave it out.`);
  }
}

export function checkAmong(what: string, name: string, known: readonly string[]): void {
  if (known.includes(name)) return;
  throw new UsageError(`there is no ${what} "${name}".\nUse ${known.join(", ")}.`);
}
