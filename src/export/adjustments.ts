/** What an export changes in measured arrivals: elastic times, clocks, station terms, the crust, and a floor on uncertainty. */
import { abridged } from "../abridged.ts";
import { counted } from "../counted.ts";
import { continuousToIso, utcToContinuous } from "../earth/leap-seconds.ts";
import { AimbatError, type Warn } from "../errors.ts";
import type { Crust } from "../formats/tables/crust-table.ts";
import { stationCode } from "../formats/tables/measurements.ts";
import type { StationTerms } from "../measurement/recipe/settings.ts";
import type { Arrival } from "../measurement/table/arrivals.ts";
import { correctResidual, termIn } from "../measurement/table/corrections.ts";
import { joinMessages, message, option } from "../remedies.ts";
import { mean } from "../signal/vectors.ts";
import { clockOffset, type ClockPeriod } from "../study/model/clocks.ts";
import { CrustCorrector, Piercer } from "./ray-columns.ts";

interface Adjustments {
  /** Every row that is kept has a `t3_elastic`. */
  elastic?: boolean;
  clocks?: readonly ClockPeriod[];
  stationTerms?: StationTerms;
  /** In seconds. */
  minUncertainty?: number;
  crusts?: ReadonlyMap<string, Crust>;
  /** The rows are to have a crustal correction, from `crusts` or from an earlier export. */
  hasCrust?: boolean;
  pierceKm?: number;
}

/** The columns that an export appends, by the option that asks for them. */
export const APPENDED = {
  clocks: ["clock_correction_s"],
  crust: ["crust_correction_s"],
  pierce: ["pierce_latitude", "pierce_longitude", "pierce_depth_km"],
} as const;
export type AppendedColumn = typeof APPENDED[keyof typeof APPENDED][number];

export type AdjustedArrival = Arrival & { [Name in AppendedColumn]?: number | null };

const RELATIVE = ["relative_s", "relative_residual_s"] as const;
/** T3 and what is counted from it, but for `arrival_utc`. */
const OF_T3 = ["t3", "travel_time_s", "residual_s", "corrected_residual_s", ...RELATIVE] as const;
const TIMES = ["t1", "t2", "t3_elastic", ...OF_T3] as const;

/** It changes the rows that it is given, as a table may have a million. */
export class Adjuster {
  readonly #clocks: Map<string, ClockPeriod[]>;
  readonly #counts = { clocked: 0, termed: 0, replaced: 0, floored: 0 };
  readonly #termless = new Set<string>();
  readonly #idleClocks: Set<string>;
  /** In Hz, by phase. */
  readonly #references = new Map<string, number | null>();
  readonly #crust?: CrustCorrector;
  readonly #piercer?: Piercer;

  constructor(readonly asked: Adjustments) {
    this.#clocks = Map.groupBy(asked.clocks ?? [], stationCode);
    this.#idleClocks = new Set(this.#clocks.keys());
    if (asked.hasCrust) this.#crust = new CrustCorrector(asked.crusts);
    if (asked.pierceKm !== undefined) this.#piercer = new Piercer(asked.pierceKm);
  }

  /** The rows of one measurement. `thinned` says that some of its picks were left out. */
  adjust(rows: readonly AdjustedArrival[], thinned: boolean): void {
    const { elastic, clocks, stationTerms, minUncertainty = 0 } = this.asked;
    let moved = false;
    for (const row of rows) {
      if (elastic && this.#makeElastic(row)) moved = true;
      if (clocks && this.#correctClock(row)) moved = true;
      if (stationTerms) this.#setTerm(row, stationTerms);
      this.#crust?.correct(row);
      this.#piercer?.pierce(row);
      if ((row.uncertainty_s ?? Infinity) >= minUncertainty) continue;
      row.uncertainty_s = minUncertainty;
      this.#counts.floored++;
    }
    if (moved || thinned) removeMeans(rows);
  }

  /** Says whether its times moved. A row that is elastic already stays as it is. */
  #makeElastic(row: Arrival): boolean {
    const { event, phase, t3, t3_elastic, reference_hz: hz } = row;
    if (t3 === null || t3_elastic === null) return false;
    const before = this.#references.get(phase) ?? hz;
    if (before !== hz) {
      throw new AimbatError(
        joinMessages([
          `the elastic times of event ${event} hold at ${hz} Hz, and others of ${phase} at ${before} Hz.`,
          message`Measure all with one ${option("referenceHz")}, or exclude the event.`,
        ], "\n"),
      );
    }
    this.#references.set(phase, hz);
    // As in a table, so that an event and its stored rows give the same export.
    move(row, OF_T3, Number(t3_elastic.toFixed(5)) - Number(t3.toFixed(5)));
    row.uncertainty_s = row.t3_elastic_uncertainty_s;
    return t3_elastic !== t3;
  }

  /** A correction that the row already has is replaced. Says whether its times moved. */
  #correctClock(row: AdjustedArrival): boolean {
    const periods = this.#clocks.get(stationCode(row)) ?? [];
    if (periods.length > 0 && !row.origin_utc) {
      throw new AimbatError(
        `event ${row.event} has no origin_utc, so its clocks cannot be corrected.\nExclude it.`,
      );
    }
    const late = Number(clockOffset(periods, row, row.origin_utc!).toFixed(5));
    const shift = (row.clock_correction_s ?? 0) - late;
    row.clock_correction_s = late;
    if (late !== 0) {
      this.#counts.clocked++;
      this.#idleClocks.delete(stationCode(row));
    }
    if (shift === 0) return false;
    move(row, TIMES, shift);
    return true;
  }

