/** Travel times of seismic phases in a spherical Earth model. */
import { UsageError } from "../errors.ts";
import { type Knot, travelTimeCurve } from "./curve.ts";
import { RADIANS_PER_DEGREE } from "./distance.ts";
import {
  type Coefficients,
  correction,
  ellipticityCoefficients,
  type Flattening,
  flatteningOf,
} from "./ellipticity.ts";
import { MODEL_ROWS } from "./models.ts";
import { lastWave, type Phase, phasePath } from "./phases.ts";

export { type Phase, PHASES } from "./phases.ts";
export const MODELS = ["iasp91", "ak135"] as const;
export type Model = typeof MODELS[number];

/** No earthquake is known from below this. */
export const DEEPEST_KM = 800;

export interface Ray {
  /** Seconds from the origin, in the sphere. */
  time: number;
  /** Seconds per degree. */
  slowness: number;
  /** Seconds to add to `time`. The latitude is geographic, and the azimuth is at the source. */
  ellipticity(sourceLatitudeDeg: number, azimuthDeg: number): number;
}

const flattenings: Partial<Record<Model, Flattening>> = {};

/**
 * Sets a phase up for one source, and gives its first arrival at a geocentric distance from 0 to
 * 180 degrees: undefined where it has none.
 */
export function raysFrom(
  model: Model,
  phase: Phase,
  depthKm: number,
): (distanceDeg: number) => Ray | undefined {
  if (!(depthKm >= 0 && depthKm <= DEEPEST_KM)) {
    throw new UsageError(`the depth is ${depthKm}.\nGive 0 to ${DEEPEST_KM}, in km.`);
  }
  const rows = MODEL_ROWS[model];
  const path = phasePath(rows, phase, depthKm);
  if (!path) return () => undefined;
  const curve = travelTimeCurve(path);
  const sigmaOf = (knot: Knot): Coefficients => {
    const flattening = flattenings[model] ??= flatteningOf(rows);
    return knot.sigma ??= ellipticityCoefficients(path, knot.p, flattening, knot.alongCore);
  };
  return (distanceDeg) => {
    if (!(distanceDeg >= 0 && distanceDeg <= 180)) return undefined;
    const point = curve(distanceDeg * RADIANS_PER_DEGREE);
    if (!point) return undefined;
    const { interval: { a, b }, part, time, p } = point;
    return {
      time,
      slowness: p * RADIANS_PER_DEGREE,
      ellipticity: (latitudeDeg, azimuthDeg) => {
        const from = sigmaOf(a), to = sigmaOf(b);
        const at = (m: number): number => from[m] + part * (to[m] - from[m]);
        return correction([at(0), at(1), at(2)], latitudeDeg, azimuthDeg);
      },
    };
  };
}

/** The velocity in km/s at which a phase reaches the surface. */
export function surfaceVelocity(model: Model, phase: Phase): number {
  return MODEL_ROWS[model][0][lastWave(phase) === "P" ? 1 : 2];
}
