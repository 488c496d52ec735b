import { UsageError } from "../errors.ts";
import { requireLength } from "./correlate.ts";
import { correlateRows, pairIndex, type PairWork } from "./pair-rows.ts";
import type { PairRequest } from "./pair-worker.ts";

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

interface PairSearch {
  /** In samples: a whole number, at least 1. */
  maxLag: number;
  /** Locate peaks between samples, by a parabola. A peak at ±maxLag stays there. */
  interpolate: boolean;
  keepCoefficients: boolean;
  /** By default one, or as many as `allowThreads` and the number of pairs make worth while. */
  threads?: number;
  /** Told the fraction of the pairs that is done. */
  progress?: (fraction: number) => void;
}

/** A thread takes as long to start as about this many pairs take. */
const PAIRS_A_THREAD = 2_000_000;
/** A thread that has not finished its last rows by then has died. */
const PATIENCE_MS = 60_000;

let mostThreads = 1;

/** For a caller whose thread may wait, and that has shared memory: not a page in a browser. */
export function allowThreads(count: number): void {
  mostThreads = count;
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
  const { threads = Math.min(mostThreads, Math.floor(pairCount / PAIRS_A_THREAD)) } = options;
  const memory = (bytes: number): ArrayBufferLike =>
    threads > 1 ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);
  const work: PairWork = {
    cuts: new Float32Array(memory(4 * count * length)),
    count,
    maxLag: options.maxLag,
    interpolate: options.interpolate,
    lags: new Float32Array(memory(4 * pairCount)),
    coefficients: options.keepCoefficients ? new Float32Array(memory(4 * pairCount)) : undefined,
    nextRow: new Int32Array(memory(4)),
  };
  cuts.forEach((cut, i) => work.cuts.set(cut, i * length));

  const handedIn = new Int32Array(memory(4));
  const others = Array.from({ length: threads - 1 }, () => {
    const order: PairRequest = { work, totals: new Float64Array(memory(24 * count)), handedIn };
    const worker = new Worker(new URL("pair-worker.ts", import.meta.url), { type: "module" });
    worker.postMessage(order);
    return { worker, totals: order.totals };
  });
  let totals: Float64Array;
  let awaited = count - 1;
  try {
    totals = correlateRows(work, (first, end) => {
      awaited -= end - first;
      options.progress?.(pairIndex(count, end, end + 1) / pairCount);
    });
    for (let rows; (rows = Atomics.load(handedIn, 0)) < awaited;) {
      if (Atomics.wait(handedIn, 0, rows, PATIENCE_MS) === "timed-out") {
        return correlatePairs(cuts, { ...options, threads: 1 });
      }
    }
  } finally {
    for (const { worker } of others) worker.terminate();
  }
  const total = (which: number): Float64Array =>
    Float64Array.from(
      cuts,
      (_, i) =>
        others.reduce((sum, other) => sum + other.totals[3 * i + which], totals[3 * i + which]),
    );
  return {
    count,
    lags: work.lags,
    coefficients: work.coefficients,
    coefficientSums: total(0),
    coefficientSquares: total(1),
    edgeCounts: new Int32Array(total(2)),
  };
}