  /** The term takes the place of any that the row has, so none is subtracted twice. */
  #setTerm(row: Arrival, terms: StationTerms): void {
    const [old, term] = [row.station_correction_s, termIn(terms, row, row.phase) ?? null];
    row.station_correction_s = term;
    if (old !== null) this.#counts.replaced++;
    if (term !== null) this.#counts.termed++;
    else if (row.selected) this.#termless.add(stationCode(row));
    Object.assign(row, correctResidual(row.residual_s, row));
  }

  /** After the last row: a line for each change, and warnings of what found no use. */
  summarize(warn: Warn): string[] {
    const { elastic, clocks, stationTerms, minUncertainty } = this.asked;
    const { clocked, termed, replaced, floored } = this.#counts;
    if (stationTerms && termed === 0) {
      throw new AimbatError(
        "none of the station terms is for an exported station and phase.\n" +
          `They are for ${abridged(Object.keys(stationTerms))}.`,
      );
    }
    if (this.#termless.size > 0) {
      warn(`no station term for ${abridged([...this.#termless])}, so none is subtracted there.`);
    }
    if (this.#idleClocks.size > 0) {
      warn(`no exported time falls in a clock period of ${abridged([...this.#idleClocks])}.`);
    }
    if (elastic && stationTerms) {
      warn(
        "terms that were solved from T3, as in stations.csv, hold attenuation's delay.\n" +
          "Subtracted from elastic times, they take it out twice.",
      );
    }
    const references = [...this.#references].map(([phase, hz]) => `${phase} at ${hz} Hz`);
    const instead = replaced > 0 ? `, in place of those that ${replaced} had` : "";
    return [
      elastic && `put the elastic time in place of T3: ${references.join(", ")}.`,
      clocks && `corrected the clock in ${counted(clocked, "row")}.`,
      stationTerms && `gave ${counted(termed, "row")} a station term${instead}.`,
      this.#crust?.summarize(warn),
      this.#piercer?.summarize(warn),
      minUncertainty !== undefined &&
      `raised the uncertainty to ${minUncertainty} s in ${counted(floored, "row")}.`,
    ].filter((line) => typeof line === "string");
  }
}

function move(row: Arrival, columns: readonly typeof TIMES[number][], seconds: number): void {
  for (const column of columns) if (row[column] !== null) row[column] += seconds;
  row.arrival_utc &&= later(row.arrival_utc, seconds);
}

/** Relative times count from the mean of the picks that are in the export. */
function removeMeans(rows: readonly Arrival[]): void {
  for (const column of RELATIVE) {
    const timed = rows.filter((row) => row[column] !== null);
    const level = mean(timed.filter((row) => row.selected).map((row) => row[column]!));
    for (const row of timed) row[column] = Number.isFinite(level) ? row[column]! - level : null;
  }
}

/** A time in ISO 8601, so many seconds later. A `Date` alone would round it to milliseconds. */
function later(utc: string, seconds: number): string {
  const [, minute, second, fraction = 0] = utc.match(/^(.{16}):([0-5]\d|60)(\.\d+)?Z$/) ?? [];
  const micros = Math.round((Number(fraction) + seconds) * 1e6);
  const carried = Math.floor(micros / 1e6);
  const time = utcToContinuous(Date.parse(`${minute}Z`)) + (Number(second) + carried) * 1000;
  if (Number.isNaN(new Date(time).getTime())) {
    throw new AimbatError(`arrival_utc is "${utc}".\nWrite it as 2011-09-15T19:42:25.12Z.`);
  }
  return `${continuousToIso(time).slice(0, 20)}${String(micros - carried * 1e6).padStart(6, "0")}Z`;
}
