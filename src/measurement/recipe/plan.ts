import { digest } from "../../signal/checksums.ts";
import type { Decisions } from "./decisions.ts";
import { ENTRIES, PARTS, type Step, STEPS } from "./settings.ts";

export interface PlannedStep {
  /** The step takes the picks that the input holds. */
  fromInput: boolean;
  /** Everything that the step's result depends on, besides the gather. */
  key: string;
}

/** The steps that have been asked for. */
export type StepPlan = Partial<Record<Step, PlannedStep>>;

/** A digest of the decisions that a step's picks stand on, for when more are known than headers hold. */
export function stepKeyText(step: Step, decisions: Decisions): string {
  const parts = PARTS.filter((part) => ENTRIES[part].step === step && ENTRIES[part].outdatesInput);
  return digest(decisions.fingerprint(parts));
}

/**
 * A step that is asked for needs all those before it. Picks in the input count as a step done until
 * something that the step reads has changed, or an earlier step is run.
 */
export function planSteps(decisions: Decisions, input: Decisions): StepPlan {
  const last = STEPS.findLastIndex((step) => decisions.get(step) !== null);
  const plan: StepPlan = {};
  // Results repeat why each trace was deselected.
  const reasons = decisions.inForce.filter(({ set, value }) => set === "selected" && !value);
  let before: PlannedStep = { fromInput: true, key: reasons.map(({ why }) => why).join("\n") };
  for (const step of STEPS.slice(0, last + 1)) {
    const reads = PARTS.filter((part) => ENTRIES[part].step === step);
    // A configuration's weighting is for the next run. It casts no doubt on the input's T3.
    const outdating = reads.filter((part) => ENTRIES[part].outdatesInput)
      .filter((part) => part !== "window" || input.action(part))
      .filter((part) => part !== "weights" || decisions.action(part)?.by !== "default");
    const action = decisions.action(step);
    const untouched = before.fromInput &&
      (action?.seenWith
        ? action.seenWith === stepKeyText(step, decisions)
        : decisions.fingerprint(outdating) === input.fingerprint(outdating));
    const fromInput = action?.value === "input" && (action.by !== "input" || untouched);
    const key = `${before.key}\n${step} ${fromInput}\n${decisions.fingerprint(reads)}`;
    plan[step] = before = { fromInput, key };
  }
  return plan;
}
