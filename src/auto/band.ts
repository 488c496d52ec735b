/** Chooses the band and the fine window by the error that each would leave in the times. */
import { plainStack } from "../align/onset.ts";
import { timingErrors } from "../align/uncertainty.ts";
import { cutterFor, type TimeWindow } from "../align/window.ts";
import { condition } from "../gather/condition.ts";
import { DEFAULTS } from "../measurement/recipe/settings.ts";
import type { Band } from "../signal/butterworth.ts";
import { dominantPeriod } from "../signal/period.ts";
import { largestSize, median, rms, thinned } from "../signal/vectors.ts";
import type { Match } from "./match-one.ts";
import { between, coarse } from "./records.ts";
import type { Scales } from "./survey.ts";

export interface Choice {
  band: Band | null;
  /** Around the onset. */
  window: TimeWindow;
  /** Of the stack in this band, in seconds. */
  period: number;
}

/** In Hz. */
const CORNERS = [
  0.01,
  0.02,
  0.05,
  0.1,
  0.15,
  0.2,
  0.3,
  0.4,
  0.5,
  0.7,
  1,
  1.5,
  2,
  3,
  4,
  6,
  8,
  12,
  16,
  24,
];
/** Window ends, in periods. */
const LENGTHS = [0.55, 0.8, 1.2, 2, 3.2, 5];
/** A wider band or a shorter window is taken if its error is within this factor of the least. */
const TOLERANCE = 1.1;
const MOST_TRACES = 24;

interface Trial {
  band: Band | null;
  period: number;
  windows: { window: TimeWindow; noise: number; unlike: number }[];
}

/** `onset` is a first guess. `given` is a band that a person has set. */
export function chooseBand(
  matches: readonly Match[],
  onset: number,
  { top, delta: coarsest, reach }: Scales,
  finest: number,
  given?: Band | null,
): Choice {
  const delta = Math.max(finest, Math.min(coarsest / 3, 0.4 / (given?.high ?? given?.low ?? 0)));
  const some = thinned(matches.toSorted((a, b) => a.significance - b.significance), MOST_TRACES);
  const records = some.map((match) => coarse(match, [-7 * reach, 4 * reach], delta));
  const room = median(records.map(({ samples, begin }) => begin + samples.length * delta)) -
    reach / 2 - onset;
  const tryBand = (band: Band | null): Trial => {
    const traces = some.map(({ lag, polarity }, i) => (
      { waveform: condition(records[i], delta, band), pick: lag + onset, polarity }
    ));
    const stack = plainStack(traces, [-reach / 4, reach]);
    const period = Math.min(2 * reach, Math.max(8 * delta, dominantPeriod(stack.samples) * delta));
    // An emergent arrival's largest swing comes late, and the window must hold it.
    const early = between(stack, 0, period).map(Math.abs);
    const shortest = early.indexOf(largestSize(early)) * delta + period / 4;
    let unlike = 0;
    const windows = LENGTHS.filter((length, n) => n === 0 || length * period < room).map(
      (length) => {
        const window = [
          -Math.max(0.45 * period, 5 * delta),
          Math.max(length * period, shortest, 7 * delta),
        ] as const;
        const errors = timingErrors(traces, cutterFor(window, delta, DEFAULTS.taper, false));
        // More coda makes no time truer, however well it correlates.
        unlike = Math.max(unlike, median(errors.map((error) => error.unlike)));
        // Noise as large as the pulse does more harm than its first-order effect: pairs skip cycles.
        const noise = rms(errors.map((error) => error.noise * (1 + error.noiseShare)));
        return { window, noise, unlike };
      },
    );
    return { band, period, windows };
  };

  const { band, period, windows } = given === undefined
    ? searchBands(tryBand, top, 0.4 / delta)
    : tryBand(given);
  return {
    band,
    period,
    window: windows[firstNearLeast(windows.map(totalError), TOLERANCE)].window,
  };
}

/** The low corner first, and then the high one. `top` and `highest` are in Hz. */
function searchBands(tryBand: (band: Band) => Trial, top: number, highest: number): Trial {
  const tryCorners = (low: number, high: number): Trial =>
    tryBand({ low, high, order: 2, passes: 1 });
  const highs = CORNERS.filter((f) => f >= 0.6 * top && f <= 4 * top && f <= highest);
  const usualHigh = highs.findLast((f) => f <= 2 * top) ?? highs[0] ?? highest;
  const lows = CORNERS.filter((f) => f >= top / 100 && f <= top && f <= usualHigh / 2);
  const first = widest(lows.map((low) => tryCorners(low, usualHigh)), TOLERANCE);
  const low = first.band!.low!;
  const others = highs.filter((high) => high >= 2 * low).reverse();
  if (others.length === 0) return first;
  return widest(others.map((high) => high === usualHigh ? first : tryCorners(low, high)), 1.03);
}

function totalError({ noise, unlike }: Trial["windows"][number]): number {
  return Math.hypot(noise, unlike);
}

/** The index of the first error that is within `tolerance` times the least. */
function firstNearLeast(errors: number[], tolerance: number): number {
  const limit = tolerance * Math.min(...errors);
  return Math.max(0, errors.findIndex((error) => error <= limit));
}

/**
 * The first of the trials whose noise costs little. Unlike waveforms are no reason to filter: a
 * narrower band would make them agree better, but on another time.
 */
function widest(trials: Trial[], tolerance: number): Trial {
  const bests = trials.map(({ windows }) =>
    windows.reduce((a, b) => totalError(b) < totalError(a) ? b : a)
  );
  const unlike = median(bests.map((best) => best.unlike));
  return trials[firstNearLeast(bests.map(({ noise }) => Math.hypot(noise, unlike)), tolerance)];
}
