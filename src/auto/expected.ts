import type { Polarity } from "../align/iccs.ts";
import type { Change } from "../measurement/recipe/actions.ts";
import { reason, wordsOf } from "../measurement/steps/reasons.ts";
import { surpriseOf, UNEXPECTED } from "./cycle.ts";
import type { Match } from "./match-one.ts";

/**
 * What other events say of a station. It may choose between cycles and polarities that the waveform
 * cannot tell apart. It never moves a time within its cycle, and never makes noise a signal.
 */
export interface Expected {
  /** The usual residual for this direction, in seconds, up to a constant that all stations share. */
  delay?: number;
  /** One standard deviation of this event's residual about `delay`, in seconds. */
  spread?: number;
  /** The polarity around this date, and the logarithm of the odds for it. */
  polarity?: { sign: Polarity; odds: number };
  /** Its usual correlation with the stack, over that of the array's median station. */
  likeness?: number;
}

/** By trace id. */
export type Expectations = Readonly<Record<string, Expected>>;

/**
 * For a person's word that a station is reversed: 20,000 to one. That settles any tie between the
 * polarities, and a clear waveform still overrules it and is flagged.
 */
const STATED_ODDS = 10;

/** The expectations, with the traces of these ids known to be reversed. */
export function withReversed(expected: Expectations, ids: readonly string[]): Expectations {
  const polarity = { sign: -1, odds: STATED_ODDS } as const;
  return {
    ...expected,
    ...Object.fromEntries(ids.map((id) => [id, { ...expected[id], polarity }])),
  };
}

/** Seconds. A smaller offset may come from the path alone. */
export const LEAST_OFFSET = 0.3;

/** A flag for each trace whose clear waveform has overruled what other events say of it. */
export function overruled(found: readonly Match[], expected: Expectations): Change[] {
  return found.flatMap((match): Change[] => {
    const { trace: { id }, prior, lag, polarity, fixed } = match;
    const offset = lag - (prior.lag?.value ?? lag);
    const isOff = surpriseOf(match, prior) > UNEXPECTED && Math.abs(offset) > LEAST_OFFSET;
    const details = [
      !fixed && polarity === -(expected[id]?.polarity?.sign ?? 0) && "the other polarity",
      isOff && expected[id]?.delay !== undefined &&
      `${Math.abs(offset).toFixed(2)} s ${offset > 0 ? "late" : "early"}`,
    ].filter(Boolean).join(", ");
    if (!details) return [];
    return [{ set: "flag", trace: id, value: wordsOf(reason("unexpected", { details })) }];
  });
}
