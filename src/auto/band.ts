/** Chooses the band and the fine window by the error that each would leave in the times. */
import { plainStack } from "../align/onset.ts";
import { type Aligned, timingErrors } from "../align/uncertainty.ts";
import { cutterFor, type Taper, type TimeWindow } from "../align/window.ts";
import { condition } from "../gather/condition.ts";
import type { Band } from "../signal/butterworth.ts";
import { dominantPeriod } from "../signal/period.ts";
import { median, quantile, rms, thinned } from "../signal/vectors.ts";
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
const TAPER: Taper = { type: "hanning", width: 0.1 };

interface Trial {
  band: Band | null;
  period: number;
  traces: Aligned[];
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
    const shortest = early.indexOf(quantile(early, 1)) * delta + period / 4;
    let unlike = 0;
    const windows = LENGTHS.filter((length, n) => n === 0 || length * period < room).map(
      (length) => {
        const window = [
          -Math.max(0.45 * period, 5 * delta),
          Math.max(length * period, shortest, 7 * delta),
        ] as const;
        const errors = timingErrors(traces, cutterFor(window, delta, TAPER, false));
        // More coda makes no time truer, however well it correlates.
        unlike = Math.max(unlike, median(errors.map((error) => error.unlike)));
        // Noise as large as the pulse does more harm than its first-order effect: pairs skip cycles.
        const noise = rms(errors.map((error) => error.noise * (1 + error.noiseShare)));
        return { window, noise, unlike };
      },
    );
    return { band, period, traces, windows };
  };

  const bandOf = (low: number, high: number): Band => ({ low, high, order: 2, passes: 1 });
  const highs = CORNERS.filter((f) => f >= 0.6 * top && f <= 4 * top && f <= 0.4 / delta);
  const usualHigh = highs.findLast((f) => f <= 2 * top) ?? highs[0] ?? 0.4 / delta;
  const lows = CORNERS.filter((f) => f >= top / 100 && f <= top && f <= usualHigh / 2);
  let trial = given === undefined
    ? widest(lows.map((low) => tryBand(bandOf(low, usualHigh))))
    : tryBand(given);
  if (given === undefined) {
    const low = trial.band!.low!;
    const others = highs.filter((high) => high >= 2 * low).reverse();
    if (others.length > 0) {
      trial = widest(
        others.map((high) => high === usualHigh ? trial : tryBand(bandOf(low, high))),
        1.03,
      );
    }
  }

  const errors = trial.windows.map(({ noise, unlike }) => Math.hypot(noise, unlike));
  const n = Math.max(0, errors.findIndex((error) => error <= TOLERANCE * Math.min(...errors)));
  return {
    band: trial.band,
    period: trial.period,
    window: trial.windows[n].window,
  };
}

/**
 * The first of the trials whose noise costs little. Unlike waveforms are no reason to filter: a
 * narrower band would make them agree better, but on another time.
 */
function widest(trials: Trial[], tolerance = TOLERANCE): Trial {
  const total = ({ noise, unlike }: Trial["windows"][number]): number => Math.hypot(noise, unlike);
  const bests = trials.map(({ windows }) => windows.reduce((a, b) => total(b) < total(a) ? b : a));
  const unlike = median(bests.map((best) => best.unlike));
  const errors = bests.map(({ noise }) => Math.hypot(noise, unlike));
  return trials[Math.max(0, errors.findIndex((error) => error <= tolerance * Math.min(...errors)))];
}
