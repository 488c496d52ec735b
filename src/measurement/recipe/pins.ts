/** Hands-free holds each trace's T1 and polarity, so that no edit of one trace moves another. */
import type { Polarity } from "../../align/iccs.ts";
import type { Action, Change } from "./actions.ts";
import type { Decisions } from "./decisions.ts";

const underPolarity = (polarity: Polarity | undefined): string => `polarity ${polarity}`;

export function pin(trace: string, time: number, polarity: Polarity, why: string): Change[] {
  const side = polarity < 0 ? "reversed against the majority" : "as the majority";
  return [
    { set: "t1", trace, value: +time.toFixed(4), why, seenWith: underPolarity(polarity) },
    { set: "polarity", trace, value: polarity, why: side },
  ];
}

/** Whether an action only holds a trace as it was found. There are two for most traces. */
export function isRoutine({ set, value, by }: Action): boolean {
  return by === "automatic" &&
    (set === "t1" || set === "nearbyChoices" || set === "polarity" && value === 1);
}

/** The T1 that is decided for a trace. A pin gives way to another polarity, and to a T0 set by hand. */
export function heldT1(decisions: Decisions, trace: string): number | undefined {
  const seenWith = decisions.action("t1", trace)?.seenWith;
  const givesWay = seenWith !== undefined &&
    (seenWith !== underPolarity(decisions.of(trace, "polarity")) ||
      decisions.of(trace, "t0") !== undefined);
  return givesWay ? undefined : decisions.of(trace, "t1");
}
