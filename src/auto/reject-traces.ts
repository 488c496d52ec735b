/** After step c: which of the matched traces cannot be trusted after all. */
import { timingErrors } from "../align/uncertainty.ts";
import type { IccsStepResult } from "../measurement/steps/results.ts";
import type { Setup } from "../measurement/steps/setup.ts";
import { alignedIn, cutterOf } from "../measurement/steps/steps.ts";
import { median } from "../signal/vectors.ts";
import type { Match } from "./match-trace.ts";
import { USUAL_MINIMA } from "./thresholds.ts";
import { type Reason, reason } from "../measurement/steps/reasons.ts";

// Values without a stated reason are empirical. `deno task bench:auto` scores a change to one.

/** In periods: how far step c may put a trace from its match. Beyond it lies the opposite swing. */
const LOST = 0.25;
/** The largest uncertainty: half of that, or this many times the array's median, if that is more. */
const [VAGUE, VAGUER_THAN_USUAL] = [LOST / 2, 2];
/** Noise costs about half its share of the power in correlation. This leaves room for chance. */
const NOISE_ALLOWANCE = 2;
/** A shape is odd if it loses this many times the correlation that the median trace loses. */
const ODDER_THAN_USUAL = 8;
/**
 * By polarity, the correlation that a shape may lose besides that lost to noise. Another instrument
 * turns the phase, which can pass for a reversal, so a reversed trace must match better.
 */
const ODD = { 1: 0.15, [-1]: 0.06 };

/** Why each of `used` is to be set aside, or null. `strayOf` gives periods from its match. */
export function secondLook(
  setup: Setup,
  result: IccsStepResult,
  used: readonly Match[],
  strayOf: (match: Match) => number,
): (Reason | null)[] {
  const indices = used.map(({ index }) => index);
  const errors = timingErrors(alignedIn(setup, result, indices), cutterOf(setup, result.window));
  const usual = median(indices.map((i) => result.quality[i]!.ccc));
  // Where all waveforms differ, the grade says so, and no single trace is to blame.
  const vaguest = Math.max(
    VAGUE * result.dominantPeriod,
    VAGUER_THAN_USUAL * median(errors.map(({ unlike }) => unlike)),
  );

  return used.map((match, n) => {
    const { index, trace: { id }, polarity } = match;
    const [{ ccc }, { noise, unlike, noiseShare }] = [result.quality[index]!, errors[n]];
    const isPicked = (["t1", "t2"] as const).some((pick) =>
      setup.decisions.action(pick, id)?.by !== "automatic" &&
      setup.decisions.of(id, pick) !== undefined
    );
    if (!isPicked && (strayOf(match) > LOST || result.polarities[index] !== polarity)) {
      return reason("unsteady");
    }
    if (ccc < USUAL_MINIMA.ccc) {
      const details = `${ccc.toFixed(2)}, where hands-free needs ${USUAL_MINIMA.ccc}`;
      return reason("lowQuality", { subject: "CCC", details });
    }
    const loss = 1 - ccc - NOISE_ALLOWANCE * noiseShare;
    if (loss > Math.max(ODDER_THAN_USUAL * (1 - usual), ODD[polarity])) {
      return unlikeTheOthers(ccc, usual);
    }
    const error = Math.hypot(noise, unlike);
    return error <= vaguest
      ? null
      : reason("tooNoisy", { details: `its time is uncertain by ${error.toPrecision(2)} s` });
  });
}

export function unlikeTheOthers(correlation: number, usual: number): Reason {
  const details = `it correlates at ${correlation.toFixed(2)}, they at ${usual.toFixed(2)}`;
  return reason("unlike", { details });
}
