/** The slope of the residuals across an array: the measured slowness less the predicted one. */
import { RADIANS_PER_DEGREE } from "../../earth/distance.ts";
import type { Geometry } from "../../gather/trace.ts";
import { dot, median, sum } from "../../signal/vectors.ts";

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
  const xs = placed.map(({ distanceDeg }) => distanceDeg!);
  const ys = placed.map(({ distanceDeg, azimuthDeg = NaN }) =>
    ((azimuthDeg - facing + 540) % 360 - 180) * Math.sin(distanceDeg! * RADIANS_PER_DEGREE) || 0
  );
  const times = placed.map(({ residual }) => residual);

  let weights = placed.map(() => 1);
  for (let round = 1;; round++) {
    const count = sum(weights);
    const [meanX, meanY, meanTime] = [xs, ys, times].map((values) => dot(weights, values) / count);
    let xx = 0, yy = 0, xy = 0, xt = 0, yt = 0;
    for (let i = 0; i < placed.length; i++) {
      const w = weights[i], x = xs[i] - meanX, y = ys[i] - meanY, t = times[i] - meanTime;
      xx += w * x * x, yy += w * y * y, xy += w * x * y, xt += w * x * t, yt += w * y * t;
    }
    // Stations on a line, or at one place, leave a slope free. This holds it at zero.
    const damping = 1e-6 * (xx + yy) + 1e-12;
    xx += damping, yy += damping;
    const determinant = xx * yy - xy * xy;
    const along = (xt * yy - yt * xy) / determinant, across = (yt * xx - xt * xy) / determinant;
    const misfits = times.map((time, i) =>
      Math.abs(time - meanTime - along * (xs[i] - meanX) - across * (ys[i] - meanY))
    );
    // The median size of a normal variable is 0.6745 deviations, and the plane has 3 unknowns.
    const scatter = Math.max(
      LEAST_SCATTER,
      median(misfits) / 0.6745 * Math.sqrt(placed.length / (placed.length - 3)),
    );
    if (round === ROUNDS) {
      const slope = (misfit: number, spread: number): Slope => (
        { misfit, error: scatter / Math.sqrt(spread), extent: Math.sqrt(spread / count) }
      );
      return { along: slope(along, determinant / yy), across: slope(across, determinant / xx) };
    }
    weights = misfits.map((misfit) => Math.min(1, HUBER * scatter / misfit));
  }
}
