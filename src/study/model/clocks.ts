/** Periods in which a station's clock is off. docs/method/stations.md gives the method and how well it does. */
import { type Columns, decimal, optionalText, text, whole } from "../../formats/tables/columns.ts";
import { findClockFaults } from "./clock-faults.ts";
import { splitAtFaults } from "./clock-segments.ts";
import { MS_PER_YEAR, stationHistories } from "./histories.ts";
import type { Sensor } from "./sensors.ts";
import type { PhaseTerms } from "./terms.ts";

/** A row of `clocks.csv`. docs/method/stations.md explains each column. */
export interface ClockPeriod {
  network: string;
  station: string;
  /** The origin times of the period's first and last event. Both belong to it. */
  start_utc: string;
  end_utc: string;
  /** By which the station's times are late, halfway between the start and the end. */
  offset_s: number | null;
  /** Zero for a step. */
  drift_s_per_year: number | null;
  events: number;
  /** Null is every location of the station. */
  location: string | null;
}

export const CLOCK_COLUMNS: Columns<ClockPeriod> = {
  network: text,
  station: text,
  start_utc: text,
  end_utc: text,
  offset_s: decimal(5),
  drift_s_per_year: decimal(5),
  events: whole,
  location: optionalText,
};

/** By station and date. A sensor has one clock, so all its phases are judged together. */
export function findClocks(phases: readonly PhaseTerms[]): ClockPeriod[] {
  return stationHistories(phases).flatMap(({ network, station, location, readings }) =>
    splitAtFaults(readings, findClockFaults(readings)).map((
      { from, to, offset, drift, events },
    ) => ({
      network,
      station,
      start_utc: readings[from].origin,
      end_utc: readings[to].origin,
      offset_s: offset,
      drift_s_per_year: drift,
      events,
      location: location || null,
    }))
  );
}

export const isPeriodOf = (period: Sensor, { network, station, location }: Sensor): boolean =>
  period.station === station && period.network === network &&
  (!period.location || period.location === location);

/** Seconds by which a station's times are late for an event of that origin; 0 outside any period. */
export function clockOffset(
  periods: readonly ClockPeriod[],
  sensor: Sensor,
  originUtc: string,
): number {
  for (const period of periods) {
    if (!isPeriodOf(period, sensor)) continue;
    const [start, time, end] = [period.start_utc, originUtc, period.end_utc].map(Date.parse);
    if (!(start <= time && time <= end)) continue;
    const years = (time - (start + end) / 2) / MS_PER_YEAR;
    return (period.offset_s ?? 0) + (period.drift_s_per_year ?? 0) * years;
  }
  return 0;
}
