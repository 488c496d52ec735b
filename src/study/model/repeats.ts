/**
 * How good real times are, with no truth to compare them with. Earthquakes of one source region
 * take the same path to a station, so their residuals should repeat. What does not repeat is an
 * upper bound on the error, since the paths do differ a little.
 */
import type { Arrival } from "../../measurement/table/arrivals.ts";
import { eastOf } from "../../earth/distance.ts";
import { placesOf, planeThrough } from "./tilt.ts";
import { median, scatterOf } from "../../signal/vectors.ts";

/** The columns of `arrivals.csv` that are read. */
export const REPEAT_ARRIVAL = [
  "event",
  "phase",
  "network",
  "station",
  "location",
  "event_latitude",
  "event_longitude",
  "latitude",
  "longitude",
  "distance_deg",
  "selected",
  "residual_s",
  "uncertainty_s",
  "dominant_period_s",
  "band_low_hz",
  "band_high_hz",
] as const;
export type RepeatArrival = Pick<Arrival, typeof REPEAT_ARRIVAL[number]>;

export interface RepeatError<Row extends RepeatArrival = RepeatArrival> {
  row: Row;
  /** Seconds by which the pick is later than the region's other events would have it. */
  error: number;
}

/** Figures that need a compared pick are NaN where there is none. */
export interface Repeatability {
  kept: number;
  compared: number;
  /** The standard deviation of the errors, from their median size, in seconds. */
  scatter: number;
  /** How many errors are over `WRONG_S`. */
  wrong: number;
  failed: RepeatArrival[];
  /** The share of the errors within their `uncertainty_s`. It should be near 0.68. */
  withinUncertainty: number;
  /** For each third of the picks, from the least `uncertainty_s` up. Each should be near 1. */
  scatterOverUncertainty: number[];
}

/** About a third of a short-period P wave's cycle: no noise moves a pick so far. */
export const WRONG_S = 0.3;
/** A region's radius: small enough that its rays reach a station through the same crust. */
const REGION_DEG = 1.5;
/** Nearer than this, the mantle's triplications make paths differ within a region. */
const NEAREST_DEG = 33;
/** An event's kept picks, those of them that fix its plane, and the others that a pick is held to. */
const FEWEST = { kept: 10, compared: 8, others: 2 };
/** Rounds in which the events' planes settle. */
const PLANE_ROUNDS = 4;
/** For normal errors: a median's variance over a mean's. */
const MEDIAN_VARIANCE = Math.PI / 2;

/**
 * The error of each kept pick that can be compared: its residual, less the station's median over
 * the region's other events, less a plane per event for the error of its hypocentre. Phases are
 * compared apart, and so are the bands of a study that measures each event in several.
 */
export function repeatErrors<Row extends RepeatArrival>(rows: readonly Row[]): RepeatError<Row>[] {
  return seriesIn(rows).flatMap((series) => regionsOf(eventsIn(series))).flatMap(errorsInRegion);
}

/** The picks that fail to repeat by over a quarter of their period, which reaches the next swing. */
const failedRepeats = <Row extends RepeatArrival>(errors: readonly RepeatError<Row>[]): Row[] =>
  errors.filter(({ row, error }) =>
    Math.abs(error) > ((row.dominant_period_s ?? NaN) / 4 || WRONG_S)
  ).map(({ row }) => row);

/** The figures of all of `rows`, or of those `among` them, held against all. */
export function repeatability<Row extends RepeatArrival>(
  rows: readonly Row[],
  among: (row: Row) => boolean = () => true,
): Repeatability {
  const picks = repeatErrors(rows).filter(({ row }) => among(row));
  const stated = picks.filter(({ row }) => row.uncertainty_s)
    .sort((a, b) => a.row.uncertainty_s! - b.row.uncertainty_s!)
    .map(({ row, error }) => Math.abs(error) / row.uncertainty_s!);
  const endOfThird = (n: number): number =>
    n * Math.floor(stated.length / 3) + Math.min(n, stated.length % 3);
  return {
    kept: rows.filter((row) => row.selected && among(row)).length,
    compared: picks.length,
    scatter: scatterOf(picks.map(({ error }) => error)),
    wrong: picks.filter(({ error }) => Math.abs(error) > WRONG_S).length,
    failed: failedRepeats(picks),
    withinUncertainty: stated.filter((ratio) => ratio < 1).length / picks.length,
    scatterOverUncertainty: [0, 1, 2].map((n) =>
      scatterOf(stated.slice(endOfThird(n), endOfThird(n + 1)))
    ),
  };
}

