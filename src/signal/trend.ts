/** A copy of the samples less their least-squares line. */
export function removeTrend(samples: Float32Array): Float32Array {
  const { length } = samples;
  const middle = (length - 1) / 2;
  // Measured from the first sample, a constant trace comes out as exact zeros.
  const origin = samples[0];
  let sum = 0;
  let moment = 0;
  for (let i = 0; i < length; i++) {
    sum += samples[i] - origin;
    moment += (i - middle) * (samples[i] - origin);
  }
  const mean = origin + sum / length;
  const slope = length > 1 ? 12 * moment / (length * (length * length - 1)) : 0;
  const result = new Float32Array(length);
  for (let i = 0; i < length; i++) result[i] = samples[i] - mean - slope * (i - middle);
  return result;
}
