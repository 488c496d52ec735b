/** Tells when two entries of a catalogue are likely to be one earthquake. */
import { greatCircle, type Place } from "./distance.ts";

/** `time` is the origin's, in milliseconds. */
type Source = Place & { time: number };

/** Two catalogues' origins of one large earthquake are seldom further apart than this. */
export const ONE_QUAKE = { seconds: 10, degrees: 1 };

export function mayBeOneQuake(a: Source, b: Source): boolean {
  return Math.abs(a.time - b.time) <= 1000 * ONE_QUAKE.seconds &&
    greatCircle(a, b).distanceDeg <= ONE_QUAKE.degrees;
}
