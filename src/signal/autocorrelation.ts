/** What follows from an autocorrelation: the dominant period, and a whitening filter. */
import { dot } from "./vectors.ts";
import { dotsFrom } from "./dots.ts";

/**
 * The dominant period in samples: four times the lag at which the autocorrelation first reaches
 * zero. That is exact for a sine, and white noise hardly moves it.
 */
export function dominantPeriod(samples: Float32Array): number {
  let previous = dot(samples, samples);
  for (let lag = 1; lag < samples.length && previous > 0; lag++) {
    const value = dot(samples.subarray(lag), samples);
    if (value <= 0) return 4 * (lag + value / (previous - value));
    previous = value;
  }
  return samples.length;
}

/** The sums of products at lags 0 to `most`. */
export function autocorrelation(values: Float32Array, most: number): Float64Array {
  return new Float64Array(dotsFrom(values, values, 0, most + 1));
}

/**
 * The prediction-error filter that whitens a series with this autocorrelation (Levinson's
 * recursion). It is causal, so an onset stays in place.
 */
export function whiteningFilter(correlation: Float64Array): Float64Array {
  let filter = new Float64Array(correlation.length);
  filter[0] = 1;
  let error = correlation[0];
  for (let order = 1; order < filter.length && error > 0; order++) {
    const known = filter;
    const reflection = -known.reduce((sum, tap, k) =>
      sum + tap * (correlation[order - k] ?? 0), 0) / error;
    filter = known.map((tap, k) => tap + reflection * (known[order - k] ?? 0));
    error *= 1 - reflection ** 2;
  }
  return filter;
}

/** The filtered values. Those that would need values from before the start are zero. */
export function convolve(values: Float32Array, filter: Float64Array): Float32Array {
  const reversed = new Float32Array(filter).reverse();
  const filtered = dotsFrom(values, reversed, 1 - filter.length, values.length);
  return filtered.fill(0, 0, filter.length - 1).slice();
}
