/** What many events say about each station. */
import {
  type Columns,
  decimal,
  optional,
  optionalText,
  text,
  whole,
} from "../../formats/tables/columns.ts";
import { compareText } from "../../gather/gather.ts";
import { mean, median, sum } from "../../signal/vectors.ts";
import type { Arrival } from "../../measurement/table/arrivals.ts";
import {
  compareWithNeighbours,
  type Comparison,
  offsetLimit,
} from "../../measurement/quality/neighbours.ts";
import type { ATTENUATION_TERMS, AttenuationTerm } from "./attenuation.ts";
import { type ClockPeriod, isPeriodOf } from "./clocks.ts";
import { bySensor, groupPlaces, isSameSensor, sensorCode, SensorMap } from "./sensors.ts";
import type { PhaseTerms } from "./terms.ts";

/** The columns of `arrivals.csv` that are read. */
export const STATION_ARRIVAL = [
  "network",
  "station",
  "location",
  "phase",
  "recipe_id",
  "latitude",
  "longitude",
  "selected",
  "polarity",
  "relative_residual_s",
] as const;
export type StationArrival = Pick<Arrival, typeof STATION_ARRIVAL[number]>;

/** A row of `stations.csv`. docs/reference/formats.md explains each column. */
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
  /** These six are null unless attenuation was measured. */
  tstar_term_s: number | null;
  tstar_term_uncertainty_s: number | null;
  tstar_group: number | null;
  log_amplitude_term: number | null;
  log_amplitude_term_uncertainty: number | null;
  log_amplitude_group: number | null;
  location: string | null;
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
  tstar_term_s: decimal(4),
  tstar_term_uncertainty_s: decimal(4),
  tstar_group: optional(whole),
  log_amplitude_term: decimal(4),
  log_amplitude_term_uncertainty: decimal(4),
  log_amplitude_group: optional(whole),
  location: optionalText,
};

export const TIME_TERM = {
  term: "term_s",
  uncertainty: "term_uncertainty_s",
  group: "group",
} as const;

/** The columns that hold one kind of term. */
export type TermColumns = typeof TIME_TERM | typeof ATTENUATION_TERMS[AttenuationTerm];

/** Gives the rows of the solution's phase their terms, or none where a station has no pick. */
export function enterStationTerms(
  rows: readonly StationStatistics[],
  { picks, terms }: PhaseTerms,
  { term, uncertainty, group }: TermColumns,
): void {
  const errors = terms.errors();
  const places = Map.groupBy(picks.stations.keys(), (s) => sensorCode(picks.stations[s]));
  const own = rows.filter(({ phase }) => phase === picks.phase);
  const namesakes = Map.groupBy(own, sensorCode);
  for (const row of own) {
    const isAlone = namesakes.get(sensorCode(row))!.length === 1;
    const s = places.get(sensorCode(row))?.find((s) =>
      isAlone || isSameSensor(picks.stations[s], row)
    );
    [row[term], row[uncertainty], row[group]] = s === undefined
      ? [null, null, null]
      : [terms.stations[s], errors[s], terms.groups[s] + 1];
  }
}

/** A fault is a station's own when it shows in this many events, and in this share of them. */
const [FEWEST_EVENTS, LEAST_SHARE] = [3, 0.1];

/** The mean and the sum of squares about it, of values that come one at a time (Welford's method). */
class Moments {
  count = 0;
  mean = 0;
  squares = 0;
  least = Infinity;
  most = -Infinity;

  add(value: number): void {
    const gap = value - this.mean;
    this.count++;
    [this.least, this.most] = [Math.min(this.least, value), Math.max(this.most, value)];
    this.mean += gap / this.count;
    this.squares += gap * (value - this.mean);
  }

  /** Of a single value, or of none. */
  addAll({ count, mean }: Moments): void {
    if (count > 0) this.add(mean);
  }

  /** The mean without the two extremes, so that no one event decides it. */
  get trimmedMean(): number {
    return (this.count * this.mean - this.least - this.most) / (this.count - 2);
  }
}

class Tally {
  events = 0;
  reversed = 0;
  readonly residuals = new Moments();
  /** The offsets from the neighbours that stand out. */
  readonly outliers = new Moments();

  constructor(readonly first: StationArrival) {}

  /** Takes in the tally of one event. */
  join(other: Tally): this {
    this.events += other.events;
    this.reversed += other.reversed;
    this.residuals.addAll(other.residuals);
    this.outliers.addAll(other.outliers);
    return this;
  }
}

