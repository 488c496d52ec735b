/** The plane that an error in an event's origin or place adds to its delays across an array. */
import { median } from "../../signal/vectors.ts";

/** Seconds to which the picks of one source region repeat on a good array (Qaidam). */
export const REPEAT_S = 0.02;
/** An event needs so many stations for its tilt to be found. */
const FEWEST_FOR_TILT = 8;

type NorthEast = [north: number, east: number];

/** Longitudes count from the first station, to span the date line. Undefined unless all have coordinates. */
export function placesOf(
  stations: readonly { latitude?: number | null; longitude?: number | null }[],
): NorthEast[] | undefined {
  const places = stations.map(({ latitude, longitude }): NorthEast => [
    latitude ?? NaN,
    ((longitude ?? NaN) - stations[0].longitude! + 540) % 360 - 180,
  ]);
  return places.flat().every(Number.isFinite) ? places : undefined;
}

/** The plane of least absolute deviations, at each place. With few places, only a constant. */
export function planeThrough(values: number[], places: NorthEast[] | undefined): number[] {
  const level = median(values);
  let fit = values.map(() => level);
  if (!places || values.length < FEWEST_FOR_TILT) return fit;
  for (let round = 0; round < 5; round++) {
    const weights = values.map((value, i) => 1 / Math.max(REPEAT_S, Math.abs(value - fit[i])));
    const inner = (a: number[], b: number[]): number =>
      weights.reduce((total, weight, i) => total + weight * a[i] * b[i], 0);
    // Gram-Schmidt, which passes over the direction that a line of stations cannot resolve.
    const axes: number[][] = [];
    for (let axis of [values.map(() => 1), places.map(([y]) => y), places.map(([, x]) => x)]) {
      for (const done of axes) {
        const share = inner(axis, done);
        axis = axis.map((value, i) => value - share * done[i]);
      }
      const size = Math.sqrt(inner(axis, axis));
      if (size > 1e-6) axes.push(axis.map((value) => value / size));
    }
    const shares = axes.map((axis) => inner(values, axis));
    fit = values.map((_, i) => axes.reduce((total, axis, k) => total + shares[k] * axis[i], 0));
  }
  return fit;
}
