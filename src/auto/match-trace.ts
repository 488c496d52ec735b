/** One whitened trace against the template: where it fits best, and how sure that is. */
import {
  FEWEST_OF_NOISE,
  MOST_CYCLES,
  NOISE_DOUBT,
  NOISE_PARTS,
  SEARCHED_REACHES,
  SITE_EFFECT,
  TAPS,
} from "./parameters.ts";
import type { Polarity } from "../align/iccs.ts";
import type { Waveform } from "../gather/trace.ts";
import { dotsFrom } from "../signal/dots.ts";
import { dot, median } from "../signal/vectors.ts";
import { autocorrelation } from "../signal/autocorrelation.ts";
import { chooseCycle, type ChosenCycle, type Cycle, USUAL_PRIOR } from "./cycle.ts";
import type { Candidate } from "./records.ts";
import type { Scales } from "./survey.ts";

export interface Match extends Candidate, ChosenCycle {
  /** The likeliest places, of which this is one. */
  cycles: Cycle[];
  /** The polarity that a person has fixed. */
  fixed?: Polarity;
}

export interface WhitenedRecord extends Candidate {
  record: Waveform;
  /** What the record was multiplied by. */
  scale: number;
  fixed?: Polarity;
}

/** With `signed`, the template's sign is the majority's, and reversal needs evidence. */
export function matchOne(
  { record, scale, fixed }: WhitenedRecord,
  template: Waveform,
  { reach }: Scales,
  signed: boolean,
): Omit<Match, keyof Candidate> {
  const { samples, delta } = record;
  const lags = Math.round((signed ? SEARCHED_REACHES : 1) * reach / delta);
  const first = Math.round((template.begin - record.begin) / delta) - lags;
  const heights = dotsFrom(samples, template.samples, first, 2 * lags + 1);
  const peaks = highestPeaks(heights, signed ? MOST_CYCLES : 1, signed ? fixed : undefined);

  const { place = lags, height: highest = 0 } = peaks[0] ?? {};
  const at = first + Math.round(place);
  const stretch = samples.subarray(Math.max(0, at), at + template.samples.length);
  const size = Math.sqrt(dot(stretch, stretch));
  const { variance, noise, misfit } = signed
    ? chanceOf(samples, template.samples, at, Math.round(reach / delta / 2))
    : { variance: 1, noise: 1, misfit: 1 };
  const doubt = Math.max(variance, misfit) + (SITE_EFFECT * highest) ** 2;
  const cycles = peaks.map(({ place, height }): Cycle => ({
    lag: (place - lags) * delta,
    polarity: height < 0 ? -1 : 1,
    coefficient: Math.min(1, Math.abs(height) / size || 0),
    significance: Math.abs(height) / Math.sqrt(Math.min(variance, NOISE_DOUBT * noise)),
    amplitude: Math.abs(height) / scale,
    evidence: height ** 2 / (2 * doubt),
  }));
  return { ...chooseCycle(cycles, { ...USUAL_PRIOR, polarity: fixed ?? 1 }, reach), cycles };
}

interface Peak {
  place: number;
  height: number;
}

/**
 * The tops of the `count` largest swings to either side of zero, or to that of `sign`, largest first.
 * Each is located between samples by a parabola.
 */
function highestPeaks(values: Float32Array, count: number, sign?: Polarity): Peak[] {
  const peaks: Peak[] = [];
  let top = 0;
  for (let i = 1; i <= values.length; i++) {
    if (i < values.length && values[i] * values[top] > 0) {
      if (Math.abs(values[i]) > Math.abs(values[top])) top = i;
      continue;
    }
    // A swing that is cut off at either end has no top.
    if (top > 0 && top < values.length - 1) {
      const before = values[top - 1], value = values[top], after = values[top + 1];
      const shift = (after - before) / (2 * (2 * value - before - after));
      const height = value + shift * (after - before) / 4;
      if (Number.isFinite(shift) && (!sign || sign * height > 0)) {
        let rank = peaks.length;
        while (rank > 0 && Math.abs(peaks[rank - 1].height) < Math.abs(height)) rank--;
        if (rank < count) peaks.splice(rank, 0, { place: top + shift, height });
        if (peaks.length > count) peaks.pop();
      }
    }
    top = i;
  }
  return peaks;
}

const templateCorrelations = new WeakMap<Float32Array, Float64Array>();

/**
 * The variance of the match's height: from the `noise`, which ends `quiet` samples into the template,
 * from the `misfit` that the template leaves after that, and from both.
 */
function chanceOf(
  samples: Float32Array,
  template: Float32Array,
  at: number,
  quiet: number,
): { variance: number; noise: number; misfit: number } {
  const height = dotsFrom(samples, template, at, 1)[0];
  const rest = samples.slice(0, at + template.length);
  for (let i = Math.max(0, at); i < rest.length; i++) rest[i] -= height * template[i - at];
  if (!templateCorrelations.has(template)) {
    templateCorrelations.set(template, autocorrelation(template, TAPS));
  }
  const shape = templateCorrelations.get(template)!;
  const varianceIn = (values: Float32Array): number => {
    // Bartlett's weights keep the sum positive.
    const sums = dotsFrom(values, values, 0, TAPS + 1);
    let total = sums[0] * shape[0];
    for (let lag = 1; lag <= TAPS; lag++) {
      total += sums[lag] * shape[lag] * (2 * (1 - lag / (TAPS + 1)));
    }
    return Math.max(total / Math.max(1, values.length - TAPS), 1e-12 * height ** 2);
  };
  const end = Math.max(0, at + quiet);
  const misfit = varianceIn(rest.subarray(end));
  if (end <= FEWEST_OF_NOISE) return { variance: varianceIn(rest), noise: Infinity, misfit };
  // An earlier phase or a burst of noise in one part says nothing of the noise at the arrival.
  const size = Math.floor(end / NOISE_PARTS);
  const parts = [];
  for (let k = 0; k < NOISE_PARTS; k++) {
    parts.push(varianceIn(rest.subarray(k * size, (k + 1) * size)));
  }
  const noise = median(parts);
  return { variance: (NOISE_PARTS * noise + misfit) / (NOISE_PARTS + 1), noise, misfit };
}