/**
 * A tally for each station and phase. `events` gives the rows of one event at a time, and none is
 * held on to. An event counts once at a station, whatever its number of bands and channels.
 */
export function tallyStations(events: Iterable<readonly StationArrival[]>): Tally[] {
  const phases = new Map<string, SensorMap<Tally>>();
  for (const rows of events) {
    const compared = comparisonsIn(rows);
    const tallyOf = (row: StationArrival): Tally => {
      if (!phases.has(row.phase)) phases.set(row.phase, new SensorMap());
      return phases.get(row.phase)!.getOrAdd(row, () => new Tally(row));
    };
    for (const [tally, own] of Map.groupBy(rows, tallyOf)) {
      tally.events++;
      const kept = own.filter((row) => compared.has(row));
      if (kept.length === 0) continue;
      const mostly = (holds: (row: StationArrival) => boolean): boolean =>
        kept.filter(holds).length >= kept.length / 2;
      const offset = median(kept.map((row) => compared.get(row)!.offset));
      tally.residuals.add(mean(kept.map((row) => row.relative_residual_s!)));
      if (mostly((row) => row.polarity < 0 && !compared.get(row)!.sharesReversal)) tally.reversed++;
      if (mostly((row) => compared.get(row)!.offInTime)) tally.outliers.add(offset);
    }
  }
  return [...phases.values()].flatMap(({ values }) =>
    groupPlaces(values, ({ first }) => first, ({ events }) => events)
  )
    .map((group) => group.reduce((all, next) => all.join(next)))
    .sort(({ first: a }, { first: b }) => bySensor(a, b) || compareText(a.phase, b.phase));
}

/** The rows, without their terms. */
export function stationStatistics(
  tallies: Tally[],
  clocks: readonly ClockPeriod[],
): StationStatistics[] {
  const steady = steadyOffsets(tallies);
  return tallies.map((tally) => {
    const periods = clocks.filter((period) => isPeriodOf(period, tally.first));
    return rowOf(tally, clockFault(tally, periods) ?? offsetFault(tally, steady.get(tally)));
  });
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

interface TimeFault {
  words: string;
  offset: number | null;
  drift?: number | null;
}

/** What `clocks.csv` says of a station. Its longest period gives the numbers. */
function clockFault({ residuals }: Tally, periods: ClockPeriod[]): TimeFault | undefined {
  if (periods.length === 0 || residuals.count === 0) return undefined;
  const longest = periods.toSorted((a, b) => b.events - a.events);
  const drift = longest.find((period) => period.drift_s_per_year)?.drift_s_per_year;
  const events = Math.min(residuals.count, sum(periods.map(({ events }) => events)));
  const words = drift
    ? `off in time: drifting over ${events} events`
    : `off in time in ${events} of ${residuals.count} events`;
  return { words, offset: longest[0].offset_s, drift };
}

/** A clock that is always off, or off now and then, makes no period. Only the neighbours tell. */
function offsetFault({ residuals, outliers }: Tally, steady?: number): TimeFault | undefined {
  const kept = residuals.count;
  if (recurs(outliers.count, kept)) {
    return { words: `off in time in ${outliers.count} of ${kept} events`, offset: outliers.mean };
  }
  if (steady === undefined) return undefined;
  return { words: `off in time on average over ${kept} events`, offset: steady };
}

const recurs = (count: number, kept: number): boolean =>
  count >= Math.max(FEWEST_EVENTS, LEAST_SHARE * kept);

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
  { first, events, reversed, residuals, outliers }: Tally,
  time?: TimeFault,
): StationStatistics {
  const { network, station, phase, latitude, longitude } = first;
  const kept = residuals.count;
  const faults = [
    recurs(reversed, kept) && `reversed in ${reversed} of ${kept} events`,
    time?.words,
  ];
  return {
    network,
    station,
    phase,
    latitude,
    longitude,
    events,
    events_kept: kept,
    mean_residual_s: kept > 0 ? residuals.mean : null,
    residual_std_s: kept > 1 ? Math.sqrt(residuals.squares / (kept - 1)) : null,
    events_reversed: reversed,
    events_off_in_time: outliers.count,
    time_offset_s: time?.offset ?? null,
    drift_s_per_year: time?.drift ?? null,
    suspect: faults.filter(Boolean).join("; ") || null,
    term_s: null,
    term_uncertainty_s: null,
    group: null,
    tstar_term_s: null,
    tstar_term_uncertainty_s: null,
    tstar_group: null,
    log_amplitude_term: null,
    log_amplitude_term_uncertainty: null,
    log_amplitude_group: null,
    location: first.location || null,
  };
}
