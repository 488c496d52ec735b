/** A study's kept picks in little memory: one for each event, station and phase. */
import type { Arrival } from "../../measurement/table/arrivals.ts";
import { median, sum } from "../../signal/vectors.ts";
import { groupPlaces, SensorMap } from "./sensors.ts";
import { areOneSource } from "./repeats.ts";

/** The columns of `arrivals.csv` that are read. */
export const PICK_ARRIVAL = [
  "phase",
  "network",
  "station",
  "location",
  "origin_utc",
  "event_latitude",
  "event_longitude",
  "latitude",
  "longitude",
  "backazimuth_deg",
  "selected",
  "polarity",
  "prediction",
  "residual_s",
  "uncertainty_s",
  "dominant_period_s",
  "elevation_correction_s",
  "ellipticity_correction_s",
  "station_correction_s",
  "tstar_s",
  "tstar_uncertainty_s",
  "amplitude_ratio",
  "log_amplitude_uncertainty",
  "attenuation_reason",
] as const;
export type PickArrival = Pick<Arrival, typeof PICK_ARRIVAL[number]>;

/** One band's measurement of an event. */
export interface BandRows {
  band: string;
  grade?: string;
  rows: readonly PickArrival[];
}

export type PickedStation = Pick<
  Arrival,
  "network" | "station" | "location" | "latitude" | "longitude"
>;

export interface PickedEvent
  extends Pick<Arrival, "origin_utc" | "event_latitude" | "event_longitude"> {
  /** Of its folder. */
  name: string;
  /** Events of one region, such as aftershocks, have the same number. */
  source: number;
  /** Seconds by which each band's onset is later than the one that its picks are counted from. */
  onsets: Map<string, number>;
}

/** In seconds. No pick counts as surer than the first, and one that states nothing as the second. */
const [SUREST_S, UNSTATED_S] = [0.001, 0.05];

/** In seconds. A pick so uncertain has no say in any station's term. */
const WORTHLESS_S = 100;

/** What is solved for, read from a kept trace's row. Undefined where the row says nothing of it. */
export type Quantity = (
  row: PickArrival,
  grade?: string,
) => { value: number; uncertainty: number } | undefined;

/** The picks of one phase. The lists of numbers have an entry for each pick, event by event. */
export class Picks {
  readonly events: PickedEvent[] = [];
  readonly stations: PickedStation[] = [];
  /** Places in `events` and in `stations`. */
  readonly event: number[] = [];
  readonly station: number[] = [];
  /** The quantity and its uncertainty: by default the residual less its corrections, in seconds. */
  readonly value: number[] = [];
  readonly uncertainty: number[] = [];
  /** In degrees, or NaN. */
  readonly backazimuth: number[] = [];
  readonly polarity: number[] = [];

  readonly #places = new SensorMap<number>();
  readonly #sources: PickedEvent[] = [];

  constructor(readonly phase: string, readonly quantity: Quantity = correctedResidual) {}

  /** A station's bands and channels share one path, so they make one pick and no surer one. */
  add(name: string, bands: readonly BandRows[]): void {
    const onsets = new Map<string, number>();
    const atStation = new Map<number, PickRow[]>();
    let first: PickArrival | undefined;
    for (const { band, grade, rows } of bands) {
      const readings = rows.flatMap((row): PickRow | [] => {
        const read = row.selected && this.quantity(row, grade);
        if (!read) return [];
        return {
          row,
          station: this.#placeOf(row),
          value: read.value,
          weight: read.uncertainty ** -2,
        };
      });
      if (readings.length === 0) continue;
      first ??= readings[0].row;
      const gaps = readings.flatMap(({ station, value }) =>
        atStation.get(station)?.map((earlier) => value - earlier.value) ?? []
      );
      onsets.set(band, gaps.length > 0 ? median(gaps) : 0);
      for (const reading of readings) {
        reading.value -= onsets.get(band)!;
        atStation.set(reading.station, [...atStation.get(reading.station) ?? [], reading]);
      }
    }
    if (!first) return;

    for (const [station, readings] of atStation) {
      const weight = sum(readings.map(({ weight }) => weight));
      this.event.push(this.events.length);
      this.station.push(station);
      this.value.push(sum(readings.map(({ weight, value }) => weight * value)) / weight);
      this.uncertainty.push(Math.sqrt(readings.length / weight));
      this.backazimuth.push(readings[0].row.backazimuth_deg ?? NaN);
      this.polarity.push(sum(readings.map(({ row }) => row.polarity)) < 0 ? -1 : 1);
    }
    const { origin_utc, event_latitude, event_longitude } = first;
    const event = { name, origin_utc, event_latitude, event_longitude, onsets, source: 0 };
    event.source = this.#sources.findIndex((other) => areOneSource(event, other));
    if (event.source < 0) event.source = this.#sources.push(event) - 1;
    this.events.push(event);
  }

  /** Comes after the last event. `groupPlaces` says what it does. */
  finish(): this {
    const counts = picksByStation(this).map(({ length }) => length);
    const groups = groupPlaces([...this.stations.keys()], (s) => this.stations[s], (s) => counts[s])
      .sort(([a], [b]) => a - b);
    const places = new Map(groups.flatMap((group, n) => group.map((s) => [s, n])));
    this.station.forEach((s, i) => this.station[i] = places.get(s)!);
    this.stations.splice(0, Infinity, ...groups.map(([s]) => this.stations[s]));
    return this;
  }

  #placeOf({ network, station, location, latitude, longitude }: PickArrival): number {
    const sensor = { network, station, location, latitude, longitude };
    return this.#places.getOrAdd(sensor, () => this.stations.push(sensor) - 1);
  }
}

/** For each station, the places of its picks. */
export function picksByStation(
  { stations, station }: { stations: ArrayLike<unknown>; station: readonly number[] },
): number[][] {
  const lists = Array.from(stations, (): number[] => []);
  station.forEach((place, i) => lists[place].push(i));
  return lists;
}

interface PickRow {
  row: PickArrival;
  station: number;
  value: number;
  weight: number;
}

/** Less the corrections that are known, also where the table has no `corrected_residual_s`. */
function correctedResidual(row: PickArrival, grade?: string): ReturnType<Quantity> {
  // A residual from a pick by hand says nothing about the Earth.
  if (row.residual_s === null || row.prediction === "by hand") return undefined;
  const value = row.residual_s - (row.elevation_correction_s ?? 0) -
    (row.ellipticity_correction_s ?? 0) - (row.station_correction_s ?? 0);
  // An event of grade D may be of another wave. It still gets a term of its own.
  const least = grade === "D" ? WORTHLESS_S : SUREST_S;
  const uncertainty = Math.max(row.uncertainty_s ?? UNSTATED_S, least);
  return { value, uncertainty };
}
