/** Periods in which a station's polarity is reversed. */
import { type Columns, text, whole } from "../../formats/tables/columns.ts";

/** A row of `polarities.csv`. docs/clocks.md explains each column. */
export interface ReversedPeriod {
  network: string;
  station: string;
  /** The origin times of the period's first and last event. Both belong to it. */
  start_utc: string;
  end_utc: string;
  events: number;
}

export const POLARITY_COLUMNS: Columns<ReversedPeriod> = {
  network: text,
  station: text,
  start_utc: text,
  end_utc: text,
  events: whole,
};
