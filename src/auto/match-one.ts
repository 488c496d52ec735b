/** One whitened trace against the template: where it fits best, and how sure that is. */
import type { Polarity } from "../align/iccs.ts";
import type { Waveform } from "../gather/trace.ts";
import { dotsAt, run } from "../signal/dots.ts";
import { dot, sum } from "../signal/vectors.ts";
import { autocorrelation } from "../signal/whiten.ts";
import type { Candidate } from "./records.ts";
import type { Scales } from "./survey.ts";

export interface Match extends Candidate {
  /** Seconds from T0 to the template's zero. */
  lag: number;
  polarity: Polarity;
  /** Correlation with the template, over all of its length. */
  coefficient: number;
  /** The match's height, in standard deviations of what the rest of the trace gives. */
  significance: number;
  /** The logarithm of the odds against the next best cycle or polarity. */
  margin: number;
}

export interface Whitened extends Candidate {
  record: Waveform;
  /** The polarity that a person has fixed. */
  fixed?: Polarity;
}

/** Of the whitening filter. */
export const TAPS = 20;
/** Matches are sought this many reaches out, or a later swing would stand in for an arrival beyond. */
const LOOKOUT = 2.5;
/** The logarithm of the odds against a reversed station. */
const REVERSAL_ODDS = 2.5;
/** The same against an arrival out of reach. */
const DISTANCE_ODDS = 5;
/** A strong but unlike arrival is judged by the noise before it, at this many times its variance. */
const NOISE_DOUBT = 2;

/** With `signed`, the template's sign is the majority's, and reversal needs evidence. */
export function matchOne(
  { record, fixed }: Whitened,
  template: Waveform,
  { reach, period }: Scales,
  signed: boolean,
): Omit<Match, keyof Candidate> {
  const { samples, delta } = record;
  const lags = Math.round((signed ? LOOKOUT : 1) * reach / delta);
  const first = Math.round((template.begin - record.begin) / delta) - lags;
  const heights = dotsAt(samples, template.samples, run(first, 2 * lags + 1));
  const peaks = peaksOf(heights).filter(({ height }) => !signed || !fixed || fixed * height > 0);
  if (peaks.length === 0) {
    return { lag: 0, polarity: fixed ?? 1, coefficient: 0, significance: 0, margin: 0 };
  }

  const highest = peaks.reduce((a, b) => Math.abs(b.height) > Math.abs(a.height) ? b : a);
  const at = first + Math.round(highest.place);
  const stretch = samples.subarray(Math.max(0, at), at + template.samples.length);
  const { variance, noise } = signed
    ? chanceOf(samples, template.samples, at, Math.round(reach / delta / 2))
    : { variance: 1, noise: 1 };
  const [best, ...others] = peaks.map((peak) => ({
    ...peak,
    odds: peak.height ** 2 / (2 * variance) - (signed && peak.height < 0 ? REVERSAL_ODDS : 0) -
      (Math.abs(peak.place - lags) * delta > reach ? DISTANCE_ODDS : 0),
  })).sort((a, b) => b.odds - a.odds);
  const next = others.find(({ place, height }) =>
    height * best.height < 0 || Math.abs(place - best.place) * delta > period / 5
  );
  return {
    lag: (best.place - lags) * delta,
    polarity: best.height < 0 ? -1 : 1,
    coefficient: Math.min(1, Math.abs(best.height) / Math.sqrt(dot(stretch, stretch)) || 0),
    significance: Math.abs(best.height) / Math.sqrt(Math.min(variance, NOISE_DOUBT * noise)),
    margin: best.odds - (next?.odds ?? 0),
  };
}

/** The highs and lows, located between samples by a parabola. */
function peaksOf(values: Float32Array): { place: number; height: number }[] {
  const peaks = [];
  for (let i = 1; i < values.length - 1; i++) {
    const [before, value, after] = [values[i - 1], values[i], values[i + 1]];
    if (value * (value - before) <= 0 || value * (value - after) < 0) continue;
    const shift = (after - before) / (2 * (2 * value - before - after));
    peaks.push({ place: i + shift, height: value + shift * (after - before) / 4 });
  }
  return peaks;
}

const templateCorrelations = new WeakMap<Float32Array, Float64Array>();

/**
 * The variance of the match's height: from the trace up to the template's end, less the template, and
 * from the noise alone, which ends `quiet` samples into the template.
 */
function chanceOf(
  samples: Float32Array,
  template: Float32Array,
  at: number,
  quiet: number,
): { variance: number; noise: number } {
  const [height] = dotsAt(samples, template, [at]);
  const rest = samples.slice(0, at + template.length);
  for (let i = Math.max(0, at); i < rest.length; i++) rest[i] -= height * template[i - at];
  if (!templateCorrelations.has(template)) {
    templateCorrelations.set(template, autocorrelation(template, TAPS));
  }
  const shape = templateCorrelations.get(template)!;
  const varianceIn = (values: Float32Array): number => {
    // Bartlett's weights keep the sum positive.
    const terms = autocorrelation(values, TAPS).map((value, lag) =>
      value * shape[lag] * (lag === 0 ? 1 : 2 * (1 - lag / (TAPS + 1)))
    );
    return Math.max(sum(terms) / Math.max(1, values.length - TAPS), 1e-12 * height ** 2);
  };
  const noise = at + quiet > 5 * TAPS ? varianceIn(samples.subarray(0, at + quiet)) : Infinity;
  return { variance: varianceIn(rest), noise };
}
