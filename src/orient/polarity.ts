/** A reversed vertical would pass for a turn of 180°, so each is compared with its neighbours'. */
import { greatCircle, type Place } from "../earth/distance.ts";
import { dot, median, unit } from "../signal/vectors.ts";
import { type Bearing, EARLY_S, filterTo } from "./bearing.ts";
import { between, DELTA, type Motion } from "./motion.ts";

/** An odd number, so that one reversed neighbour is outvoted. */
const NEIGHBOURS = 5;
const FEWEST_NEIGHBOURS = 2;
/** Neighbours' residuals differ by less than this, in seconds. */
const LARGEST_LAG_S = 1.5;
const WINDOW_END_S = 10;
/** Waveforms that correlate less well than this are not compared. */
const LEAST_CORRELATION = 0.6;
/** By this much the peak of one sign must beat that of the other. */
const LEAST_MARGIN = 0.08;

export interface Vertical {
  site: Place;
  /** Unlike instruments differ in phase, so only those of one channel code are compared. */
  channel: string;
  motion: Motion;
  bearings: readonly Bearing[];
}

/** For each: 1 if it moves with its neighbours, -1 if against them, and 0 if that is not clear. */
export function comparePolarities(verticals: readonly Vertical[]): number[] {
  if (verticals.length === 0) return [];
  // The widest band that most sensors saw, since a narrow one hides the sign.
  const band = {
    low: median(verticals.map(({ bearings }) => bearings[0].band.low)),
    high: median(verticals.map(({ bearings }) => bearings.at(-1)!.band.high)),
  };
  const pulses = verticals.map(({ motion }) =>
    unit(between(motion, filterTo(band, motion.up), -EARLY_S, WINDOW_END_S))
  );
  return verticals.map(({ site, channel }, i) => {
    const margins = verticals
      .flatMap((other, j) =>
        j === i || other.channel !== channel
          ? []
          : [{ j, distance: greatCircle(site, other.site).distanceDeg }]
      )
      .sort((a, b) => a.distance - b.distance).slice(0, NEIGHBOURS)
      .flatMap(({ j }) => marginOf(pulses[i], pulses[j]) ?? []);
    if (margins.length < FEWEST_NEIGHBOURS) return 0;
    const margin = median(margins);
    return Math.abs(margin) < LEAST_MARGIN ? 0 : Math.sign(margin);
  });
}

/** The highest correlation less the size of the lowest. */
function marginOf(a: Float32Array, b: Float32Array): number | undefined {
  let [highest, lowest] = [0, 0];
  for (let lag = 0; lag <= LARGEST_LAG_S / DELTA; lag++) {
    const both = [
      dot(a.subarray(lag), b.subarray(0, b.length - lag)),
      dot(b.subarray(lag), a.subarray(0, a.length - lag)),
    ];
    [highest, lowest] = [Math.max(highest, ...both), Math.min(lowest, ...both)];
  }
  return Math.max(highest, -lowest) >= LEAST_CORRELATION ? highest + lowest : undefined;
}
