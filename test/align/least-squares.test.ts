import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  residualWeights,
  solveUnweighted,
  solveWeighted,
  squaredResiduals,
} from "../../src/align/least-squares.ts";
import { assertClose, demeaned, noiseFrom } from "../pulses.ts";

const pairsOf = (count) =>
  [...Array(count).keys()].flatMap((i) => [...Array(count).keys()].slice(i + 1).map((j) => [i, j]));

/** Gauss-Jordan on the normal equations, with the equation that the times sum to zero. */
function solveDense(lags, weights, count) {
  const rows = Array.from({ length: count }, () => [...Array(count).fill(1), 0]);
  pairsOf(count).forEach(([i, j], pair) => {
    for (const [a, b, sign] of [[i, j, 1], [j, i, -1]]) {
      rows[a][a] += weights[pair];
      rows[a][b] -= weights[pair];
      rows[a][count] += sign * weights[pair] * lags[pair];
    }
  });
  for (let k = 0; k < count; k++) {
    const pivot = rows[k].map((value) => value / rows[k][k]);
    rows.forEach((row, i) => rows[i] = i === k ? pivot : row.map((v, j) => v - row[k] * pivot[j]));
  }
  return rows.map((row) => row[count]);
}

Deno.test("both solvers agree with a dense solution", () => {
  fc.assert(
    fc.property(fc.integer({ min: 5, max: 40 }), fc.nat(), (count, seed) => {
      const random = noiseFrom(seed);
      const lags = Float32Array.from(pairsOf(count), () => 10 * random());
      const weights = lags.map(() => 1e-3 + random() ** 4);
      assertClose(solveWeighted(lags, weights, count), solveDense(lags, weights, count), 1e-5);
      assertClose(solveUnweighted(lags, count), solveDense(lags, lags.map(() => 1), count), 1e-9);
    }),
    { seed: 2, numRuns: 30 },
  );
});

Deno.test("weighting by residual gives a skipped cycle the least weight and effect", () => {
  const times = demeaned([0, 1, -2, 3, 0.5, -1, 2, 4]);
  const lags = Float32Array.from(pairsOf(8), ([i, j]) => times[i] - times[j]);
  lags[0] += 8;
  const plain = solveUnweighted(lags, 8);
  assertClose(plain, [times[0] + 1, times[1] - 1, ...times.slice(2)], 1e-6);
  assertClose(squaredResiduals(lags, plain), [42, 42, 2, 2, 2, 2, 2, 2], 1e-5);
  const weights = residualWeights(lags, plain, Math.sqrt(48 / 28));
  assert.ok(weights.slice(1).every((weight) => weight > 5 * weights[0]));
  assertClose(solveWeighted(lags, weights, 8), times, 0.15);
});
