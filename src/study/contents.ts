/** The rows of a study's tables, as figures, reports and exports take them. */
import type { Arrival } from "../measurement/table/arrivals.ts";
import type { EventRow } from "./record.ts";
import type { ClockPeriod } from "./solution/clocks.ts";
import type { Direction } from "./solution/directions.ts";
import type { ReversedPeriod } from "./solution/polarities.ts";
import type { StationStatistics } from "./stations.ts";

export interface StudyContents {
  name: string;
  arrivals: Arrival[];
  events: EventRow[];
  stations: StationStatistics[];
  directions: Direction[];
  clocks: ClockPeriod[];
  polarities: ReversedPeriod[];
}
