/**
 * Times with zero mean from the lags of all pairs (VanDecar and Crosson 1990). `lags` and `weights`
 * hold the upper triangle row by row, and a lag measures `time[i] - time[j]`.
 */
import { dot, mean } from "../signal/vectors.ts";

/** With equal weights the normal matrix is a multiple of the identity: each time is a row mean. */
export function solveUnweighted(lags: Float32Array, count: number): Float64Array {
  const times = new Float64Array(count);
  for (let i = 0, pair = 0; i < count; i++) {
    let row = 0;
    for (let j = i + 1; j < count; j++, pair++) {
      row += lags[pair];
      times[j] -= lags[pair];
    }
    times[i] = (times[i] + row) / count;
  }
  return times;
}

/** The gradient at which the solution stands, in the unit of the lags. */
const SETTLED = 1e-7;
const MOST_ITERATIONS = 200;

/** Conjugate gradients on the normal equations, which are never formed. Weights are positive. */
export function solveWeighted(
  lags: Float32Array,
  weights: Float32Array,
  count: number,
): Float64Array {
  const [remainder, diagonal] = [new Float64Array(count), new Float64Array(count)];
  for (let i = 0, pair = 0; i < count; i++) {
    for (let j = i + 1; j < count; j++, pair++) {
      remainder[i] += weights[pair] * lags[pair];
      remainder[j] -= weights[pair] * lags[pair];
      diagonal[i] += weights[pair];
      diagonal[j] += weights[pair];
    }
  }
  const times = new Float64Array(count);
  let direction = new Float64Array(count);
  let previous = Infinity;
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const gradient = remainder.map((value, i) => value / diagonal[i]);
    if (gradient.every((value) => Math.abs(value) < SETTLED)) break;
    const size = dot(remainder, gradient);
    direction = gradient.map((value, i) => value + size / previous * direction[i]);
    const response = normalMatrixTimes(direction, weights);
    const step = size / dot(direction, response);
    for (let i = 0; i < count; i++) {
      times[i] += step * direction[i];
      remainder[i] -= step * response[i];
    }
    previous = size;
  }
  const offset = mean(times);
  return times.map((time) => time - offset);
}

function normalMatrixTimes(times: Float64Array, weights: Float32Array): Float64Array {
  const product = new Float64Array(times.length);
  for (let i = 0, pair = 0; i < times.length; i++) {
    let row = 0;
    for (let j = i + 1; j < times.length; j++, pair++) {
      const pull = weights[pair] * (times[i] - times[j]);
      row += pull;
      product[j] -= pull;
    }
    product[i] += row;
  }
  return product;
}

/** For each trace, the sum of the squared residuals of its pairs. */
export function squaredResiduals(lags: Float32Array, times: Float64Array): Float64Array {
  const squares = new Float64Array(times.length);
  for (let i = 0, pair = 0; i < times.length; i++) {
    let row = 0;
    for (let j = i + 1; j < times.length; j++, pair++) {
      const residual = lags[pair] - times[i] + times[j];
      row += residual * residual;
      squares[j] += residual * residual;
    }
    squares[i] += row;
  }
  return squares;
}

/** Cauchy weights: a pair whose residual is `scale` counts half. */
export function residualWeights(
  lags: Float32Array,
  times: Float64Array,
  scale: number,
): Float32Array {
  const weights = new Float32Array(lags.length);
  for (let i = 0, pair = 0; i < times.length; i++) {
    for (let j = i + 1; j < times.length; j++, pair++) {
      const ratio = (lags[pair] - times[i] + times[j]) / scale;
      weights[pair] = 1 / (1 + ratio * ratio);
    }
  }
  return weights;
}
