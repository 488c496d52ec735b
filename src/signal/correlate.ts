import { UsageError } from "../errors.ts";
import { createWorkspace, type Workspace } from "./kernels/workspace.ts";

export interface Peak {
  /** In samples; positive when the cut is later than the reference. */
  lag: number;
  /** Signed, within [-1, 1]. */
  coefficient: number;
}

export interface PeakSearch {
  /** Locate the peak between samples, by a parabola. A peak at the edge of the range stays there. */
  interpolate: boolean;
  /** In samples. All lags if absent. */
  maxLag?: number;
  /** For each cut, the polarity to look for: 1, -1, or 0 for either. */
  signs?: ArrayLike<number>;
}

const LANES = 4;

type FftPlan = Workspace<"roots" | "rows" | "points" | "spectrum" | "output" | "signs" | "indices">;
const plans = new Map<number, FftPlan>();

/** Memory and roots for transforms of `size` points, as kernels/correlate.as lays them out. */
function planFor(size: number): FftPlan {
  let plan = plans.get(size);
  if (plan) return plan;
  plan = createWorkspace({
    roots: 3 * size,
    rows: LANES * size,
    points: 2 * LANES * size,
    spectrum: 2 * size,
    output: 2 * LANES * size,
    signs: LANES,
    indices: LANES,
  });
  // Block b is a polynomial modulo x^m - exp(i angles[b]); its w is a fourth root of that constant.
  const angles = new Float64Array(size / 2);
  for (let block = 1; block < size / 2; block++) {
    angles[block] = block === 1 ? Math.PI / 2 : angles[block >> 1] / 2 + (block & 1) * Math.PI;
    for (let power = 1; power <= 3; power++) {
      plan.roots[6 * block + 2 * power - 2] = Math.cos(power * angles[block] / 4);
      plan.roots[6 * block + 2 * power - 1] = Math.sin(power * angles[block] / 4);
    }
  }
  plans.set(size, plan);
  return plan;
}

/** The peak at `index` of one lane of the correlations, with `lag` counted from that index. */
function readPeak(output: Float32Array, index: number, lane: number, refine: boolean): Peak {
  const at = index * LANES + lane;
  let height = output[at];
  let lag = 0;
  if (refine) {
    const slope = (output[at + LANES] - output[at - LANES]) / 2;
    const bend = 2 * height - output[at - LANES] - output[at + LANES];
    if (bend !== 0) lag = slope / bend;
    height += slope * lag / 2;
  }
  return { lag, coefficient: Math.max(-1, Math.min(1, height)) };
}

/**
 * The peak of each cut's correlation with the reference. All have one length and unit norm, or are
 * zero. A cut's result does not depend on the other cuts, to the last bit.
 */
export function correlateWith(
  reference: Float32Array,
  cuts: readonly Float32Array[],
  search: PeakSearch,
): Peak[] {
  const { length } = reference;
  requireLength(cuts, length);
  const maxLag = Math.min(Math.floor(search.maxLag ?? length), length - 1);
  if (!(maxLag >= 0)) {
    throw new UsageError(
      `cannot correlate ${length} samples within a lag of ${search.maxLag}: no lag is left to try.`,
    );
  }
  let size = 4;
  while (size < length) size *= 2;
  const { kernels, roots, rows, points, spectrum, output, signs, indices } = planFor(size);
  const peakIndices = new Int32Array(indices.buffer, indices.byteOffset, LANES);
  const transform = () =>
    kernels.transformRows(rows.byteOffset, length, points.byteOffset, size, roots.byteOffset);

  // Convolving with the reversed reference puts lag 0 at index length - 1.
  const zeroLag = length - 1;
  rows.set(reference.toReversed());
  transform();
  for (let i = 0; i < 2 * size; i++) spectrum[i] = points[i * LANES] / size;

  const peaks: Peak[] = [];
  for (let first = 0; first < cuts.length; first += LANES) {
    const lanes = Math.min(LANES, cuts.length - first);
    for (let lane = 0; lane < lanes; lane++) {
      rows.set(cuts[first + lane], lane * length);
      signs[lane] = search.signs?.[first + lane] ?? 0;
    }
    transform();
    kernels.convolve(
      points.byteOffset,
      size,
      roots.byteOffset,
      spectrum.byteOffset,
      output.byteOffset,
    );
    kernels.findPeaks(
      output.byteOffset,
      zeroLag - maxLag,
      zeroLag + maxLag,
      signs.byteOffset,
      indices.byteOffset,
    );
    for (let lane = 0; lane < lanes; lane++) {
      const wholeLag = peakIndices[lane] - zeroLag;
      const refine = search.interpolate && Math.abs(wholeLag) < maxLag;
      const peak = readPeak(output, peakIndices[lane], lane, refine);
      peak.lag += wholeLag;
      peaks.push(peak.coefficient ? peak : { lag: 0, coefficient: 0 });
    }
  }
  return peaks;
}

/** The kernels lay cuts end to end, so one of another length would corrupt its neighbours. */
export function requireLength(cuts: readonly Float32Array[], length: number): void {
  const odd = cuts.findIndex((cut) => cut.length !== length);
  if (odd < 0) return;
  throw new UsageError(
    `cannot correlate: cut ${odd} has ${cuts[odd].length} samples, and all must have ${length}.`,
  );
}
