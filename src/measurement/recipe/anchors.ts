/**
 * An onset as a place on the waveform. The stack's T1 moves with the traces, the band and the window,
 * so an offset from it does not last. Times on the own clocks of several traces do.
 */
import type { Trace } from "../../gather/trace.ts";
import { median } from "../../signal/vectors.ts";
import { type IccsStepResult, keptIndices, type StepResult } from "../steps/results.ts";
import type { Action, Anchors } from "./actions.ts";

/** The median of nine outvotes four that skip a cycle in a later alignment. */
const MOST_ANCHORS = 9;
/** Seconds. Anchors are rounded to it, so an onset that moves by less has not moved. */
const PRECISION = 1e-3;

/** An onset that is a plain offset, tied to the traces most like the stack. Any other action as it is. */
export function anchored(
  action: Action,
  traces: readonly Trace[],
  aligned: IccsStepResult | undefined,
): Action {
  const { set, value: offset, anchors } = action;
  if (set !== "onset" || typeof offset !== "number" || anchors || !aligned) return action;
  return { ...action, anchors: anchorsAt(aligned, aligned, traces, offset) };
}

/** The picks of `step` plus `offset`, on those of its traces that are most like the stack. */
export function anchorsAt(
  step: Pick<StepResult, "picks" | "reasons">,
  { quality }: IccsStepResult,
  traces: readonly Trace[],
  offset = 0,
): Anchors {
  const best = keptIndices(step).sort((a, b) => quality[b]!.ccc - quality[a]!.ccc);
  const times = best.slice(0, MOST_ANCHORS).map((i) => [
    traces[i].id,
    +(step.picks[i]! + offset).toFixed(-Math.log10(PRECISION)),
  ]);
  return Object.fromEntries(times);
}

/** A pick by hand, moved by as much as its anchors have moved to the picks of `start`. */
export function followingAnchors(
  action: Action | undefined,
  traces: readonly Trace[],
  start: Pick<StepResult, "picks" | "reasons">,
): number | undefined {
  if (typeof action?.value !== "number") return undefined;
  return action.anchors ? action.value - offsetTo(action.anchors, 0, traces, start) : action.value;
}

/**
 * The seconds from a step's picks to the anchors: the median over the anchored traces in use, or
 * else over those set aside. It is `offset` if that still holds, or if no anchored trace is left.
 */
export function offsetTo(
  anchors: Anchors | undefined,
  offset: number,
  traces: readonly Trace[],
  { picks, reasons }: Pick<StepResult, "picks" | "reasons">,
): number {
  const left = [...traces.keys()]
    .filter((i) => anchors && Object.hasOwn(anchors, traces[i].id) && picks[i] !== null);
  const used = left.filter((i) => reasons[i] === null);
  const now = median(
    (used.length > 0 ? used : left).map((i) => anchors![traces[i].id] - picks[i]!),
  );
  return Math.abs(now - offset) > PRECISION ? now : offset;
}
