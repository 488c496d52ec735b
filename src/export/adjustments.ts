/** What an export changes in measured arrivals: elastic times, clocks, station terms, and a floor on uncertainty. */
import { abridged } from "../abridged.ts";
import { counted } from "../counted.ts";
import { continuousToIso, utcToContinuous } from "../earth/leap-seconds.ts";
import { AimbatError, type Warn } from "../errors.ts";
import { stationCode } from "../formats/tables/measurements.ts";
import type { StationTerms } from "../measurement/recipe/settings.ts";
import type { Arrival } from "../measurement/table/arrivals.ts";
import { correctResidual, termIn } from "../measurement/table/corrections.ts";
import { joinMessages, message, option } from "../remedies.ts";
import { mean } from "../signal/vectors.ts";
import { clockOffset, type ClockPeriod } from "../study/model/clocks.ts";

/** One kind of change. It is made in the rows themselves, as a table may have a million. */
export interface Adjustment {
  /** Returns true if the row's times have moved. */
  apply(row: AdjustedArrival): boolean | void;
  /** After the last row: a line on what was changed. It warns of what found no use. */
  summarize(warn: Warn): string;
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

/** A row that is elastic already stays as it is. */
export function elasticTimes(): Adjustment {
  const hzByPhase = new Map<string, number | null>();
  return {
    apply(row) {
      const { event, phase, t3, t3_elastic, reference_hz: hz } = row;
      if (t3 === null || t3_elastic === null) return false;
      const before = hzByPhase.get(phase) ?? hz;
      if (before !== hz) {
        throw new AimbatError(
          joinMessages([
            `the elastic times of event ${event} hold at ${hz} Hz, and others of ${phase} at ${before} Hz.`,
            message`Measure all with one ${option("referenceHz")}, or exclude the event.`,
          ], "\n"),
        );
      }
      hzByPhase.set(phase, hz);
      // As in a table, so that an event and its stored rows give the same export.
      move(row, OF_T3, Number(t3_elastic.toFixed(5)) - Number(t3.toFixed(5)));
      row.uncertainty_s = row.t3_elastic_uncertainty_s;
      return t3_elastic !== t3;
    },
    summarize() {
      const references = [...hzByPhase].map(([phase, hz]) => `${phase} at ${hz} Hz`);
      return `put the elastic time in place of T3: ${references.join(", ")}.`;
    },
  };
}

/** A correction that a row already has is replaced. */
export function clockCorrections(clocks: readonly ClockPeriod[]): Adjustment {
  const byStation = Map.groupBy(clocks, stationCode);
  const idle = new Set(byStation.keys());
  let corrected = 0;
  return {
    apply(row) {
      const periods = byStation.get(stationCode(row)) ?? [];
      if (periods.length > 0 && !row.origin_utc) {
        throw new AimbatError(
          `event ${row.event} has no origin_utc, so its clocks cannot be corrected.\nExclude it.`,
        );
      }
      const late = Number(clockOffset(periods, row, row.origin_utc!).toFixed(5));
      const shift = (row.clock_correction_s ?? 0) - late;
      row.clock_correction_s = late;
      if (late !== 0) {
        corrected++;
        idle.delete(stationCode(row));
      }
      if (shift !== 0) move(row, TIMES, shift);
      return shift !== 0;
    },
    summarize(warn) {
      if (idle.size > 0) {
        warn(`no exported time falls in a clock period of ${abridged([...idle])}.`);
      }
      return `corrected the clock in ${counted(corrected, "row")}.`;
    },
  };
}

/** A term takes the place of any that the row has, so none is subtracted twice. */
export function termCorrections(terms: StationTerms, areTimesElastic?: boolean): Adjustment {
  const termless = new Set<string>();
  let [termed, replaced] = [0, 0];
  return {
    apply(row) {
      if (row.station_correction_s !== null) replaced++;
      row.station_correction_s = termIn(terms, row, row.phase) ?? null;
      if (row.station_correction_s !== null) termed++;
      else if (row.selected) termless.add(stationCode(row));
      Object.assign(row, correctResidual(row.residual_s, row));
    },
    summarize(warn) {
      if (termed === 0) {
        throw new AimbatError(
          "none of the station terms is for an exported station and phase.\n" +
            `They are for ${abridged(Object.keys(terms))}.`,
        );
      }
      if (termless.size > 0) {
        warn(`no station term for ${abridged([...termless])}, so none is subtracted there.`);
      }
      if (areTimesElastic) {
        warn(
          "terms that were solved from T3, as in stations.csv, hold attenuation's delay.\n" +
            "Subtracted from elastic times, they take it out twice.",
        );
      }
      const instead = replaced > 0 ? `, in place of those that ${replaced} had` : "";
      return `gave ${counted(termed, "row")} a station term${instead}.`;
    },
  };
}

export function uncertaintyFloor(leastS: number): Adjustment {
  let raised = 0;
  return {
    apply(row) {
      if ((row.uncertainty_s ?? Infinity) >= leastS) return;
      row.uncertainty_s = leastS;
      raised++;
    },
    summarize: () => `raised the uncertainty to ${leastS} s in ${counted(raised, "row")}.`,
  };
}

function move(row: Arrival, columns: readonly typeof TIMES[number][], seconds: number): void {
  for (const column of columns) if (row[column] !== null) row[column] += seconds;
  row.arrival_utc &&= later(row.arrival_utc, seconds);
}

/** Relative times count from the mean of the picks that are in the export. */
export function removeMeans(rows: readonly Arrival[]): void {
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
