/** What the model of the stations predicts for one direction: it is fitted to the nearest events. */
import type { Position } from "../../earth/distance.ts";
import { DEVIATION_PER_MEDIAN, median, scatterOf, sum } from "../../signal/vectors.ts";
import { solveTerms } from "./terms.ts";
import { REPEAT_S } from "./tilt.ts";

export interface Precedent {
  event: number;
  /** Events of one region, such as aftershocks, have the same number. */
  source: number;
  /** Seconds after that event's median residual. */
  delay: number;
  /** How far its direction is from the one asked for: about the angle between them, in radians. */
  apart: number;
}

export interface Station extends Position {
  /** The nearest in direction first. */
  precedents: readonly Precedent[];
}

/** Directions this close are one: 3° of azimuth, about the width of an aftershock zone. */
const SAME_DIRECTION = 0.05;
/** So many of the nearest events weigh alike, so that two outvote a wrong pick. */
const QUORUM = 3;
/** An event of less weight is left out: it comes from over twice as far round as the nearest. */
const LEAST_WEIGHT = 0.1;
/** An event needs so many stations for its constant to be found. */
const FEWEST_FOR_CONSTANT = 3;
/** The share of the array's spread of delays that changes with a radian of direction (Qaidam). */
const CHANGE_PER_RADIAN = 0.7;

interface Pick extends Precedent {
  station: number;
  weight: number;
}

/** The delay and its standard deviation, in seconds. Undefined for a station without precedents. */
export function usualDelays(
  stations: readonly Station[],
): ({ delay: number; spread: number } | undefined)[] {
  const all = stations.flatMap(({ precedents }, station) => {
    const near = Math.max(SAME_DIRECTION, ...precedents.slice(0, QUORUM).map(({ apart }) => apart));
    return precedents.map((each): Pick => (
      { ...each, station, weight: Math.min(1, (near / each.apart) ** 3) }
    )).filter(({ weight }) => weight >= LEAST_WEIGHT);
  });
  const events = [...Map.groupBy(all, ({ event }) => event).values()]
    .filter(({ length }) => length >= FEWEST_FOR_CONSTANT);
  const byStation = Map.groupBy(events.flat(), ({ station }) => station);
  if (events.length === 0) return stations.map(() => undefined);
  const [fitted, picks] = [[...byStation.keys()], events.flat()];
  const places = new Map(fitted.map((station, s) => [station, s]));
  const { stations: terms, misfits } = solveTerms({
    events: events.map(([{ source }]) => ({ source })),
    stations: fitted.map((i) => stations[i]),
    event: events.flatMap((own, e) => own.map(() => e)),
    station: picks.map(({ station }) => places.get(station)!),
    value: picks.map(({ delay }) => delay),
    uncertainty: picks.map(({ weight }) => REPEAT_S / Math.sqrt(weight)),
  });
  picks.forEach((pick, i) => pick.delay = terms[places.get(pick.station)!] + misfits[i]);
  const usual = new Map(
    [...byStation].map(([i, own]) => [i, weightedMedian(own, ({ delay }) => delay)]),
  );

  const scatters = new Map([...byStation].map(([i, own]) => {
    // The median is one of the picks, whose deviation of zero says nothing.
    const middle = own.find(({ delay }) => delay === usual.get(i));
    const others = own.filter((pick) => pick !== middle);
    return [
      i,
      DEVIATION_PER_MEDIAN * weightedMedian(others, ({ delay }) => Math.abs(delay - usual.get(i)!)),
    ];
  }));
  const relief = scatterOf([...usual.values()], median([...usual.values()]));
  const typical = median([...scatters.values()]);
  return stations.map((_, i) => {
    const picks = byStation.get(i);
    if (!picks) return undefined;
    const scatter = Math.max(REPEAT_S, typical, scatters.get(i)!);
    const novelty = Math.min(1, CHANGE_PER_RADIAN * weightedMedian(picks, ({ apart }) => apart));
    // The median of n picks has a variance of its own, of π / 2n times theirs.
    const few = Math.sqrt(1 + Math.PI / 2 / sum(picks.map(({ weight }) => weight)));
    return { delay: usual.get(i)!, spread: Math.hypot(scatter * few, novelty * relief) };
  });
}

/** Zero for no picks. */
function weightedMedian(picks: readonly Pick[], valueOf: (pick: Pick) => number): number {
  let left = sum(picks.map(({ weight }) => weight)) / 2;
  const sorted = picks.toSorted((a, b) => valueOf(a) - valueOf(b));
  const middle = sorted.find(({ weight }) => (left -= weight) <= 0);
  return middle ? valueOf(middle) : 0;
}
