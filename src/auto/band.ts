/**
 * Chooses the band and the fine window by the error that each would leave in the times. Every step
 * is continuous in the data, so a small change of the data makes only a small change of the choice.
 */
import {
  BAND_TRACES,
  CORNER_MARGIN,
  FEWEST_SAMPLES,
  HIGHEST_CORNER,
  LEAST_ERROR,
  LEAST_WIDTH,
  LONGEST_WINDOW,
  NOISE_PEAK,
  NOISY_QUANTILES,
  OWN_BAND,
  RECORD_REACHES,
  REFINEMENT,
  SPECTRUM_SHARES,
  STACKS,
  TOLERANCES,
  WINDOW_PERIODS,
  WINDOW_POWER,
} from "./parameters.ts";
import { plainStack } from "../align/onset.ts";
import { type AlignedTraces, timingErrors } from "../align/uncertainty.ts";
import { makeCutter, type TimeWindow } from "../align/window.ts";
import { condition } from "../gather/condition.ts";
import type { Waveform } from "../gather/trace.ts";
import { bandInWords, DEFAULTS, FILTER_SHAPE } from "../measurement/recipe/settings.ts";
import { dominantPeriod } from "../signal/autocorrelation.ts";
import type { Band } from "../signal/butterworth.ts";
import { largestSize, mapSamples, mean, median, sum, thinned } from "../signal/vectors.ts";
import type { Match } from "./match-trace.ts";
import { between, coarse } from "./records.ts";
import { inSeconds, octaveBand, octavesFor, type Scales } from "./survey.ts";

export interface BandChoice {
  band: Band | null;
  why: string;
  /** Around the onset. */
  window: TimeWindow;
  /** Of the stack in this band, in seconds. */
  period: number;
}

/** The errors of the times in one band, in seconds. */
interface Trial {
  band: Band | null;
  period: number;
  lead: number;
  windows: { end: number; noise: number; scatter: number }[];
}

/** `onset` is a first guess. A band that is `given` is kept, and the study's `usual` one if it serves. */
export function chooseBand(
  matches: readonly Match[],
  onset: number,
  scales: Scales,
  finest: number,
  { given, usual }: { given?: Band | null; usual?: Band },
): BandChoice {
  const wanted = given ?? usual;
  const forWanted = HIGHEST_CORNER / (wanted?.high ?? wanted?.low ?? 0);
  const delta = Math.max(finest, Math.min(scales.delta / REFINEMENT, forWanted));
  // A narrow filter rings for about this long.
  const ringing = given?.low && given.high ? 2 / (given.high - given.low) : 0;
  const reach = Math.max(scales.reach, ringing);
  const some = thinned(matches.toSorted((a, b) => a.significance - b.significance), BAND_TRACES);
  const records = some.map((match) => coarse(match, inSeconds(RECORD_REACHES, reach), delta));
  const ends = records.map(({ samples, begin }) => begin + samples.length * delta);
  const aligned = (band: Band | null): AlignedTraces[] =>
    some.map(({ lag, polarity }, i) => (
      { waveform: condition(records[i], delta, band), pick: lag + onset, polarity }
    ));
  const tryBand = (band: Band | null): Trial => ({
    band,
    ...tryWindows(aligned(band), reach, median(ends) - reach / 2 - onset),
  });

  if (given !== undefined) return withWindow(tryBand(given), "as given");
  const inUsual = usual && usual.high! * delta <= HIGHEST_CORNER + Number.EPSILON
    ? tryBand(usual)
    : undefined;
  const usualError = inUsual ? leastError(inUsual) : Infinity;
  if (inUsual && usualError <= OWN_BAND.error * inUsual.period) {
    return withWindow(inUsual, STUDY_BAND);
  }
  const octaves = pulseOctaves(plainStack(aligned(null), inSeconds(STACKS.spectrum, reach)));
  const own = tryBand(searchBands(tryBand, octaves, HIGHEST_CORNER / delta));
  if (!usual) return withWindow(own, "the widest band in which noise adds little to the error");
  const factor = usualError / leastError(own);
  if (inUsual && factor <= OWN_BAND.factor) return withWindow(inUsual, STUDY_BAND);
  const cause = inUsual
    ? `would make the times ${+factor.toPrecision(2)} times as uncertain`
    : "is beyond the records' sampling";
  return withWindow(own, `the study's band, ${bandInWords(usual.low, usual.high)}, ${cause}`);
}

const STUDY_BAND = "the study's band for this phase";

function withWindow({ band, period, lead, windows }: Trial, why: string): BandChoice {
  const end = firstNearLeast(
    windows.map(({ end }) => end),
    windows.map(totalError),
    TOLERANCES.window,
  );
  return { band, why, period, window: [-lead, end] };
}

