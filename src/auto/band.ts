/** Chooses the band and the fine window by the error that each would leave in the times. */
import { plainStack } from "../align/onset.ts";
import { type AlignedTraces, timingErrors } from "../align/uncertainty.ts";
import { makeCutter, type TimeWindow } from "../align/window.ts";
import { condition } from "../gather/condition.ts";
import { DEFAULTS } from "../measurement/recipe/settings.ts";
import type { Waveform } from "../gather/trace.ts";
import type { Band } from "../signal/butterworth.ts";
import { dominantPeriod } from "../signal/autocorrelation.ts";
import { largestSize, mapSamples, median, quantile, thinned } from "../signal/vectors.ts";
import type { Match } from "./match-trace.ts";
import { between, coarse } from "./records.ts";
import { octavesFor, type Scales } from "./survey.ts";

export interface BandChoice {
  band: Band | null;
  /** Around the onset. */
  window: TimeWindow;
  /** Of the stack in this band, in seconds. */
  period: number;
}

// Values without a stated reason are empirical. `deno task bench:auto` scores a change to one.

/** In Hz: round numbers, mostly half an octave apart. */
// deno-fmt-ignore
const CORNERS = [0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 1, 1.5, 2, 3, 4, 6, 8, 12, 16, 24];
/**
 * The corners lie within the pulse's own spectrum, so that the stated band is the one that was timed.
 * An octave is strong, or faint, down to these shares of the largest one's amplitude.
 */
const SHARES = { strong: 0.5, faint: 0.1 };
/** A corner lies at most this factor beyond the middles of the faint octaves. */
const BEYOND = 2.6;
/** A low corner above the largest octave takes the pulse away, so it must cut the error by this. */
const WORTH_THE_PULSE = 1.25;
/** In periods: an error that reaches the opposite swing. */
const USELESS = 0.25;
/** The high corner over the low. A narrower band rings, and its cycles look alike. */
const LEAST_WIDTH = 3;
/** Of an octave, over its middle, rounded up so that a round corner lies within it. */
const UPPER_EDGE = 1.51;
/** The highest corner over the sampling rate: four fifths of the Nyquist frequency. */
const HIGHEST_CORNER = 0.4;
/** The survey's grid is refined by this, to hold corners above its highest octave. */
const REFINEMENT = 3;
/** In reaches: the record, long before the arrival for the noise and the filter, and the stack. */
const [RECORD, STACK] = [[-7, 4], [-1 / 4, 1]];
/** In reaches: the stack whose spectrum is taken, with the noise before it. */
const SPECTRUM = [-5, 1.5];
/** The window's start and its ends, in periods: from one swing to a few cycles. */
const [LEAD, LENGTHS] = [0.45, [0.55, 0.8, 1.2, 2, 3.2, 5]];
/** Fewer samples would not define a period, or a window before and after the onset. */
const FEWEST_SAMPLES = { period: 8, before: 5, after: 7 };
/** A lower low corner or a shorter window is taken if its error is within this factor of the least. */
const TOLERANCE = 1.1;
/** The same for a higher high corner. */
const HIGH_TOLERANCE = 1.03;
/** The noise of the trace at this quantile counts. The few noisiest would lengthen every window. */
const NOISY = 0.85;
/** Enough for a median error, and few enough to try every band. */
const MOST_TRACES = 24;

interface Trial {
  band: Band | null;
  period: number;
  windows: { window: TimeWindow; noise: number; unlike: number }[];
}

/** `onset` is a first guess. A band that a person has set is kept. */
export function chooseBand(
  matches: readonly Match[],
  onset: number,
  { delta: coarsest, reach, band: given }: Scales,
  finest: number,
): BandChoice {
  const forGiven = HIGHEST_CORNER / (given?.high ?? given?.low ?? 0);
  const delta = Math.max(finest, Math.min(coarsest / REFINEMENT, forGiven));
  const some = thinned(matches.toSorted((a, b) => a.significance - b.significance), MOST_TRACES);
  const inSeconds = ([from, to]: number[]): TimeWindow => [from * reach, to * reach];
  const records = some.map((match) => coarse(match, inSeconds(RECORD), delta));
  const room = median(records.map(({ samples, begin }) => begin + samples.length * delta)) -
    reach / 2 - onset;
  const aligned = (band: Band | null): AlignedTraces[] =>
    some.map(({ lag, polarity }, i) => (
      { waveform: condition(records[i], delta, band), pick: lag + onset, polarity }
    ));
  const tryBand = (band: Band | null): Trial => {
    const traces = aligned(band);
    const stack = plainStack(traces, inSeconds(STACK));
    const dominant = Math.min(2 * reach, dominantPeriod(stack.samples) * delta);
    const period = Math.max(FEWEST_SAMPLES.period * delta, dominant);
    // An emergent arrival's largest swing comes late, and the window must hold it.
    const early = mapSamples(between(stack, 0, period), Math.abs);
    const shortest = early.indexOf(largestSize(early)) * delta + period / 4;
    let unlike = 0;
    const windows = LENGTHS.filter((length, n) => n === 0 || length * period < room).map(
      (length) => {
        const window = [
          -Math.max(LEAD * period, FEWEST_SAMPLES.before * delta),
          Math.max(length * period, shortest, FEWEST_SAMPLES.after * delta),
        ] as const;
        const errors = timingErrors(traces, makeCutter(window, delta, DEFAULTS.taper, false));
        // More coda makes no time truer, however well it correlates.
        unlike = Math.max(unlike, median(errors.map((error) => error.unlike)));
        // Noise as large as the pulse does more harm than its first-order effect: pairs skip cycles.
        const noise = quantile(errors.map((error) => error.noise * (1 + error.noiseShare)), NOISY);
        return { window, noise, unlike };
      },
    );
    return { band, period: dominant, windows };
  };

  const { band, period, windows } = given === undefined
    ? bandOfPulse(
      tryBand,
      octavesOf(plainStack(aligned(null), inSeconds(SPECTRUM))),
      HIGHEST_CORNER / delta,
    )
    : tryBand(given);
  return {
    band,
    period,
    window: windows[firstNearLeast(windows.map(totalError), TOLERANCE)].window,
  };
}

