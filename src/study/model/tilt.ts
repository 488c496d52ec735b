/** The plane that an event adds to its delays across an array, by its place or by the deep mantle. */
import { median } from "../../signal/vectors.ts";

/** Seconds to which the picks of one source region repeat on a good array (Qaidam). */
export const REPEAT_S = 0.02;
/** An event needs so many stations for its tilt to be found. */
export const FEWEST_FOR_TILT = 8;
/** Rounds in which the weights of one plane settle. */
const ROUNDS = 10;

/** In degrees. */
export type NorthEast = readonly [north: number, east: number];

export interface Plane {
  /** At zero north and east. */
  level: number;
  /** Per degree. */
  slopes: NorthEast;
}

export const planeAt = ({ level, slopes }: Plane, [north, east]: NorthEast): number =>
  level + slopes[0] * north + slopes[1] * east;

/** Degrees, the short way round. */
export const eastOf = (longitude: number, other: number): number =>
  longitude - other - 360 * Math.round((longitude - other) / 360);

/** From the first station, to span the date line. Undefined unless all have coordinates. */
export function placesOf(
  stations: readonly { latitude?: number | null; longitude?: number | null }[],
): NorthEast[] | undefined {
  const places = stations.map(({ latitude, longitude }): NorthEast => [
    (latitude ?? NaN) - stations[0].latitude!,
    eastOf(longitude ?? NaN, stations[0].longitude!),
  ]);
  return places.flat().every(Number.isFinite) ? places : undefined;
}

/**
 * The plane of least absolute misfit, which outliers do not pull. `damping` holds a slope near zero
 * where the stations' variance along it is under that share of the whole, as across a line.
 */
export function fitPlane(
  values: readonly number[],
  places: readonly NorthEast[],
  damping = 0,
): Plane {
  const weights = new Float64Array(values.length).fill(1);
  for (let round = 1;; round++) {
    const plane = weightedPlane(values, places, weights, damping);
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

function weightedPlane(
  values: readonly number[],
  places: readonly NorthEast[],
  weights: Float64Array,
  damping: number,
): Plane {
  let w = 0, v = 0, n = 0, e = 0, nn = 0, ne = 0, ee = 0, nv = 0, ev = 0;
  for (let i = 0; i < values.length; i++) {
    const weight = weights[i], north = places[i][0], east = places[i][1];
    w += weight, v += weight * values[i], n += weight * north, e += weight * east;
    nn += weight * north * north, ne += weight * north * east, ee += weight * east * east;
    nv += weight * north * values[i], ev += weight * east * values[i];
  }
  // About the weighted means.
  nn -= n * n / w, ne -= n * e / w, ee -= e * e / w, nv -= n * v / w, ev -= e * v / w;
  const held = damping * (nn + ee);
  nn += held, ee += held;
  // Of an axis with less spread, only rounding is left.
  const over = (sum: number, spread: number): number => spread < 1e-9 ? 0 : sum / spread;
  const eastSlope = over(ev - over(ne, nn) * nv, ee - over(ne, nn) * ne);
  const northSlope = over(nv - eastSlope * ne, nn);
  return { level: (v - northSlope * n - eastSlope * e) / w, slopes: [northSlope, eastSlope] };
}
