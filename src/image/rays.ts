/** The last stretch of a ray, from a depth up to its station, in a spherical Earth model. */
import { type Place, RADIANS_PER_DEGREE } from "../earth/distance.ts";
import { MODEL_ROWS } from "../earth/models.ts";
import { descend, shellsBetween, type Wave } from "../earth/shells.ts";
import type { Model } from "../earth/travel-time.ts";

/** A ray as it reaches a station. */
export interface Incidence extends Place {
  backazimuthDeg: number;
  slownessSPerDeg: number;
}

/** A point on a ray, and the seconds that the wave takes from there to sea level. */
export interface RayPoint extends Place {
  depthKm: number;
  timeS: number;
}

/**
 * Gives a ray's points at these depths, which rise from 0. Undefined for a ray that turns above the
 * last one. Longitudes run on from the station's, also past 180°.
 */
export function rayTracer(
  model: Model,
  wave: Wave,
  depthsKm: readonly number[],
): (ray: Incidence) => RayPoint[] | undefined {
  const layers = depthsKm.map((depth, k) =>
    shellsBetween(MODEL_ROWS[model], wave, depthsKm[k - 1] ?? 0, depth)
  );
  const turning = Math.min(...layers.flat().map(({ bottomSlowness }) => bottomSlowness));
  return (ray) => {
    const p = ray.slownessSPerDeg / RADIANS_PER_DEGREE;
    if (p >= turning) return undefined;
    const placeAt = towards(ray, ray.backazimuthDeg);
    let [arc, timeS] = [0, 0];
    return layers.map((shells, k) => {
      const step = descend(shells, p);
      const { latitude, longitude } = placeAt(arc += step.arc);
      return { latitude, longitude, depthKm: depthsKm[k], timeS: timeS += step.time };
    });
  };
}

/** Gives the place at so many radians along the great circle that leaves `start` at an azimuth. */
export function towards(start: Place, azimuthDeg: number): (arc: number) => Place {
  const { sin, cos, asin, atan2 } = Math;
  const [latitude, azimuth] = [
    start.latitude * RADIANS_PER_DEGREE,
    azimuthDeg * RADIANS_PER_DEGREE,
  ];
  const [up, out, north, east] = [sin(latitude), cos(latitude), cos(azimuth), sin(azimuth)];
  return (arc) => {
    const [across, along] = [sin(arc), cos(arc)];
    return {
      latitude: asin(up * along + out * across * north) / RADIANS_PER_DEGREE,
      longitude: start.longitude +
        atan2(east * across, out * along - up * across * north) / RADIANS_PER_DEGREE,
    };
  };
}
