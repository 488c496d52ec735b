/** What many events say about each station. */
import {
  type Columns,
  decimal,
  optional,
  optionalText,
  text,
  whole,
} from "../formats/tables/columns.ts";
import { compareText } from "../gather/gather.ts";
import { mean, median } from "../signal/vectors.ts";
import type { Arrival } from "../measurement/table/arrivals.ts";
import {
  compareWithNeighbours,
  type Comparison,
  offsetLimit,
} from "../measurement/doubts/neighbours.ts";

/** The columns of `arrivals.csv` that are read. */
export const STATION_ARRIVAL = [
  "network",
  "station",
  "phase",
  "recipe_id",
  "origin_utc",
  "latitude",
  "longitude",
  "selected",
  "polarity",
  "relative_residual_s",
] as const;
export type StationArrival = Pick<Arrival, typeof STATION_ARRIVAL[number]>;

/** A row of `stations.csv`. docs/formats.md explains each column. */
export interface StationStatistics {
  network: string;
  station: string;
  phase: string;
  latitude: number | null;
  longitude: number | null;
  events: number;
  events_kept: number;
  mean_residual_s: number | null;
  residual_std_s: number | null;
  events_reversed: number;
  events_off_in_time: number;
  time_offset_s: number | null;
  drift_s_per_year: number | null;
  /** What is wrong again and again; null if nothing is. */
  suspect: string | null;
  term_s: number | null;
  term_uncertainty_s: number | null;
  /** From 1. Terms of two groups cannot be compared, as no event links them. */
  group: number | null;
}

export const STATION_COLUMNS: Columns<StationStatistics> = {
  network: text,
  station: text,
  phase: text,
  latitude: decimal(5),
  longitude: decimal(5),
  events: whole,
  events_kept: whole,
  mean_residual_s: decimal(5),
  residual_std_s: decimal(5),
  events_reversed: whole,
  events_off_in_time: whole,
  time_offset_s: decimal(5),
  drift_s_per_year: decimal(5),
  suspect: optionalText,
  term_s: decimal(5),
  term_uncertainty_s: decimal(5),
  group: optional(whole),
};

/** A fault is a station's own when it shows in this many events, and in this share of them. */
const [FEWEST_EVENTS, LEAST_SHARE] = [3, 0.1];
/** A clock drifts when, over this many events, its offsets' slope is so many standard errors... */
const [FEWEST_FOR_DRIFT, SIGNIFICANT] = [5, 6];
/** ...and they vary by more than this many seconds, which the direction of an event can cause. */
const LEAST_DRIFT = 0.2;
const MS_PER_YEAR = 365.25 * 86400e3;

/** Means and sums of squares of pairs that come one at a time (Welford's method). */
class Moments {
  count = 0;
  x = 0;
  y = 0;
  xx = 0;
  xy = 0;
  yy = 0;
  least = Infinity;
  most = -Infinity;

  add(y: number, x = 0): void {
    const [dx, dy] = [x - this.x, y - this.y];
    this.count++;
    [this.least, this.most] = [Math.min(this.least, y), Math.max(this.most, y)];
    this.x += dx / this.count;
    this.y += dy / this.count;
    this.xx += dx * (x - this.x);
    this.xy += dx * (y - this.y);
    this.yy += dy * (y - this.y);
  }

  /** The mean of y without its two extremes, so that no one event decides it. */
  get trimmedMean(): number {
    return (this.count * this.y - this.least - this.most) / (this.count - 2);
  }

  /** The standard deviation of y without its furthest value. */
  get trimmedStd(): number {
    const furthest = Math.max(this.most - this.y, this.y - this.least);
    const rest = this.yy - furthest ** 2 * this.count / (this.count - 1);
    return Math.sqrt(Math.max(0, rest) / (this.count - 2));
  }
}

class Tally {
  events = 0;
  reversed = 0;
  readonly residuals = new Moments();
  /** Offsets from the neighbours: those that stand out, and all against the year. */
  readonly outliers = new Moments();
  readonly history = new Moments();

  constructor(readonly first: StationArrival) {}
}

/**
 * A row for each station and phase. `events` gives the rows of one event at a time, and none is
 * held on to. An event counts once at a station, whatever its number of bands and channels.
 */
