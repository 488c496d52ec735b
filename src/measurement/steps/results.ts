/** What the steps give. It is plain JSON, with an entry per trace in the gather's order. */
import * as v from "npm:valibot@1.6.0";
import { describeReason, parseReason, type Reason, reason } from "./reasons.ts";

/** JSON writes NaN and infinity as null. */
const NUMBER = v.custom<number>((value) => typeof value === "number" || value === null);
const perTrace = <T>(item: v.GenericSchema<T>): v.GenericSchema<(T | null)[]> =>
  v.array(v.nullable(item));

const STEP = v.object({
  /** Seconds on each trace's own clock. */
  picks: perTrace(NUMBER),
  /** Why a trace is not used; null for those that are. */
  reasons: perTrace(v.string()),
  polarities: v.array(v.picklist([1, -1])),
  window: v.pipe(v.tuple([NUMBER, NUMBER]), v.readonly()),
});

const ICCS = v.object({
  ...STEP.entries,
  quality: perTrace(v.object({ ccc: NUMBER, snr: v.nullable(NUMBER), coh: NUMBER })),
  /** Older saved events lack it. */
  passedOver: v.optional(perTrace(v.picklist(["polarity", "beyondLimit", "atLimit"]))),
  /** The stack of each round. Its first sample is `lead` seconds after the pick. */
  stacks: v.array(v.array(NUMBER)),
  lead: NUMBER,
  converged: v.boolean(),
  dominantPeriod: NUMBER,
});

const SYNC = v.object({
  ...STEP.entries,
  /** The onset, in seconds after the stack's T1. */
  offset: NUMBER,
});

const MCCC = v.object({
  ...STEP.entries,
  fits: perTrace(
    v.object({ shift: NUMBER, std: NUMBER, ccMean: NUMBER, ccStd: NUMBER, atEdge: NUMBER }),
  ),
  residualRms: NUMBER,
  /** Seconds. */
  maxLag: NUMBER,
  /** Standard deviations in seconds: of each trace's time, and of the onset, if one was picked. */
  uncertainties: v.optional(perTrace(NUMBER)),
  onsetUncertainty: v.nullish(NUMBER),
  /** The error that a repeat would share. An older saved event has it within `uncertainties`. */
  shapeUncertainties: v.optional(perTrace(NUMBER)),
});

/** Results as a saved event holds them: each reason in words. */
export const STORED_RESULTS = v.partial(
  v.object({ align: ICCS, sync: SYNC, refine: ICCS, mccc: MCCC }),
);
export type StoredResults = v.InferOutput<typeof STORED_RESULTS>;

type InMemory<Step extends v.GenericSchema> = Omit<v.InferOutput<Step>, "reasons"> & {
  reasons: (Reason | null)[];
};
export type StepResult = InMemory<typeof STEP>;
export type IccsStepResult = InMemory<typeof ICCS>;
export type SyncResult = InMemory<typeof SYNC>;
export type McccStepResult = InMemory<typeof MCCC>;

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
export function keptIndices({ reasons }: Pick<StepResult, "reasons">): number[] {
  const kept = [];
  for (let i = 0; i < reasons.length; i++) if (reasons[i] === null) kept.push(i);
  return kept;
}

export const storedResults = (results: Results): StoredResults =>
  withReasons(results, describeReason);
export const parseResults = (stored: StoredResults): Results => withReasons(stored, parseReason);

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
