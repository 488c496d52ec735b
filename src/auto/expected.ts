import type { Expectations } from "../measurement/context.ts";
import type { Change } from "../measurement/recipe/actions.ts";
import { describeReason, reason } from "../measurement/steps/reasons.ts";
import { surpriseOf, type TraceChoice } from "./cycle.ts";
import { LEAST_OFFSET, STATED_ODDS, UNEXPECTED_SPREADS } from "./parameters.ts";

/** The expectations, with the traces of these ids known to be reversed. */
export function withReversed(expected: Expectations, ids: readonly string[]): Expectations {
  const polarity = { sign: -1, odds: STATED_ODDS } as const;
  return {
    ...expected,
    ...Object.fromEntries(ids.map((id) => [id, { ...expected[id], polarity }])),
  };
}

/** A flag for each trace whose clear waveform has overruled what other events say of it. */
export function overruled(found: readonly TraceChoice[], expected: Expectations): Change[] {
  return found.flatMap((match): Change[] => {
    const { trace: { id }, prior, lag, polarity, fixed } = match;
    const offset = lag - (prior.lag?.value ?? lag);
    const isOff = surpriseOf(match, prior) > UNEXPECTED_SPREADS && Math.abs(offset) > LEAST_OFFSET;
    const details = [
      !fixed && polarity === -(expected[id]?.polarity?.sign ?? 0) && "the other polarity",
      isOff && expected[id]?.delay !== undefined &&
      `${Math.abs(offset).toFixed(2)} s ${offset > 0 ? "late" : "early"}`,
    ].filter(Boolean).join(", ");
    if (!details) return [];
    return [{ set: "flag", trace: id, value: describeReason(reason("unexpected", { details })) }];
  });
}
