import { UsageError } from "../errors.ts";
import { createWorkspace } from "./kernels/workspace.ts";
import { requireLength } from "./lengths.ts";

/** The correlation peak of every pair i < j, in the order of `pairIndex`. */
export interface PairPeaks {
  /** The number of cuts. */
  count: number;
  /** In samples; positive when cut i is later than cut j. */
  lags: Float32Array;
  coefficients: Float32Array | undefined;
  /** For each cut, the sum and the sum of squares of its count - 1 coefficients. */
  coefficientSums: Float64Array;
  coefficientSquares: Float64Array;
  /** For each cut, how many of its pairs peak at ±maxLag, where the true peak may lie beyond. */
  edgeCounts: Int32Array;
}

export interface PairSearch {
  /** In samples: a whole number, at least 1. */
  maxLag: number;
  /** Locate peaks between samples, by a parabola. A peak at ±maxLag stays there. */
  interpolate: boolean;
  keepCoefficients: boolean;
  /** Told the fraction of the pairs that is done. */
  progress?: (fraction: number) => void;
}

/** Cuts in a panel of kernels/pairs.as. */
const PANEL = 8;
/** Rows correlated in one pass over the panels. */
const BLOCK = 16;

/** Where the pair i < j is in the upper triangle, stored row by row: (0,1), (0,2), …, (1,2), … */
export function pairIndex(count: number, i: number, j: number): number {
  return i * (2 * count - i - 1) / 2 + j - i - 1;
}

function interleave(cuts: readonly Float32Array[], panels: Float32Array): void {
  cuts.forEach((cut, i) => {
    const first = (i - i % PANEL) * cut.length + i % PANEL;
    for (let k = 0; k < cut.length; k++) panels[first + k * PANEL] = cut[k];
  });
}

/** Records cut i's pairs with the later cuts, from arrays indexed by the other cut. */
function recordRow(
  peaks: PairPeaks,
  i: number,
  lags: Float32Array,
  coefficients: Float32Array,
  maxLag: number,
): void {
  const { count, coefficientSums, coefficientSquares, edgeCounts } = peaks;
  const first = pairIndex(count, i, i + 1);
  peaks.lags.set(lags.subarray(i + 1, count), first);
  peaks.coefficients?.set(coefficients.subarray(i + 1, count), first);
  let sum = coefficientSums[i];
  let squares = coefficientSquares[i];
  for (let j = i + 1; j < count; j++) {
    const coefficient = coefficients[j];
    sum += coefficient;
    squares += coefficient * coefficient;
    coefficientSums[j] += coefficient;
    coefficientSquares[j] += coefficient * coefficient;
    if (Math.abs(lags[j]) === maxLag) {
      edgeCounts[i]++;
      edgeCounts[j]++;
    }
  }
  coefficientSums[i] = sum;
  coefficientSquares[i] = squares;
}

/** The largest signed correlation of every pair of cuts, which have one length and unit norm. */
export function correlatePairs(cuts: readonly Float32Array[], options: PairSearch): PairPeaks {
  if (!Number.isInteger(options.maxLag) || options.maxLag < 1) {
    throw new UsageError(
      `cannot correlate pairs within a lag of ${options.maxLag}: give a whole number of samples, at least 1.`,
    );
  }
  const count = cuts.length;
  const length = cuts[0]?.length ?? 0;
  requireLength(cuts, length);
  const pairCount = count < 2 ? 0 : count * (count - 1) / 2;
  const peaks: PairPeaks = {
    count,
    lags: new Float32Array(pairCount),
    coefficients: options.keepCoefficients ? new Float32Array(pairCount) : undefined,
    coefficientSums: new Float64Array(count),
    coefficientSquares: new Float64Array(count),
    edgeCounts: new Int32Array(count),
  };

  // Beyond this lag the cuts no longer overlap.
  const maxLag = Math.min(options.maxLag, length + 1);
  const panelCount = Math.ceil(count / PANEL);
  const columns = panelCount * PANEL;
  const rowLength = length + 2 * maxLag + 2;
  const { kernels, panels, rows, sums, lags, coefficients } = createWorkspace({
    panels: columns * length,
    rows: BLOCK * rowLength,
    sums: (2 * maxLag + 3) * PANEL,
    lags: BLOCK * columns,
    coefficients: BLOCK * columns,
  });
  interleave(cuts, panels);

  for (let first = 0; first < count - 1; first += BLOCK) {
    const rowCount = Math.min(BLOCK, count - 1 - first);
    for (let row = 0; row < rowCount; row++) rows.set(cuts[first + row], row * rowLength + maxLag);
    kernels.correlateRows(
      rows.byteOffset,
      first,
      rowCount,
      panels.byteOffset,
      panelCount,
      length,
      maxLag,
      options.interpolate,
      sums.byteOffset,
      lags.byteOffset,
      coefficients.byteOffset,
    );
    for (let row = 0; row < rowCount; row++) {
      const at = row * columns;
      recordRow(peaks, first + row, lags.subarray(at), coefficients.subarray(at), options.maxLag);
    }
    const next = first + rowCount;
    options.progress?.(pairIndex(count, next, next + 1) / pairCount);
  }
  return peaks;
}
