/** The rows of `orientations.csv`, with each sensor's likely fault in words. */
import { sensorName } from "../gather/sensors.ts";
import { wrapAngle } from "./angles.ts";
import { fitSensors, type Observation, type SensorFit } from "./solve.ts";

/**
 * One sensor's orientation: a row of `orientations.csv`.
 *
 * @example
 * ```ts
 * import type { SensorOrientation } from "aimbat-ts";
 *
 * const isFaulty = (row: SensorOrientation): boolean => row.fault !== "none";
 * ```
 */
export interface SensorOrientation {
  network: string;
  station: string;
  location: string;
  /** True less stated, clockwise, from -180 to 180. Null where the events do not tell. */
  azimuth_error_deg: number | null;
  /** One standard deviation. */
  uncertainty_deg: number | null;
  /** The events whose P wave was used. */
  events: number;
  /** Whether the second horizontal, E or 2, points the opposite way before the turn. */
  mirrored: boolean;
  /** The likely fault in words, or `none`. */
  fault: string;
  /** Whether the events' directions can tell a mirror from a turn. */
  handedness_known: boolean;
  vertical_reversed: boolean;
  /** The separate back-azimuths among the events. */
  directions: number;
  /** The events that disagree with the error. */
  outliers: number;
  latitude: number;
  longitude: number;
}

/** A smaller error may be structure, and leaves 98% of S on the transverse. */
const LEAST_TURN_DEG = 10;
/** An error is a fault beyond so many standard deviations. */
const FAULT_SIGMAS = 2.5;
/** No error is given with a greater uncertainty, or with a greater share of outliers. */
const WORST = { uncertaintyDeg: 30, outliers: 0.4 };
/** Within this of a right angle, a mirror is named after the wiring that would give it. */
const WIRING_DEG = 20;

/** By the mirror's error, in right angles clockwise. */
const WIRINGS = [
  "E or 2 reversed",
  "horizontals swapped",
  "N or 1 reversed",
  "horizontals swapped and both reversed",
];

/** A row for each sensor that was observed, in the order of their codes. */
export function orientationRows(events: readonly (readonly Observation[])[]): SensorOrientation[] {
  const fits = fitSensors(events);
  const sites = new Map(events.flat().map(({ site }) => [sensorName(site), site]));
  return [...sites.keys()].sort().map((key) => {
    const { network, station, location, latitude, longitude } = sites.get(key)!;
    const fit = fits.get(key);
    const known = fit && isSettled(fit) ? fit : undefined;
    return {
      network,
      station,
      location,
      azimuth_error_deg: known ? toTenths(known.error.degrees) : null,
      uncertainty_deg: known ? toTenths(Math.sqrt(known.error.variance)) : null,
      events: fit?.events ?? 0,
      mirrored: known?.isMirrored ?? false,
      fault: known
        ? describeFault(known)
        : `unknown: ${fit ? "the events are weak or disagree" : "no clear P wave"}`,
      handedness_known: known?.isMirrored !== undefined,
      vertical_reversed: fit?.isVerticalReversed ?? false,
      directions: fit?.directions ?? 0,
      outliers: fit?.outliers ?? 0,
      latitude,
      longitude,
    };
  });
}

export const isFaulty = (row: SensorOrientation): boolean =>
  row.azimuth_error_deg !== null && row.fault !== "none";

const toTenths = (value: number): number => Math.round(10 * value) / 10 + 0;

const isSettled = ({ error, events, outliers }: SensorFit): boolean =>
  error.variance <= WORST.uncertaintyDeg ** 2 && outliers <= WORST.outliers * events;

function describeFault(fit: SensorFit): string {
  const faults = [describeHorizontals(fit), fit.isVerticalReversed && "vertical reversed"];
  return faults.filter(Boolean).join("; ") || "none";
}

function describeHorizontals({ error, isMirrored }: SensorFit): string | undefined {
  if (isMirrored) {
    const quarters = Math.round(error.degrees / 90);
    return Math.abs(wrapAngle(error.degrees - 90 * quarters)) <= WIRING_DEG
      ? WIRINGS.at(quarters)
      : "turned with a horizontal reversed or swapped";
  }
  const size = Math.abs(error.degrees);
  if (size < Math.max(LEAST_TURN_DEG, FAULT_SIGMAS * Math.sqrt(error.variance))) return undefined;
  if (isMirrored === undefined) {
    return "turned or a horizontal reversed: the directions cannot tell";
  }
  return size > 180 - WIRING_DEG ? "turned or both horizontals reversed" : "turned";
}