/** Rows that should repeat each other. A band that was chosen event by event parts none. */
function seriesIn<Row extends RepeatArrival>(rows: readonly Row[]): Row[][] {
  const bandOf = (row: Row): string => `${row.band_low_hz} ${row.band_high_hz}`;
  return groups(rows, (row) => row.phase).flatMap((ofPhase) => {
    const hasBands = groups(ofPhase, (row) => row.event)
      .some((event) => new Set(event.map(bandOf)).size > 1);
    return hasBands ? groups(ofPhase, bandOf) : [ofPhase];
  });
}

/** The kept picks of each event that can take part. */
function eventsIn<Row extends RepeatArrival>(rows: readonly Row[]): Row[][] {
  const isUsable = (row: Row): boolean =>
    row.selected &&
    [row.residual_s, row.latitude, row.longitude, row.event_latitude, row.event_longitude]
      .every(Number.isFinite);
  return groups(rows, (row) => row.event)
    .filter(([first]) => (first.distance_deg ?? 0) >= NEAREST_DEG)
    .map((event) => event.filter(isUsable))
    .filter((picks) => picks.length >= FEWEST.kept);
}

type Epicentre = Pick<Arrival, "event_latitude" | "event_longitude">;

/** Whether two earthquakes are so near that their waves take the same paths. */
export function areOneSource(a: Epicentre, b: Epicentre): boolean {
  const north = (a.event_latitude ?? NaN) - (b.event_latitude ?? NaN);
  return Math.abs(north) < REGION_DEG &&
    Math.hypot(north, eastOf(a.event_longitude ?? NaN, b.event_longitude ?? NaN)) < REGION_DEG;
}

/** The events around one epicentre, the largest such group first. */
function regionsOf<Row extends RepeatArrival>(events: Row[][]): Row[][][] {
  const around = new Map(
    events.map((centre) => [centre, events.filter((event) => areOneSource(event[0], centre[0]))]),
  );
  const regions = [];
  while (around.size > 0) {
    const largest = [...around.values()].map((near) => near.filter((event) => around.has(event)))
      .reduce((a, b) => b.length > a.length ? b : a);
    if (largest.length <= FEWEST.others) break;
    regions.push(largest);
    for (const event of largest) around.delete(event);
  }
  return regions;
}

function errorsInRegion<Row extends RepeatArrival>(region: Row[][]): RepeatError<Row>[] {
  const events = region.map((rows) => {
    const byStation = new Map(
      rows.map((row) => [`${row.network}.${row.station}.${row.location}`, row]),
    );
    const middle = median([...byStation.values()].map((row) => row.residual_s!));
    return [...byStation].map(([station, row]) => (
      { station, row, residual: row.residual_s! - middle }
    ));
  });
  const atStation = Map.groupBy(events.flat(), ({ station }) => station);
  const compared = events
    .map((picks) => picks.filter(({ station }) => atStation.get(station)!.length > FEWEST.others))
    .filter((picks) => picks.length >= FEWEST.compared);

  let errors: RepeatError<Row>[] = [];
  for (let round = 0; round < PLANE_ROUNDS; round++) {
    errors = compared.flatMap((picks) => {
      const others = picks.map((pick) =>
        atStation.get(pick.station)!.filter((other) => other !== pick)
      );
      const gaps = picks.map(({ residual }, i) =>
        residual - median(others[i].map((other) => other.residual))
      );
      const plane = planeThrough(gaps, placesOf(picks.map(({ row }) => row)));
      return picks.map((pick, i) => {
        pick.residual -= plane[i];
        // The others' median has an error too.
        const widening = Math.sqrt(1 + MEDIAN_VARIANCE / others[i].length);
        return { row: pick.row, error: (gaps[i] - plane[i]) / widening };
      });
    });
  }
  return errors;
}

function groups<Row>(rows: readonly Row[], keyOf: (row: Row) => string): Row[][] {
  return [...Map.groupBy(rows, keyOf).values()];
}