export function stationStatistics(
  events: Iterable<readonly StationArrival[]>,
): StationStatistics[] {
  const tallies = new Map<string, Tally>();
  for (const rows of events) {
    const compared = comparisonsIn(rows);
    for (const [key, own] of Map.groupBy(rows, (r) => `${r.network}\0${r.station}\0${r.phase}`)) {
      if (!tallies.has(key)) tallies.set(key, new Tally(own[0]));
      const tally = tallies.get(key)!;
      tally.events++;
      const kept = own.filter((row) => compared.has(row));
      if (kept.length === 0) continue;
      const mostly = (holds: (row: StationArrival) => boolean): boolean =>
        kept.filter(holds).length >= kept.length / 2;
      const offset = median(kept.map((row) => compared.get(row)!.offset));
      const year = Date.parse(own[0].origin_utc ?? "") / MS_PER_YEAR;
      tally.residuals.add(mean(kept.map((row) => row.relative_residual_s!)));
      if (mostly((row) => row.polarity < 0 && !compared.get(row)!.sharesReversal)) tally.reversed++;
      if (mostly((row) => compared.get(row)!.offInTime)) tally.outliers.add(offset);
      if (Number.isFinite(year)) tally.history.add(offset, year);
    }
  }
  const sorted = [...tallies].sort(([a], [b]) => compareText(a, b)).map(([, tally]) => tally);
  const steady = steadyOffsets(sorted);
  return sorted.map((tally) => rowOf(tally, steady.get(tally)));
}

/** The offsets that stand out in the means over events, where single events scatter too much. */
function steadyOffsets(tallies: Tally[]): Map<Tally, number> {
  const often = tallies.filter(({ residuals }) => residuals.count >= FEWEST_EVENTS);
  return new Map(
    [...Map.groupBy(often, ({ first }) => first.phase).values()].flatMap((alike) =>
      compareWithNeighbours(alike.map(({ first: { latitude, longitude }, residuals }) => (
        { latitude, longitude, residual: residuals.trimmedMean, polarity: 1 }
      ))).flatMap((near, i): [Tally, number][] => near?.offInTime ? [[alike[i], near.offset]] : [])
    ),
  );
}

function drifts({ count, xx, xy, yy, trimmedStd }: Moments): boolean {
  return count >= FEWEST_FOR_DRIFT && trimmedStd > LEAST_DRIFT && xx > 0 &&
    xy ** 2 * (count - 2) > SIGNIFICANT ** 2 * (xx * yy - xy ** 2);
}

/** Each timed row against its neighbours, or against the whole array where it has none. */
function comparisonsIn(rows: readonly StationArrival[]): Map<StationArrival, Comparison> {
  const timed = rows.filter((row) => row.selected && Number.isFinite(row.relative_residual_s));
  const measurements = Map.groupBy(timed, (row) => `${row.phase} ${row.recipe_id}`);
  return new Map([...measurements.values()].flatMap((rows) => {
    const residuals = Float64Array.from(rows, (row) => row.relative_residual_s!);
    const near = compareWithNeighbours(
      rows.map(({ latitude, longitude, polarity }, i) => (
        { latitude, longitude, polarity, residual: residuals[i] }
      )),
    );
    const middle = median(residuals);
    const offsets = residuals.map((residual) => residual - middle);
    const limit = offsetLimit(offsets);
    return rows.map((row, i): [StationArrival, Comparison] => [
      row,
      near[i] ??
        { offset: offsets[i], offInTime: Math.abs(offsets[i]) > limit, sharesReversal: false },
    ]);
  }));
}

function rowOf(
  { first, events, reversed, residuals, outliers, history }: Tally,
  steadyOffset?: number,
): StationStatistics {
  const { network, station, phase, latitude, longitude } = first;
  const kept = residuals.count;
  const recurs = (count: number): boolean => count >= Math.max(FEWEST_EVENTS, LEAST_SHARE * kept);
  const off = recurs(outliers.count);
  const drift = drifts(history) ? history.xy / history.xx : null;
  const when = off ? `in ${outliers.count} of` : "on average over";
  const faults = [
    recurs(reversed) && `reversed in ${reversed} of ${kept} events`,
    drift !== null
      ? `off in time: drifting over ${kept} events`
      : (off || steadyOffset !== undefined) && `off in time ${when} ${kept} events`,
  ];
  return {
    network,
    station,
    phase,
    latitude,
    longitude,
    events,
    events_kept: kept,
    mean_residual_s: kept > 0 ? residuals.y : null,
    residual_std_s: kept > 1 ? Math.sqrt(residuals.yy / (kept - 1)) : null,
    events_reversed: reversed,
    events_off_in_time: outliers.count,
    time_offset_s: off ? outliers.y : steadyOffset ?? null,
    drift_s_per_year: drift,
    suspect: faults.filter(Boolean).join("; ") || null,
    term_s: null,
    term_uncertainty_s: null,
    group: null,
  };
}
