import { dot } from "./vectors.ts";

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
