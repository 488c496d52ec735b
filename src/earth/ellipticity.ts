/**
 * What the Earth's flattening adds to a travel time at a geocentric distance (Dziewonski and
 * Gilbert 1976). Each level of the model lies higher than its sphere by r ε(r) λ, where λ is
 * -2/3 P₂(sin latitude). To first order the ray stays where it was.
 */
import { FLATTENING, geocentricLatitude, RADIANS_PER_DEGREE } from "./distance.ts";
import type { ModelRow } from "./models.ts";
import type { Path } from "./phases.ts";
import { arcThrough, EARTH_RADIUS_KM, timeThrough, vertical } from "./shells.ts";

/** σ₀, σ₁ and σ₂ of Kennett and Gudmundsson (1996), in seconds. */
export type Coefficients = [number, number, number];

/** The flattening ε of the level at a radius in km. */
export type Flattening = (radius: number) => number;

const STEPS = 128;
const HALF_ROOT_3 = Math.sqrt(3) / 2;

/** Clairaut's equation in Radau's approximation, scaled to the flattening of the surface. */
export function flatteningOf(rows: readonly ModelRow[]): Flattening {
  const step = EARTH_RADIUS_KM / STEPS;
  const logs = [0];
  let mass = 0, inertia = 0, row = rows.length - 1;
  for (let i = 0; i < STEPS; i++) {
    const inner = i * step, outer = inner + step, depth = EARTH_RADIUS_KM - inner - step / 2;
    while (rows[row][0] > depth) row--;
    const above = rows[row], below = rows[row + 1];
    const density = above[3] + (below[3] - above[3]) * (depth - above[0]) / (below[0] - above[0]);
    mass += density * (outer ** 3 - inner ** 3) / 3;
    inertia += density * (outer ** 5 - inner ** 5) * 2 / 15;
    const radau = (2.5 * (1 - 1.5 * inertia / (mass * outer ** 2))) ** 2 - 1;
    logs.push(logs[i] + radau / (i + 0.5));
  }
  const levels = logs.map((log) => FLATTENING * Math.exp(log - logs[STEPS]));
  return (radius) => {
    const i = Math.min(Math.floor(radius / step), STEPS - 1);
    return levels[i] + (levels[i + 1] - levels[i]) * (radius / step - i);
  };
}

/**
 * Sums over the shells that the ray crosses: a raised top lengthens the way, a raised bottom
 * shortens it, and the velocities between them rise too. A diffracted ray also runs for
 * `alongCore` radians on the core, after its first leg.
 */
export function coefficientsOf(
  path: Path,
  p: number,
  flattening: Flattening,
  alongCore = 0,
): Coefficients {
  const sums: Coefficients = [0, 0, 0];
  let arc = 0;
  const add = (at: number, radius: number, seconds: number): void => {
    const weight = -2 / 3 * flattening(radius) * seconds;
    const cos = Math.cos(at), sin = Math.sin(at);
    sums[0] += weight * (1.5 * cos * cos - 0.5);
    sums[1] += weight * 2 * HALF_ROOT_3 * cos * sin;
    sums[2] += weight * HALF_ROOT_3 * sin * sin;
  };
  for (const leg of path.legs) {
    const { shells, down } = leg;
    for (let i = 0; i < shells.length; i++) {
      const shell = shells[down ? i : shells.length - 1 - i];
      if (shell.topSlowness <= p) continue;
      const end = arc + arcThrough(shell, p);
      const half = (1 - shell.power) * timeThrough(shell, p) / 2;
      add(down ? arc : end, shell.top, half + vertical(shell.topSlowness, p));
      add(down ? end : arc, shell.bottom, half - vertical(shell.bottomSlowness, p));
      arc = end;
    }
    if (leg !== path.legs[0]) continue;
    const parts = Math.ceil(alongCore / RADIANS_PER_DEGREE), part = alongCore / parts;
    for (let i = 0; i < parts; i++) add(arc + (i + 0.5) * part, shells.at(-1)!.bottom, p * part);
    arc += alongCore;
  }
  return sums;
}

/** Seconds to add to the time in a sphere. The latitude is the source's, and geographic. */
export function correction(sigma: Coefficients, latitudeDeg: number, azimuthDeg: number): number {
  const latitude = geocentricLatitude(latitudeDeg) * RADIANS_PER_DEGREE;
  const azimuth = azimuthDeg * RADIANS_PER_DEGREE;
  const sin = Math.sin(latitude), cos = Math.cos(latitude);
  return sigma[0] * (1.5 * sin * sin - 0.5) +
    sigma[1] * 2 * HALF_ROOT_3 * sin * cos * Math.cos(azimuth) +
    sigma[2] * HALF_ROOT_3 * cos * cos * Math.cos(2 * azimuth);
}
