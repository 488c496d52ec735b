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
/** Values that the kernel reads past the largest lag. */
const OVERRUN = 36;

/** Where the pair i < j is in the upper triangle, stored row by row: (0,1), (0,2), …, (1,2), … */
export function pairIndex(count: number, i: number, j: number): number {
  return i * (2 * count - i - 1) / 2 + j - i - 1;
}

/**
 * The largest signed correlation of every pair of cuts, which have one length and unit norm. Their
 * samples are rounded to multiples of 1/32767.
 */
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
  const allLags = new Float32Array(pairCount);
  const allCoefficients = options.keepCoefficients ? new Float32Array(pairCount) : undefined;

  // Beyond this lag the cuts no longer overlap.
  const maxLag = Math.min(options.maxLag, length + 1);
  const columns = Math.ceil(count / PANEL) * PANEL;
  const gap = maxLag + OVERRUN;
  const { kernels, cut, panels, rows, traits, values, lags, coefficients, totals } =
    createWorkspace({
      cut: length,
      panels: columns * Math.ceil(length / 2),
      rows: Math.ceil((count * (length + gap) + gap) / 2),
      traits: 2 * columns,
      values: 2 * (gap + OVERRUN),
      lags: BLOCK * columns,
      coefficients: BLOCK * columns,
      totals: 6 * count,
    });
  kernels.layOutPairs(
    rows.byteOffset + 2 * gap,
    length + gap,
    length,
    maxLag,
    options.interpolate,
    traits.byteOffset,
    columns,
    values.byteOffset + 4 * gap,
  );
  cuts.forEach((samples, i) => {
    cut.set(samples);
    kernels.prepareCut(i, cut.byteOffset, panels.byteOffset);
  });

  for (let first = 0; first < count - 1; first += BLOCK) {
    const next = Math.min(first + BLOCK, count - 1);
    kernels.correlateRows(
      first,
      next - first,
      count,
      panels.byteOffset,
      lags.byteOffset,
      coefficients.byteOffset,
    );
    for (let i = first, at = 0; i < next; i++, at += columns) {
      kernels.tallyRow(
        i,
        count,
        lags.byteOffset + 4 * at,
        coefficients.byteOffset + 4 * at,
        options.maxLag,
        totals.byteOffset,
      );
      allLags.set(lags.subarray(at + i + 1, at + count), pairIndex(count, i, i + 1));
      allCoefficients?.set(
        coefficients.subarray(at + i + 1, at + count),
        pairIndex(count, i, i + 1),
      );
    }
    options.progress?.(pairIndex(count, next, next + 1) / pairCount);
  }
  const tallies = new Float64Array(totals.buffer, totals.byteOffset, 3 * count);
  const tally = (which: number): Float64Array => tallies.filter((_, i) => i % 3 === which);
  return {
    count,
    lags: allLags,
    coefficients: allCoefficients,
    coefficientSums: tally(0),
    coefficientSquares: tally(1),
    edgeCounts: new Int32Array(tally(2)),
  };
}
