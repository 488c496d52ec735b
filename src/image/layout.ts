/** The size of the array, and the grid that suits it. */
import { KM_PER_DEGREE, kmBetween, type Place, RADIANS_PER_DEGREE } from "../earth/distance.ts";
import { nearestPlaces } from "../earth/nearest.ts";
import { median } from "../signal/vectors.ts";
import { turnsAbove } from "./equations.ts";
import { type Grid, gridAround, rangeOf } from "./grid.ts";
import type { Data } from "./picks.ts";
import { rayTracer } from "./rays.ts";

/** Rays from opposite sides cross down to about this part of the array's length. */
const DEPTH_BY_APERTURE = 2 / 3;
/** P and S from 30° turn at about 750 km. */
const DEEPEST_KM = 700;
/** So many nodes are solved in seconds. */
const USUAL_NODES = 30_000;
/** Stations resolve nothing finer than their spacing, which two nodes span. */
const NODES_PER_STATION_SPACING = 2;

/** The two stations that lie furthest apart, or nearly so. The western one comes first. */
export function endsOf<T extends Place>(stations: readonly T[]): [T, T] {
  const furthestFrom = (start: T): T =>
    stations.reduce((a, b) => kmBetween(start, b) > kmBetween(start, a) ? b : a);
  const one = furthestFrom(stations[0]), other = furthestFrom(one);
  return one.longitude <= other.longitude ? [one, other] : [other, one];
}

/** The usual distance to the next station, in km. */
export function spacingOf(stations: readonly Place[]): number {
  const nearest = nearestPlaces(stations, 1);
  return median(stations.map((station, i) => kmBetween(station, stations[nearest[i][0]])));
}

/** The next of 1, 1.5, 2, 2.5, 3, 4, 5, 6, 8 and 10, times a power of ten. */
function roundedUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  const digits = [1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10].find((round) => round * power >= value)!;
  return Number((digits * power).toPrecision(2));
}

/** A grid that holds every ray down to its bottom. */
export function chooseGrid(
  { model, wave, picks, stations }: Data,
  given: { spacingKm?: number; depthKm?: number },
): { grid: Grid; spacingKm: number } {
  const footprint = (depthKm: number): Place[] => {
    const trace = rayTracer(model, wave, [depthKm]);
    const bottoms = picks.map((pick) => {
      const points = trace(pick);
      if (!points) throw turnsAbove(pick.row.event, depthKm);
      return points[0];
    });
    return [...stations, ...bottoms];
  };
  const deepest = given.depthKm ??
    Math.min(DEEPEST_KM, DEPTH_BY_APERTURE * kmBetween(...endsOf(stations)));
  const spacingKm = given.spacingKm ?? roundedUp(Math.max(
    spacingOf(stations) / NODES_PER_STATION_SPACING,
    Math.cbrt(areaOf(footprint(deepest)) * deepest / USUAL_NODES),
  ));
  const depthKm = given.depthKm ?? spacingKm * Math.max(2, Math.floor(deepest / spacingKm));
  return { grid: gridAround(footprint(depthKm), spacingKm, depthKm), spacingKm };
}

/** Of the box around the places, in km². */
function areaOf(places: readonly Place[]): number {
  const [south, north] = rangeOf(places.map(({ latitude }) => latitude));
  const [west, east] = rangeOf(places.map(({ longitude }) => longitude));
  return (north - south) * (east - west) * KM_PER_DEGREE ** 2 *
    Math.cos((south + north) / 2 * RADIANS_PER_DEGREE);
}
