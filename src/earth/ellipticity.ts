/**
 * What the Earth's flattening adds to a travel time at a geocentric distance (Dziewonski and
 * Gilbert 1976). Each level of the model lies higher than its sphere by r ε(r) λ, where λ is
 * -2/3 P₂(sin latitude). To first order the ray stays where it was.
 */
import { FLATTENING, geocentricLatitude, RADIANS_PER_DEGREE } from "./distance.ts";
import type { ModelRow } from "./models.ts";
import type { Path } from "./phases.ts";
import { descend, EARTH_RADIUS_KM, type Shell } from "./shells.ts";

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
 * The integrals of -2/3 ε, -2/3 ε cos 2θ and -2/3 ε sin 2θ in seconds along a piece of the ray,
 * with θ counted from its top, and the radians that it covers.
 */
interface Moments {
  plain: number;
  cos: number;
  sin: number;
  arc: number;
}

function add(moments: Moments, at: number, flattening: number, seconds: number): void {
  const weight = -2 / 3 * flattening * seconds;
  moments.plain += weight;
  moments.cos += weight * Math.cos(2 * at);
  moments.sin += weight * Math.sin(2 * at);
}

/** A raised top lengthens the way, a raised bottom shortens it, and the velocities rise too. */
function momentsDown(shells: Shell[], p: number, flattening: Flattening): Moments {
  const moments = { plain: 0, cos: 0, sin: 0, arc: 0 };
  // What the last shell's bottom adds is counted with the next one's top.
  let owed = 0, radius = 0;
  descend(shells, p, (shell, arc, seconds, above, below) => {
    const half = (1 - shell.power) * seconds / 2;
    add(moments, moments.arc, flattening(shell.top), owed + half + above);
    owed = half - below;
    radius = shell.bottom;
    moments.arc = arc;
  });
  add(moments, moments.arc, flattening(radius), owed);
  return moments;
}

/** A diffracted ray also runs for `alongCore` radians on the core, after its first leg. */
export function ellipticityCoefficients(
  path: Path,
  p: number,
  flattening: Flattening,
  alongCore: number,
): Coefficients {
  const whole = { plain: 0, cos: 0, sin: 0, arc: 0 };
  const known = new Map<Shell[], Moments>();
  for (const leg of path.legs) {
    const piece = known.get(leg.shells) ?? momentsDown(leg.shells, p, flattening);
    known.set(leg.shells, piece);
    // On the way up, the top comes last and θ runs backwards.
    const top = leg.down ? whole.arc : whole.arc + piece.arc;
    const sin = leg.down ? piece.sin : -piece.sin;
    whole.plain += piece.plain;
    whole.cos += piece.cos * Math.cos(2 * top) - sin * Math.sin(2 * top);
    whole.sin += piece.cos * Math.sin(2 * top) + sin * Math.cos(2 * top);
    whole.arc += piece.arc;
    if (leg !== path.legs[0]) continue;
    const parts = Math.ceil(alongCore / RADIANS_PER_DEGREE), part = alongCore / parts;
    for (let i = 0; i < parts; i++) {
      add(whole, whole.arc + (i + 0.5) * part, flattening(leg.shells.at(-1)!.bottom), p * part);
    }
    whole.arc += alongCore;
  }
  const { plain, cos, sin } = whole;
  return [(plain + 3 * cos) / 4, HALF_ROOT_3 * sin, HALF_ROOT_3 * (plain - cos) / 2];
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
