/** Whether a trace is the stack upside down, or only half a cycle off. */
import { correlateWith, type Peak, type PeakSearch } from "../signal/correlate.ts";
import { dot } from "../signal/vectors.ts";

export type Polarity = 1 | -1;

/** When a trace is taken as reversed. `any` is the original's rule: the largest peak's sign. */
export const REVERSALS = ["clear", "any", "never"] as const;
export type Reversals = typeof REVERSALS[number];

/**
 * How much likelier a reversal must be than the best fit without one. While the stack forms, false
 * reversals feed on each other, so the odds are longer. Both are from reversals planted in the
 * records of Qaidam and Canada: see docs/method/iccs-mccc.md.
 */
export const ODDS = { forming: 20, formed: 5 };

/** A misfit under this share of the energy is that of rounding, and tells nothing. */
const LEAST_MISFIT = 1e-4;

export interface SignedPeak extends Peak {
  /** A peak of the other sign is higher, but not clearly. */
  inDoubt?: boolean;
}

/**
 * The peak of each cut. It has the sign that is `expected` of it, unless a peak of the other sign
 * is `odds` times as likely. A correlation c leaves a misfit of 1 - c². For Gaussian noise in n independent
 * samples, the likelihoods of two fits are as the ratio of their misfits to the power n / 2.
 */
export function clearPeaks(
  reference: Float32Array,
  cuts: readonly Float32Array[],
  expected: readonly Polarity[],
  odds: number,
  search: PeakSearch,
): SignedPeak[] {
  const peaks: SignedPeak[] = correlateWith(reference, cuts, search);
  const turned = [...peaks.keys()]
    .filter((i) => !search.signs?.[i] && peaks[i].coefficient * expected[i] < 0);
  if (turned.length === 0) return peaks;

  const needed = odds ** (2 / independentSamples(reference));
  const signs = turned.map((i) => expected[i]);
  correlateWith(reference, turned.map((i) => cuts[i]), { ...search, signs }).forEach((peak, k) => {
    const i = turned[k];
    const isClear = peak.coefficient * expected[i] <= 0 || misfit(peak) > needed * misfit(peaks[i]);
    if (!isClear) peaks[i] = { ...peak, inDoubt: true };
  });
  return peaks;
}

const misfit = ({ coefficient }: Peak): number => Math.max(LEAST_MISFIT, 1 - coefficient ** 2);

/** The most lags at which an autocorrelation is sampled. A window holds far fewer cycles. */
const LAGS = 256;

/**
 * How many independent samples the window holds, for noise with the spectrum of the stack (Bartlett
 * 1935). A ringing stack has few, and so has a short window. The stack has a norm of 1.
 */
function independentSamples(stack: Float32Array): number {
  const step = Math.ceil(stack.length / LAGS);
  let related = step;
  for (let lag = step; lag < stack.length; lag += step) {
    related += 2 * step * dot(stack.subarray(lag), stack) ** 2;
  }
  return stack.length / related;
}
