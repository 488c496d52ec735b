/** A person's actions as edits: they mean the same under any later alignment, and can cancel out. */
import type { Measurement } from "../measurement.ts";
import { reason } from "../steps/reasons.ts";
import { lastResult, type StepResult } from "../steps/results.ts";
import { ifPossible } from "../../errors.ts";
import { type Action, authored, canonical, setting } from "./actions.ts";
import { anchored, anchorsAt } from "./anchors.ts";
import { ENTRIES } from "./settings.ts";

/** An action that only undoes the person's earlier one takes that back. Any other is anchored. */
export function asEdits(measurement: Measurement, actions: readonly Action[]): Action[] {
  const after = measurement.trial(measurement.after(actions));
  return actions.map((action) =>
    isOpposite(measurement, action)
      ? { ...action, value: undefined }
      : ifPossible(() => withAnchors(after, action)) ?? action
  );
}

function isOpposite(measurement: Measurement, action: Action): boolean {
  const { set, trace, by, value } = action;
  const earlier = measurement.decisions.action(set, trace);
  if (earlier?.by !== by || canonical(earlier.value) === canonical(value)) return false;
  const without = measurement.trial(measurement.after([{ ...action, value: undefined }]));
  return canonical(valueInForce(without, action)) === canonical(value);
}

/** What holds for the part that `action` is about: as decided, else as the steps find it. */
export function valueInForce(measurement: Measurement, { set, trace }: Action): unknown {
  const decided = measurement.decisions.action(set, trace);
  if (decided || set !== "polarity") return decided ? decided.value : ENTRIES[set].default;
  const index = measurement.gather.traces.findIndex(({ id }) => id === trace);
  return ifPossible(() => lastResult(measurement.results()))?.polarities[index];
}

/** Ties an onset, or a T1, T2 or T3 by hand, to other traces. It is in force in `measurement`. */
export function withAnchors(measurement: Measurement, action: Action): Action {
  const { set, value, anchors } = action;
  if (anchors || value === undefined || !["onset", "t1", "t2", "t3"].includes(set)) return action;
  const { decisions, gather: { traces } } = measurement;
  const all = measurement.trial(decisions.with(authored("default", setting({ refine: "run" }))));
  all.apply([], set === "t3" ? "refine" : "sync");
  const { align, sync, refine } = all.shown;
  if (set === "onset") {
    // An input whose T2 lies on its T1 had no onset picked.
    const offset = value === "input" ? sync!.offset || null : value;
    return anchored({ ...action, value: offset } as Action, traces, align);
  }
  return anchoredAt((set === "t1" ? align : set === "t2" ? sync : refine)!, all, action);
}

/** Ties a T2 or T3 by hand to the other traces as they are shown, so that it follows the onset. */
export function anchoredAsShown(measurement: Measurement, action: Action): Action {
  const { set, value, anchors } = action;
  const start = set === "t2" ? measurement.shown.sync : set === "t3" && measurement.shown.refine;
  return start && value !== undefined && !anchors ? anchoredAt(start, measurement, action) : action;
}

function anchoredAt(
  start: StepResult,
  { decisions, gather: { traces }, shown }: Measurement,
  action: Action,
): Action {
  const reasons = start.reasons.map((why, i) =>
    traces[i].id === action.trace || decisions.action(action.set, traces[i].id)?.by === action.by
      ? reason("pickedByHand")
      : why
  );
  return { ...action, anchors: anchorsAt({ ...start, reasons }, shown.align!, traces) };
}
