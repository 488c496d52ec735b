/** The plane that an event adds to its delays across an array, by its place or by the deep mantle. */
import { eastOf, type Position } from "../../earth/distance.ts";
import { planeAt, type PlaneFit, weightedPlane } from "../../signal/plane.ts";
import { median } from "../../signal/vectors.ts";

/** Seconds to which the picks of one source region repeat on a good array (Qaidam). */
export const REPEAT_S = 0.02;
/** An event needs so many stations for its tilt to be found. */
export const FEWEST_FOR_TILT = 8;
/** Rounds in which the weights of one plane settle. */
const ROUNDS = 10;

/** In degrees. */
export type NorthEast = readonly [north: number, east: number];

/** From the first station, to span the date line. Undefined unless all have coordinates. */
export function placesOf(
  stations: readonly Position[],
): NorthEast[] | undefined {
  const places = stations.map(({ latitude, longitude }): NorthEast => [
    (latitude ?? NaN) - stations[0].latitude!,
    eastOf(longitude ?? NaN, stations[0].longitude!),
  ]);
  return places.flat().every(Number.isFinite) ? places : undefined;
}

/** The plane of least absolute misfit, which outliers do not pull. */
export function fitPlane(
  values: readonly number[],
  places: readonly NorthEast[],
  damping?: number,
): PlaneFit {
  const weights = new Float64Array(values.length).fill(1);
  for (let round = 1;; round++) {
    const plane = weightedPlane(places, values, weights, damping);
    if (round === ROUNDS) return plane;
    for (let i = 0; i < values.length; i++) {
      weights[i] = 1 / Math.max(Math.abs(values[i] - planeAt(plane, places[i])), REPEAT_S);
    }
  }
}

/** The plane at each place. With few places, or none known, only a constant. */
export function planeThrough(values: number[], places: NorthEast[] | undefined): number[] {
  if (!places || values.length < FEWEST_FOR_TILT) return Array(values.length).fill(median(values));
  const plane = fitPlane(values, places);
  return places.map((place) => planeAt(plane, place));
}
