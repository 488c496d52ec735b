/**
 * The direction from which a P wave seems to come. P moves the ground up and away from the source
 * together, so the horizontal motion that correlates with the vertical points away from it. This is
 * the P-wave polarization of Wang et al. (2016), with the vertical to settle the 180°.
 */
import { RADIANS_PER_DEGREE } from "../earth/distance.ts";
import { butterworth } from "../signal/butterworth.ts";
import { dot, mapSamples, rms } from "../signal/vectors.ts";
import type { Angle } from "./angles.ts";
import { between, DELTA, type Motion } from "./motion.ts";

export interface PassBand {
  low: number;
  high: number;
  /** How far structure typically turns P in this band. The array's own scatter replaces it. */
  scatterDeg: number;
}

/** In Hz, from what a broadband sensor sees of a great earthquake to what a node sees. */
export const BANDS: readonly PassBand[] = [
  { low: 0.03, high: 0.1, scatterDeg: 5 },
  { low: 0.08, high: 0.25, scatterDeg: 6 },
  { low: 0.2, high: 0.5, scatterDeg: 9 },
  { low: 0.4, high: 1, scatterDeg: 14 },
  { low: 0.8, high: 2, scatterDeg: 20 },
];

/** The window starts this early, in seconds, since predictions are off by a few. */
export const EARLY_S = 3;
/** It ends this many seconds after the prediction, and one longest period more. */
const LATE_S = 6;
/** In rms on the vertical. Noise alone seldom doubles from one window to the next. */
const LEAST_SNR = 2;
/** A bearing that is less sure than this says nothing. */
const WORST_ERROR_DEG = 40;

export interface Bearing extends Angle {
  band: PassBand;
}

export const filterTo = (
  { low, high }: Omit<PassBand, "scatterDeg">,
  samples: Float32Array,
): Float32Array => {
  // The filter starts from rest, and would ring at a step.
  const atRest = mapSamples(samples, (value) => value - samples[0]);
  return butterworth(atRest, DELTA, { low, high, order: 2, passes: 1 }, atRest);
};

/** The apparent back-azimuth in each band where P stands above the noise. */
export function measureBearings(motion: Motion): Bearing[] {
  return BANDS.filter(({ high }) => high < motion.nyquistHz)
    .flatMap((band) => measureBearing(motion, band) ?? []);
}

function measureBearing(motion: Motion, band: PassBand): Bearing | undefined {
  const inWindow = (samples: Float32Array): Float32Array =>
    between(motion, samples, -EARLY_S, LATE_S + 1 / band.low);
  const vertical = filterTo(band, motion.up);
  const up = inWindow(vertical);
  const noise = between(motion, vertical, motion.begin, -EARLY_S);
  // Noise that is shorter than a period would look too weak.
  if (noise.length * DELTA < 1 / band.high) return undefined;
  if (!(rms(up) > LEAST_SNR * rms(noise))) return undefined;

  const [north, east] = [motion.north, motion.east].map((one) => inWindow(filterTo(band, one)));
  const [toNorth, toEast] = [dot(north, up), dot(east, up)];
  // The errors are those of a regression of the horizontals on the vertical.
  const explained = (toNorth ** 2 + toEast ** 2) / dot(up, up);
  const unexplained = Math.max(0, dot(north, north) + dot(east, east) - explained) / 2;
  const freedom = Math.max(1, 2 * (band.high - band.low) * up.length * DELTA - 1);
  const variance = unexplained / (explained * freedom) / RADIANS_PER_DEGREE ** 2;
  if (!(variance < WORST_ERROR_DEG ** 2)) return undefined;
  return { band, degrees: Math.atan2(-toEast, -toNorth) / RADIANS_PER_DEGREE, variance };
}
