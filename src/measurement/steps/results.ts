/** What the steps give. It is plain JSON, with an entry per trace in the gather's order. */
import type { PassedOver, Polarity } from "../../align/iccs.ts";
import type { McccFit } from "../../align/mccc.ts";
import type { Quality } from "../../align/quality.ts";
import type { TimeWindow } from "../../align/window.ts";
import { type Reason, reason, reasonIn, wordsOf } from "./reasons.ts";

export interface StepResult {
  /** Seconds on each trace's own clock. */
  picks: (number | null)[];
  /** Why a trace is not used; null for those that are. */
  reasons: (Reason | null)[];
  polarities: Polarity[];
  window: TimeWindow;
}

export interface IccsStepResult extends StepResult {
  quality: (Quality | null)[];
  /** Older saved events lack it. */
  passedOver?: (PassedOver | null)[];
  /** The stack of each round. Its first sample is `lead` seconds after the pick. */
  stacks: number[][];
  lead: number;
  converged: boolean;
  dominantPeriod: number;
}

export interface SyncResult extends StepResult {
  /** The onset, in seconds after the stack's T1. */
  offset: number;
}

export interface McccStepResult extends StepResult {
  fits: (McccFit | null)[];
  residualRms: number;
  /** Seconds. */
  maxLag: number;
  /** Standard deviations in seconds: of each trace's time, and of the onset, if one was picked. */
  uncertainties?: (number | null)[];
  onsetUncertainty?: number | null;
  /** The error that a repeat would share. An older saved event has it within `uncertainties`. */
  shapeUncertainties?: (number | null)[];
}

export interface Results {
  align?: IccsStepResult;
  sync?: SyncResult;
  refine?: IccsStepResult;
  mccc?: McccStepResult;
}

export function lastResult(results: Results): StepResult | undefined {
  return results.mccc ?? results.refine ?? results.sync ?? results.align;
}

export function lastAlignment(results: Results): IccsStepResult | undefined {
  return results.refine ?? results.align;
}

/** The flag of a trace that ICCS kept from its highest peak. */
export function heldBack({ align, refine }: Results, index: number): Reason | undefined {
  const found = [align, refine ?? align].map((step) => step?.passedOver?.[index]);
  if (found.includes("beyondLimit")) return reason("beyondLimit");
  // Either window can settle the polarity.
  return found.every((peak) => peak === "polarity") ? reason("mayBeReversed") : undefined;
}

/** The indices of the traces that a step used. */
export function keptIn({ reasons }: Pick<StepResult, "reasons">): number[] {
  const kept = [];
  for (let i = 0; i < reasons.length; i++) if (reasons[i] === null) kept.push(i);
  return kept;
}

/** Results as a saved event holds them: each reason in words. */
export type StoredResults = Record<string, { reasons: (string | null)[] }>;

export const storedResults = (results: Results): StoredResults => withReasons(results, wordsOf);
export const resultsIn = (stored: StoredResults): Results => withReasons(stored, reasonIn);

function withReasons<From, To>(
  steps: { [step in keyof Results]: { reasons: (From | null)[] } },
  convert: (reason: From) => To,
): Record<string, { reasons: (To | null)[] }> {
  return Object.fromEntries(
    Object.entries(steps).map(([name, step]) => [
      name,
      step && { ...step, reasons: step.reasons.map((one) => one === null ? null : convert(one)) },
    ]),
  );
}
