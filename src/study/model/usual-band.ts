/** The one band in which a study's second pass times a phase, so that its times can be compared. */
import { FILTER_SHAPE } from "../../measurement/recipe/settings.ts";
import type { Band } from "../../signal/butterworth.ts";
import { median } from "../../signal/vectors.ts";

/** Round numbers in each decade, half an octave apart. One more event then seldom changes the band. */
const ROUND = [1, 1.5, 2, 3, 5, 7, 10];
/** Fewer events do not show what is usual. */
const FEWEST_EVENTS = 3;

function roundCorner(hz: number): number {
  const decade = 10 ** Math.floor(Math.log10(hz));
  const misfit = (round: number): number => Math.abs(Math.log(round * decade / hz));
  return +(decade * ROUND.reduce((a, b) => misfit(b) < misfit(a) ? b : a)).toPrecision(2);
}

/** From the corners that the events chose for themselves. */
export function usualBand(chosen: readonly (readonly [number, number])[]): Band | undefined {
  if (chosen.length < FEWEST_EVENTS) return undefined;
  const [low, high] = [0, 1].map((side) => roundCorner(median(chosen.map((band) => band[side]))));
  // No event's high corner is beyond its sampling, and rounding must not put it there.
  return {
    low,
    high: Math.min(high, Math.max(...chosen.map(([, high]) => high))),
    ...FILTER_SHAPE,
  };
}