/** For each share, the middles of the lowest and the highest octave that reach it, in Hz. */
type Spectrum = Record<keyof typeof SHARES, [number, number]> & { largest: number };

/** A stack's peak in one octave after its onset, and the peak that its noise would reach. */
interface Octave {
  middle: number;
  peak: number;
  noise: number;
}

/** Of a stack whose onset is at zero. */
function octavesOf(stack: Waveform): Octave[] {
  return octavesFor(stack.delta).map((middle) => {
    const high = Math.min(middle * Math.SQRT2, HIGHEST_CORNER / stack.delta);
    const filtered = condition(stack, stack.delta, { low: high / 2, high, order: 2, passes: 1 });
    // Noise peaks at about three times its median size.
    const noise = 3 * median(mapSamples(between(filtered, -Infinity, 0), Math.abs));
    return { middle, peak: largestSize(between(filtered, 0, Infinity)), noise };
  });
}

const sizeOf = ({ peak, noise }: Octave): number => Math.max(0, peak - noise);

/** Only octaves in one run with the `main` one are the pulse's. */
function spectrumAround(main: Octave, octaves: Octave[]): Spectrum {
  const sizes = octaves.map(sizeOf);
  const run = (share: number): [number, number] => {
    let [first, last] = [octaves.indexOf(main), octaves.indexOf(main)];
    while (sizes[first - 1] > share * sizeOf(main)) first--;
    while (sizes[last + 1] > share * sizeOf(main)) last++;
    return [octaves[first].middle, octaves[last].middle];
  };
  return { strong: run(SHARES.strong), faint: run(SHARES.faint), largest: main.middle };
}

/**
 * The pulse is in the largest octave, unless that is a swell of the microseism. The band around it
 * is then useless, and the octave that stands highest above its noise is tried too.
 */
function bandOfPulse(tryBand: (band: Band) => Trial, octaves: Octave[], highest: number): Trial {
  const around = (main: Octave): Trial =>
    searchBands(tryBand, spectrumAround(main, octaves), highest);
  const inPeriods = (trial: Trial): number => leastError(trial) / trial.period;
  const largest = octaves.reduce((a, b) => sizeOf(b) > sizeOf(a) ? b : a);
  const clearest = octaves.reduce((a, b) => b.peak / b.noise > a.peak / a.noise ? b : a);
  const first = around(largest);
  if (clearest === largest || inPeriods(first) <= USELESS) return first;
  const second = around(clearest);
  return inPeriods(second) < inPeriods(first) ? second : first;
}

/** The low corner first, then the high one. `highest` is in Hz. */
function searchBands(tryBand: (band: Band) => Trial, pulse: Spectrum, highest: number): Trial {
  const tryCorners = (low: number, high: number): Trial =>
    tryBand({ low, high, order: 2, passes: 1 });
  const upTo = (limit: number): number => CORNERS.findLast((f) => f <= limit) ?? CORNERS[0];
  const usualHigh = upTo(Math.min(BEYOND * pulse.faint[1], highest));
  const highestLow = upTo(Math.min(UPPER_EDGE * pulse.strong[1], usualHigh / LEAST_WIDTH));
  const lows = CORNERS.filter((f) =>
    f >= Math.min(pulse.faint[0] / BEYOND, highestLow) && f <= highestLow
  );
  const trialsByLow = lows.map((low) => tryCorners(low, usualHigh));
  const whole = trialsByLow.filter((_, i) => i === 0 || lows[i] < pulse.largest);
  const [kept, any] = [whole, trialsByLow].map((trials) => widest(trials, TOLERANCE));
  const first = leastError(any) * WORTH_THE_PULSE < leastError(kept) ? any : kept;
  const low = first.band!.low!;
  const others = CORNERS.filter((f) =>
    f >= Math.max(pulse.strong[1], LEAST_WIDTH * low) && f <= usualHigh
  ).reverse();
  if (others.length === 0) return first;
  const trials = others.map((high) => high === usualHigh ? first : tryCorners(low, high));
  return widest(trials, HIGH_TOLERANCE);
}

function totalError({ noise, unlike }: Trial["windows"][number]): number {
  return Math.hypot(noise, unlike);
}

const leastError = ({ windows }: Trial): number => Math.min(...windows.map(totalError));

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
