/** Flattens a spectrum with a prediction-error filter. It is causal, so an onset stays in place. */
import { dotsFrom } from "./dots.ts";

/** The sums of products at lags 0 to `most`. */
export function autocorrelation(values: Float32Array, most: number): Float64Array {
  return new Float64Array(dotsFrom(values, values, 0, most + 1));
}

/** The filter that whitens a series with this autocorrelation (Levinson's recursion). */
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
