/** After step c: which of the matched traces cannot be trusted after all. */
import {
  MOST_MOVE_PERIODS,
  MOST_SHAPE_LOSS,
  MOST_UNCERTAINTY_PERIODS,
  NOISE_ALLOWANCE,
  TIMES_USUAL_LOSS,
  TIMES_USUAL_UNCERTAINTY,
} from "./parameters.ts";
import { timingErrors } from "../align/uncertainty.ts";
import type { IccsStepResult } from "../measurement/steps/results.ts";
import type { Setup } from "../measurement/steps/setup.ts";
import { alignedIn, cutterOf } from "../measurement/steps/steps.ts";
import { median } from "../signal/vectors.ts";
import type { Match } from "./match-trace.ts";
import { USUAL_MINIMA } from "./thresholds.ts";
import { type Reason, reason } from "../measurement/steps/reasons.ts";

/** Why each of `used` is to be set aside, or null. `strayOf` gives periods from its match. */
export function findUntrusted(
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
    MOST_UNCERTAINTY_PERIODS * result.dominantPeriod,
    TIMES_USUAL_UNCERTAINTY * median(errors.map(({ unlike }) => unlike)),
  );

  return used.map((match, n) => {
    const { index, trace: { id }, polarity } = match;
    const [{ ccc }, { noise, unlike, noiseShare }] = [result.quality[index]!, errors[n]];
    const isPicked = (["t1", "t2"] as const).some((pick) =>
      setup.decisions.action(pick, id)?.by !== "automatic" &&
      setup.decisions.of(id, pick) !== undefined
    );
    if (
      !isPicked && (strayOf(match) > MOST_MOVE_PERIODS || result.polarities[index] !== polarity)
    ) {
      return reason("unsteady");
    }
    if (ccc < USUAL_MINIMA.ccc) {
      const details = `${ccc.toFixed(2)}, where hands-free needs ${USUAL_MINIMA.ccc}`;
      return reason("lowQuality", { subject: "CCC", details });
    }
    const loss = 1 - ccc - NOISE_ALLOWANCE * noiseShare;
    if (loss > Math.max(TIMES_USUAL_LOSS * (1 - usual), MOST_SHAPE_LOSS[polarity])) {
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
