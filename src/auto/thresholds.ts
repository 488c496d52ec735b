/** AIMBAT's automatic selection: drop what is under a minimum, and align again. */
import { FEWEST_TRACES } from "../align/mccc.ts";
import type { Quality } from "../align/quality.ts";
import { type Action, authored, setting } from "../measurement/recipe/actions.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { keptIndices } from "../measurement/steps/results.ts";
import { describeReason, parseReason, type Reason, reason } from "../measurement/steps/reasons.ts";

export type Minima = Record<keyof Quality, number>;

export const USUAL_MINIMA: Minima = { ccc: 0.5, snr: 0.5, coh: 0 };

/** Why a trace is under the minima; null if it is not. */
export function shortfall(quality: Quality, minima: Minima): Reason | null {
  const factor = (["ccc", "snr", "coh"] as const).find((name) =>
    (quality[name] ?? Infinity) < minima[name]
  );
  if (!factor) return null;
  const details = `${quality[factor]!.toFixed(2)}, under ${minima[factor]}`;
  return reason("lowQuality", { subject: factor.toUpperCase(), details });
}

/** Whether an action is a deselection for a `shortfall`. */
function isByMinima({ set, by, why = "" }: Action): boolean {
  const { kind, details } = parseReason(why);
  return set === "selected" && by === "automatic" && kind === "lowQuality" &&
    details.includes(", under ");
}

/**
 * The actions that replace earlier minima's deselections with new ones. What a person or hands-free
 * decided stays. Where a round would leave fewer than `fewest` traces, the best of those under the minima
 * are kept and the search ends.
 */
export function selectByQuality(
  measurement: Measurement,
  minima: Minima,
  fewest = FEWEST_TRACES,
): Action[] {
  const { traces } = measurement.gather;
  const step = measurement.plan.refine ? "refine" : "align";
  const actions: Action[] = measurement.decisions.all
    .filter(isByMinima)
    .map((action) => ({ ...action, value: undefined }));
  if (!measurement.plan.align) actions.push(...authored("automatic", setting({ align: "run" })));
  const trial = measurement.trial(measurement.decisions);

  for (;;) {
    trial.apply(actions, step);
    const result = trial.shown[step]!;
    const kept = keptIndices(result);
    const dropped = kept
      .filter((i) => shortfall(result.quality[i]!, minima))
      .filter((i) => trial.decisions.of(traces[i].id, "selected") !== true)
      .sort((a, b) => result.quality[a]!.ccc - result.quality[b]!.ccc)
      .slice(0, Math.max(0, kept.length - Math.max(fewest, FEWEST_TRACES)));
    if (dropped.length === 0) return actions;
    for (const i of dropped) {
      const why = describeReason(shortfall(result.quality[i]!, minima)!);
      actions.push({ set: "selected", trace: traces[i].id, value: false, by: "automatic", why });
    }
  }
}
