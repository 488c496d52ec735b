/** An Earth model as spherical shells, through each of which a ray has a closed form. */
import type { ModelRow } from "./models.ts";

export const EARTH_RADIUS_KM = 6371;

export type Wave = "P" | "S";

/**
 * Between its two radii, in km, the slowness r / v (s per radian) goes as r ** power: Bullen's
 * law. In both models it falls with depth everywhere but at the top of the core.
 */
export interface Shell {
  top: number;
  bottom: number;
  topSlowness: number;
  bottomSlowness: number;
  power: number;
}

/** How far Bullen's law may stray from the model's straight line, as a part of the velocity. */
const MISFIT = 1e-5;

/** The shells between two depths, from the top down. */
export function shellsBetween(
  rows: readonly ModelRow[],
  wave: Wave,
  fromKm: number,
  toKm: number,
): Shell[] {
  const column = wave === "P" ? 1 : 2;
  const shells: Shell[] = [];
  for (let i = 1; i < rows.length; i++) {
    const above = rows[i - 1], below = rows[i];
    const start = Math.max(above[0], fromKm), end = Math.min(below[0], toKm);
    // A sliver under a millimetre has no power that could be computed.
    if (end - start < 1e-6) continue;
    const gradient = (below[column] - above[column]) / (below[0] - above[0]);
    const velocity = (r: number): number =>
      above[column] + gradient * (EARTH_RADIUS_KM - r - above[0]);
    const top = EARTH_RADIUS_KM - start, bottom = EARTH_RADIUS_KM - end;
    const change = Math.log(velocity(bottom) / velocity(top));
    const misfit = bottom > 0 ? Math.abs(change * (change + Math.log(top / bottom))) / 8 : 0;
    const parts = Math.max(1, Math.ceil(Math.sqrt(misfit / MISFIT)));
    const radius = (part: number): number => top + (bottom - top) * (part / parts);
    for (let k = 0; k < parts; k++) shells.push(shell(radius(k), radius(k + 1), velocity));
  }
  return shells;
}

function shell(top: number, bottom: number, velocity: (r: number) => number): Shell {
  const topSlowness = top / velocity(top), bottomSlowness = bottom / velocity(bottom);
  const power = bottom > 0 ? Math.log(topSlowness / bottomSlowness) / Math.log(top / bottom) : 1;
  return { top, bottom, topSlowness, bottomSlowness, power };
}

/** The depths in km at which the liquid outer core begins and ends. */
export function outerCoreOf(rows: readonly ModelRow[]): [number, number] {
  const liquid = rows.filter((row) => row[2] === 0);
  return [liquid[0][0], liquid.at(-1)![0]];
}

/** Told of each shell: the radians so far, its own seconds, and r × vertical slowness at its ends. */
type Crossing = (shell: Shell, arc: number, time: number, above: number, below: number) => void;

/** The radians and seconds of the ray with parameter p, down to where it turns or the shells end. */
export function descend(
  shells: Shell[],
  p: number,
  crossing?: Crossing,
): { arc: number; time: number } {
  const { atan2, sqrt } = Math, p2 = p * p;
  let arc = 0, time = 0;
  for (let i = 0; i < shells.length; i++) {
    const shell = shells[i], { topSlowness, bottomSlowness, power } = shell;
    if (topSlowness <= p) break;
    const above = sqrt(topSlowness * topSlowness - p2);
    const below = bottomSlowness > p ? sqrt(bottomSlowness * bottomSlowness - p2) : 0;
    // With the first form, the vertical ray turns a right angle at the centre, like its neighbours.
    arc += (below === 0 ? atan2(above, p) : atan2(p * (above - below), p2 + above * below)) / power;
    const seconds = (above - below) / power;
    time += seconds;
    crossing?.(shell, arc, seconds, above, below);
  }
  return { arc, time };
}
