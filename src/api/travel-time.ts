import { findRay } from "../earth/query.ts";
import type { Model, Phase } from "../earth/travel-time.ts";
import { UsageError } from "../errors.ts";
import { checkCall } from "./arguments.ts";

interface Question {
  phase: Phase;
  depthKm: number;
  /** Geocentric, as SAC's GCARC. */
  distanceDeg: number;
  /** The default is iasp91. */
  model?: Model;
  /** The source's geographic latitude. With `azimuthDeg`, it gives `ellipticity`. */
  latitude?: number;
  /** From the source to the station, clockwise from north. */
  azimuthDeg?: number;
}

interface TravelTimeResult {
  /** Seconds from the origin, in a spherical Earth. */
  time: number;
  /** Seconds per degree. */
  slowness: number;
  /** Seconds to add to `time` for the Earth's flattening. */
  ellipticity?: number;
}

/**
 * The first arrival of a phase, or undefined where it has none.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { travelTime } from "aimbat-ts";
 *
 * const p = travelTime({ phase: "P", depthKm: 0, distanceDeg: 60, model: "ak135" });
 * assert.equal(p?.time.toFixed(1), "608.3");
 * assert.equal(travelTime({ phase: "P", depthKm: 0, distanceDeg: 120 }), undefined);
 * ```
 */
export function travelTime(question: Question): TravelTimeResult | undefined {
  checkCall("travelTime", [question]);
  const { model = "iasp91", latitude, azimuthDeg, ...rest } = question;
  const flattened = latitude !== undefined || azimuthDeg !== undefined;
  if (flattened && !([latitude, azimuthDeg].every(Number.isFinite) && Math.abs(latitude!) <= 90)) {
    throw new UsageError(
      "the ellipticity needs two numbers.\nGive latitude, from -90 to 90, and azimuthDeg.",
    );
  }
  const ray = findRay({ model, ...rest });
  if (!ray) return undefined;
  const { time, slowness } = ray;
  if (!flattened) return { time, slowness };
  return { time, slowness, ellipticity: ray.ellipticity(latitude!, azimuthDeg!) };
}
