/** The plane through values at places, by weighted least squares. */

export type Point = readonly [x: number, y: number];

export interface PlaneFit {
  /** The weighted mean of the places, and the plane's value there. */
  centre: Point;
  level: number;
  slopes: Point;
  /** The sum of the weights, and the weighted sums of products of x and y about the centre. */
  weight: number;
  xx: number;
  xy: number;
  yy: number;
}

/** Places on a line, or all at one point, leave a slope free. So little holds it at zero. */
const LEAST_DAMPING = 1e-6;
const LEAST_SPREAD = 1e-12;

/** `damping` holds a slope near zero where the places' variance along it is under that share of the whole. */
export function weightedPlane(
  places: readonly Point[],
  values: ArrayLike<number>,
  weights?: ArrayLike<number>,
  damping = LEAST_DAMPING,
): PlaneFit {
  let weight = 0, meanX = 0, meanY = 0, level = 0;
  for (let i = 0; i < places.length; i++) {
    const w = weights?.[i] ?? 1;
    weight += w, meanX += w * places[i][0], meanY += w * places[i][1], level += w * values[i];
  }
  meanX /= weight, meanY /= weight, level /= weight;
  let xx = 0, xy = 0, yy = 0, xv = 0, yv = 0;
  for (let i = 0; i < places.length; i++) {
    const w = weights?.[i] ?? 1, v = values[i] - level;
    const x = places[i][0] - meanX, y = places[i][1] - meanY;
    xx += w * x * x, xy += w * x * y, yy += w * y * y, xv += w * x * v, yv += w * y * v;
  }
  const held = damping * (xx + yy) + LEAST_SPREAD;
  xx += held, yy += held;
  const determinant = xx * yy - xy * xy;
  const slopes: Point = [(xv * yy - yv * xy) / determinant, (yv * xx - xv * xy) / determinant];
  return { centre: [meanX, meanY], level, slopes, weight, xx, xy, yy };
}

export function planeAt(
  { centre, level, slopes }: Pick<PlaneFit, "centre" | "level" | "slopes">,
  place: Point,
): number {
  return level + slopes[0] * (place[0] - centre[0]) + slopes[1] * (place[1] - centre[1]);
}

/** The variance of the plane at a place, over that of a value of weight 1. */
export function varianceAt({ centre, weight, xx, xy, yy }: PlaneFit, place: Point): number {
  const [x, y] = [place[0] - centre[0], place[1] - centre[1]];
  return 1 / weight + (x * x * yy - 2 * x * y * xy + y * y * xx) / (xx * yy - xy * xy);
}
