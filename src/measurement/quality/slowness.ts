/** The slope of the residuals across an array: the measured slowness less the predicted one. */
import { RADIANS_PER_DEGREE } from "../../earth/distance.ts";
import type { Geometry } from "../../gather/trace.ts";
import { planeAt, type Point, weightedPlane } from "../../signal/plane.ts";
import { scatterOf } from "../../signal/vectors.ts";

/** A station, and the seconds by which the wave is later there than predicted. */
export interface Residual extends Pick<Geometry, "distanceDeg" | "azimuthDeg"> {
  residual: number;
}

/** How the residuals rise in one direction. */
export interface Slope {
  /** Seconds per degree. */
  misfit: number;
  /** One standard deviation of `misfit`, from the scatter about the plane. */
  error: number;
  /** Degrees: the standard deviation of the stations' places, less what the other direction explains. */
  extent: number;
}

export interface Plane {
  /** Away from the earthquake. */
  along: Slope;
  /** Across the path, towards a greater azimuth. It tells of a wave from another direction. */
  across: Slope;
}

/** Twice the number of unknowns. */
const FEWEST_STATIONS = 6;
/** In standard deviations: Huber's (1964) usual limit, past which a misfit counts less. */
const HUBER = 1.345;
const ROUNDS = 12;
/** Seconds. No time is better than this, which keeps the weights of a perfect plane finite. */
const LEAST_SCATTER = 1e-3;

/** A plane that a few clock errors do not tilt. Undefined for too few stations with coordinates. */
export function planeThrough(residuals: readonly Residual[]): Plane | undefined {
  const placed = residuals.filter((one) => Number.isFinite(one.distanceDeg! + one.residual));
  if (placed.length < FEWEST_STATIONS) return undefined;
  const facing = placed[0].azimuthDeg ?? NaN;
  const places = placed.map(({ distanceDeg, azimuthDeg = NaN }): Point => [
    distanceDeg!,
    ((azimuthDeg - facing + 540) % 360 - 180) * Math.sin(distanceDeg! * RADIANS_PER_DEGREE) || 0,
  ]);
  const times = placed.map(({ residual }) => residual);

  let weights = placed.map(() => 1);
  for (let round = 1;; round++) {
    const plane = weightedPlane(places, times, weights);
    const misfits = times.map((time, i) => Math.abs(time - planeAt(plane, places[i])));
    // The plane has 3 unknowns.
    const scatter = Math.max(
      LEAST_SCATTER,
      scatterOf(misfits) * Math.sqrt(placed.length / (placed.length - 3)),
    );
    if (round === ROUNDS) {
      const { slopes, weight, xx, xy, yy } = plane;
      const [along, across] = [xx - xy * xy / yy, yy - xy * xy / xx].map((spread, k): Slope => (
        {
          misfit: slopes[k],
          error: scatter / Math.sqrt(spread),
          extent: Math.sqrt(spread / weight),
        }
      ));
      return { along, across };
    }
    weights = misfits.map((misfit) => Math.min(1, HUBER * scatter / misfit));
  }
}