/** `room` is how many seconds of record follow the onset. */
function tryWindows(traces: AlignedTraces[], reach: number, room: number): Omit<Trial, "band"> {
  const stack = plainStack(traces, inSeconds(STACKS.period, reach));
  const { delta } = stack;
  const dominant = Math.min(2 * reach, dominantPeriod(stack.samples) * delta);
  const period = Math.max(FEWEST_SAMPLES.period * delta, dominant);
  // An emergent arrival's largest swing comes late, and the window must hold it.
  const early = mapSamples(between(stack, 0, period), Math.abs);
  const shortest = Math.max(
    early.indexOf(largestSize(early)) * delta + period / 4,
    FEWEST_SAMPLES.after * delta,
  );
  const longest = Math.min(room, Math.max(LONGEST_WINDOW.periods * period, LONGEST_WINDOW.seconds));
  const lead = Math.max(WINDOW_PERIODS.lead * period, FEWEST_SAMPLES.before * delta);
  const ends = WINDOW_PERIODS.ends.map((periods, n) =>
    Math.max(shortest, Math.min(periods * period, n > 0 ? longest : Infinity))
  );
  let scatter = LEAST_ERROR * period;
  const windows = [...new Set(ends)].map((end) => {
    const errors = timingErrors(traces, makeCutter([-lead, end], delta, DEFAULTS.taper, false));
    const scattered = errors.map(({ repeat, noise }) =>
      Math.sqrt(Math.max(0, repeat ** 2 - noise ** 2))
    );
    // More coda makes no time truer, however well it correlates.
    scatter = Math.max(scatter, meanBetween(scattered, [1 / 4, 3 / 4]));
    // Noise as large as the pulse does more harm than its first-order effect: pairs skip cycles.
    const noise = meanBetween(
      errors.map(({ noise, noiseShare }) => noise * (1 + noiseShare)),
      NOISY_QUANTILES,
    );
    return { end, noise, scatter };
  });
  return { period: dominant, lead, windows };
}

/** The mean of the values between two quantiles. */
function meanBetween(values: number[], [from, to]: readonly number[]): number {
  const { length } = values;
  const parts = values.toSorted((a, b) => a - b).map((value, i) => {
    const share = Math.min(i + 1, to * length) - Math.max(i, from * length);
    return share > 0 ? share * value : 0;
  });
  return sum(parts) / ((to - from) * length);
}

/** By how much a stack's peak in one octave exceeds the peak of its noise. */
interface Octave {
  middle: number;
  size: number;
}

/** Of a stack whose onset is at zero. */
function pulseOctaves(stack: Waveform): Octave[] {
  return octavesFor(stack.delta).map((middle) => {
    const filtered = condition(stack, stack.delta, octaveBand(middle, stack.delta));
    const noise = NOISE_PEAK * median(mapSamples(between(filtered, -Infinity, 0), Math.abs)) || 0;
    const size = largestSize(between(filtered, 0, Infinity)) - noise;
    return { middle, size: Math.max(Number.EPSILON, size) };
  });
}

/** The frequency under which this share of the pulse lies. */
function frequencyAt(octaves: Octave[], share: number): number {
  let left = share * sum(octaves.map(({ size }) => size));
  const { middle, size } = octaves.find(({ size }) => (left -= size) <= 0)!;
  return middle * 2 ** (1 / 2 + left / size);
}

function halfOctaves(from: number, to: number): number[] {
  const steps = Math.abs(2 * Math.log2(to / from));
  return Array.from(
    { length: Math.ceil(steps) + 1 },
    (_, k) => from * (to / from) ** (Math.min(1, k / steps) || 0),
  );
}

/** The low corner first, then the high one. Both lie within the pulse's spectrum. `highest` is in Hz. */
function searchBands(tryBand: (band: Band) => Trial, octaves: Octave[], highest: number): Band {
  const [start, middle, strong, end] = Object.values(SPECTRUM_SHARES).map((share) =>
    frequencyAt(octaves, share)
  );
  const top = Math.min(CORNER_MARGIN * end, highest);
  const highestLow = Math.min(strong, top / LEAST_WIDTH);
  const lows = halfOctaves(Math.min(highestLow, start / CORNER_MARGIN), highestLow);
  const low = widest(
    lows,
    lows.map((low) => tryBand({ low, high: top, ...FILTER_SHAPE })),
    TOLERANCES.low,
  );
  const highs = halfOctaves(top, Math.min(top, Math.max(middle, LEAST_WIDTH * low)));
  const high = widest(
    highs,
    highs.map((high) => tryBand({ low, high, ...FILTER_SHAPE })),
    TOLERANCES.high,
  );
  return { low: +low.toPrecision(2), high: +high.toPrecision(2), ...FILTER_SHAPE };
}

const totalError = ({ noise, scatter }: Trial["windows"][number]): number =>
  Math.hypot(noise, scatter);
const leastError = ({ windows }: Trial): number => Math.min(...windows.map(totalError));

/**
 * The first of the `values` whose error is near the least. No one limit of "near" is right, so this
 * is the geometric mean of what all limits from 0 to `tolerance` would choose.
 */
function firstNearLeast(values: number[], errors: number[], tolerance: number): number {
  const least = Math.min(...errors);
  let [chosen, best] = [values[0], Infinity];
  for (let i = 1; i < values.length; i++) {
    best = Math.min(best, errors[i - 1]);
    chosen *= (values[i] / values[i - 1]) ** (Math.min(1, Math.log(best / least) / tolerance) || 0);
  }
  return chosen;
}

/**
 * The first of the corners whose noise costs little. Unlike waveforms are no reason to filter: a
 * narrower band would make them agree better, but on another time.
 */
function widest(corners: number[], trials: Trial[], tolerance: number): number {
  const weighted = ({ windows }: Trial, name: "noise" | "scatter"): number => {
    const weights = windows.map((window) => totalError(window) ** WINDOW_POWER);
    return sum(windows.map((window, i) => window[name] * weights[i])) / sum(weights);
  };
  const scatter = Math.exp(mean(trials.map((trial) => Math.log(weighted(trial, "scatter")))));
  return firstNearLeast(
    corners,
    trials.map((trial) => Math.hypot(weighted(trial, "noise"), scatter)),
    tolerance,
  );
}
