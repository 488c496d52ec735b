/** One thread's part in the correlation of all pairs: it takes blocks of rows until none is left. */
import { createWorkspace } from "./kernels/workspace.ts";

/** Its arrays may be shared between threads. */
export interface PairWork {
  /** End to end. */
  cuts: Float32Array;
  count: number;
  maxLag: number;
  interpolate: boolean;
  lags: Float32Array;
  coefficients: Float32Array | undefined;
  /** The first row that no thread has taken. */
  nextRow: Int32Array;
}

/** Cuts in a panel of kernels/pairs.as. */
const PANEL = 8;
/** Rows correlated in one pass over the panels. */
const BLOCK = 24;
/** Values that the kernel reads past one and a half times the largest lag. */
const OVERRUN = 36;

/** Where the pair i < j is in the upper triangle, stored row by row: (0,1), (0,2), …, (1,2), … */
export function pairIndex(count: number, i: number, j: number): number {
  return i * (2 * count - i - 1) / 2 + j - i - 1;
}

/**
 * Returns three totals for each cut, as `tallyRow` in kernels/pairs.as gives them. They are exact, so
 * it does not matter which thread took which rows. `finished` gets each block's first row and its end.
 */
export function correlateRows(
  work: PairWork,
  finished: (first: number, end: number) => void,
): Float64Array {
  const { cuts, count } = work;
  const length = count > 0 ? cuts.length / count : 0;
  // Beyond this lag the cuts no longer overlap.
  const maxLag = Math.min(work.maxLag, length + 1);
  const columns = Math.ceil(count / PANEL) * PANEL;
  const gap = Math.ceil(1.5 * maxLag) + OVERRUN;
  const { kernels, cut, panels, rows, traits, values, lags, coefficients, totals } =
    createWorkspace({
      cut: length,
      panels: columns * Math.ceil(length / 2),
      rows: Math.ceil((count * (length + gap) + gap) / 2),
      traits: 3 * columns,
      values: 2 * gap + 256,
      lags: BLOCK * columns,
      coefficients: BLOCK * columns,
      totals: 6 * count,
    });
  kernels.layOutPairs(
    rows.byteOffset + 2 * gap,
    length + gap,
    length,
    maxLag,
    work.interpolate,
    traits.byteOffset,
    columns,
    values.byteOffset + 4 * gap,
  );
  for (let i = 0; i < count; i++) {
    cut.set(cuts.subarray(i * length, (i + 1) * length));
    kernels.prepareCut(i, cut.byteOffset, panels.byteOffset);
  }

  for (let first; (first = Atomics.add(work.nextRow, 0, BLOCK)) < count - 1;) {
    const end = Math.min(first + BLOCK, count - 1);
    kernels.correlateRows(
      first,
      end - first,
      count,
      panels.byteOffset,
      lags.byteOffset,
      coefficients.byteOffset,
    );
    for (let i = first, at = 0; i < end; i++, at += columns) {
      kernels.tallyRow(
        i,
        count,
        lags.byteOffset + 4 * at,
        coefficients.byteOffset + 4 * at,
        work.maxLag,
        totals.byteOffset,
      );
      work.lags.set(lags.subarray(at + i + 1, at + count), pairIndex(count, i, i + 1));
      work.coefficients?.set(
        coefficients.subarray(at + i + 1, at + count),
        pairIndex(count, i, i + 1),
      );
    }
    finished(first, end);
  }
  return new Float64Array(totals.buffer, totals.byteOffset, 3 * count);
}
