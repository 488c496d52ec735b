/** What one event's arrivals teach about its stations. */
import { ARRIVAL_COLUMNS } from "../formats/tables/arrivals-csv.ts";
import { readTable } from "../formats/tables/columns.ts";
import { channelId } from "../gather/trace.ts";
import { compareWithNeighbours } from "../measurement/doubts/neighbours.ts";
import type { Arrival } from "../measurement/table/arrivals.ts";
import { median } from "../signal/vectors.ts";

/** The origin in milliseconds since 1970, and the epicentre. */
export interface Source {
  origin?: number | null;
  latitude?: number | null;
  longitude?: number | null;
}

export type Timed = [
  channel: string,
  backazimuthDeg: number | null,
  slowness: number | null,
  /** Seconds after the event's median residual. */
  delay: number,
  /** 1 or -1 as against most stations, or 0 where the source may be the cause. */
  polarity: number,
  /** Its correlation with the stack, over the median station's. */
  likeness: number | null,
];

export interface Lesson {
  phase: string;
  source: Source;
  timed: Timed[];
}

const READ = [
  ...["phase", "origin_utc", "event_latitude", "event_longitude"] as const,
  ...["network", "station", "location", "channel", "latitude", "longitude"] as const,
  ...["backazimuth_deg", "slowness_s_per_deg", "selected", "polarity"] as const,
  ...["residual_s", "ccc"] as const,
];
type Row = Pick<Arrival, typeof READ[number]>;

/** With a larger share of its traces reversed, an event has a nodal plane across the array. */
const NODAL_SHARE = 1 / 3;

/**
 * From the text of `arrivals.csv`, so that stored results teach exactly what fresh ones do. Of
 * several bands, the one that timed most traces counts. Null if nothing was timed.
 */
export function lessonOf(tables: readonly string[]): Lesson | null {
  const isTimed = (row: Row): boolean => row.selected && row.residual_s !== null && !!row.station;
  const rows = tables.map((table) => readTable(ARRIVAL_COLUMNS, table, READ).filter(isTimed))
    .reduce((most, next) => next.length > most.length ? next : most, []);
  if (rows.length === 0) return null;
  const [{ phase, origin_utc, event_latitude: latitude, event_longitude: longitude }] = rows;
  const usualResidual = median(rows.map((row) => row.residual_s!));
  const usualCcc = median(rows.map((row) => row.ccc ?? 0));
  const polarities = stationPolarities(rows);
  const rounded = (value: number): number => +value.toFixed(3) || 0;
  return {
    phase,
    source: { origin: Date.parse(origin_utc ?? "") || null, latitude, longitude },
    timed: rows.map((row, i): Timed => [
      channelId(row),
      row.backazimuth_deg,
      row.slowness_s_per_deg,
      rounded(row.residual_s! - usualResidual),
      polarities[i],
      row.ccc !== null && usualCcc > 0 ? rounded(row.ccc / usualCcc) : null,
    ]),
  };
}

/** A reversal that the neighbours share is the source's, and says nothing of the station. */
function stationPolarities(rows: readonly Row[]): number[] {
  const share = rows.filter((row) => row.polarity < 0).length / rows.length;
  const most = share > 0.5 ? -1 : 1;
  const signs = rows.map((row) => row.polarity * most as 1 | -1);
  if (share === 0) return signs;
  if (Math.min(share, 1 - share) > NODAL_SHARE) return signs.map(() => 0);
  const near = compareWithNeighbours(rows.map(({ latitude, longitude, residual_s }, i) => (
    { latitude, longitude, residual: residual_s!, polarity: signs[i] }
  )));
  return signs.map((sign, i) => sign < 0 && near[i]?.sharesReversal ? 0 : sign);
}
