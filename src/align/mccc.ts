/** Multi-channel cross-correlation (VanDecar and Crosson 1990). */
import { report } from "../progress.ts";
import { correlatePairs, type PairPeaks } from "../signal/pairs.ts";
import { sum } from "../signal/vectors.ts";
import {
  residualWeights,
  solveUnweighted,
  solveWeighted,
  squaredResiduals,
} from "./least-squares.ts";
import type { Cutter } from "./window.ts";

/** No weights; by a pair's correlation coefficient; or falling with its residual. */
export const WEIGHTINGS = ["nowe", "lnco", "lnre"] as const;
export type Weighting = typeof WEIGHTINGS[number];

export const FEWEST_TRACES = 5;

export interface McccFit {
  /** Seconds to add to the trace's pick. The shifts have zero mean. */
  shift: number;
  /** How well the trace's pairs agree, in seconds. It is not the error of the pick. */
  std: number;
  ccMean: number;
  ccStd: number;
  /** The share of the trace's pairs whose peak is at the edge of the lag range. */
  atEdge: number;
}

export interface McccResult {
  fits: McccFit[];
  /** The rms of all pairs' residuals, in seconds. */
  residualRms: number;
}

/** A pair that anticorrelates keeps this weight, so that no trace comes loose from the rest. */
const LEAST_WEIGHT = 1e-3;

/** `cuts` have a norm of 1 and one polarity. `maxLag` is in samples. */
export function mccc(
  cuts: readonly Float32Array[],
  { delta, wholeSamples }: Cutter,
  maxLag: number,
  weighting: Weighting,
): McccResult {
  const count = cuts.length;
  const pairs = correlatePairs(cuts, {
    maxLag,
    interpolate: !wholeSamples,
    keepCoefficients: weighting === "lnco",
    progress: (fraction) => report("MCCC", fraction),
  });
  const shifts = solve(pairs, weighting);
  const squares = squaredResiduals(pairs.lags, shifts);
  const fits = cuts.map((_, i) => {
    const ccMean = pairs.coefficientSums[i] / (count - 1);
    const scatter = pairs.coefficientSquares[i] - (count - 1) * ccMean ** 2;
    return {
      shift: shifts[i] * delta,
      std: Math.sqrt(squares[i] / (count - 2)) * delta,
      ccMean,
      ccStd: Math.sqrt(Math.max(0, scatter) / (count - 2)),
      atEdge: pairs.edgeCounts[i] / (count - 1),
    };
  });
  return { fits, residualRms: rmsOfPairs(squares) * delta };
}

function solve({ lags, coefficients, count }: PairPeaks, weighting: Weighting): Float64Array {
  if (coefficients) {
    for (let i = 0; i < coefficients.length; i++) {
      if (coefficients[i] < LEAST_WEIGHT) coefficients[i] = LEAST_WEIGHT;
    }
    return solveWeighted(lags, coefficients, count);
  }
  const shifts = solveUnweighted(lags, count);
  const scale = weighting === "lnre" ? rmsOfPairs(squaredResiduals(lags, shifts)) : 0;
  return scale > 0 ? solveWeighted(lags, residualWeights(lags, shifts, scale), count) : shifts;
}

function rmsOfPairs(squares: Float64Array): number {
  return Math.sqrt(sum(squares) / (squares.length * (squares.length - 1)));
}
