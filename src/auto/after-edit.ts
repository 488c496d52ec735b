/** What the automatic rules do when a person acts, so that the order of the calls does not matter. */
import type { Measurement } from "../measurement/measurement.ts";
import { type Action, authored, canonical } from "../measurement/recipe/actions.ts";
import type { Decisions } from "../measurement/recipe/decisions.ts";
import { asEdits } from "../measurement/recipe/editing.ts";
import { pin } from "../measurement/recipe/pins.ts";
import { ENTRIES, STEPS } from "../measurement/recipe/settings.ts";
import { keptIndices } from "../measurement/steps/results.ts";
import { checkWindowsFit } from "../measurement/steps/window-fit.ts";
import { autoActions, isTraceEdit } from "./auto.ts";
import { selectByQuality } from "./thresholds.ts";

/** A person's actions, or their call for hands-free. */
export type EditRequest = readonly Action[] | "auto";

/**
 * The actions that were asked for, and the automatic ones that follow from them. Fails if they set a
 * window that the records cannot hold.
 */
export function withFollowing(measurement: Measurement, asked: EditRequest): Action[] {
  const given = asked === "auto" ? [] : [...asked];
  checkWindowsFit(measurement, given);
  const actions = measurement.context.isEditing ? asEdits(measurement, given) : given;
  const after = (): Measurement => measurement.trial(measurement.after(actions));
  if (asked === "auto" || unsettlesHandsFree(measurement, asked)) {
    actions.push(...autoActions(after()));
  } else if (!measurement.context.isEditing && asked.some(isTraceEdit)) {
    actions.unshift(...missingPins(measurement));
  }

  const trial = after();
  const minima = trial.decisions.get("minima");
  if (minima && (asked === "auto" || unsettlesMinima(measurement, trial))) {
    actions.push(...selectByQuality(trial, minima));
  }
  return actions;
}

/** Whether `withFollowing` has more than a moment's work to do. */
export function needsDeciding(measurement: Measurement, actions: readonly Action[]): boolean {
  const trial = measurement.trial(measurement.after(actions));
  return unsettlesHandsFree(measurement, actions) || unsettlesMinima(measurement, trial);
}

/** Whether hands-free has decided. Minima only deselect, and ask for step a. */
export function isHandsFree({ all }: Decisions): boolean {
  return all.some(({ by, set }) => by === "automatic" && set !== "selected" && set !== "align");
}

function unsettlesHandsFree(measurement: Measurement, actions: readonly Action[]): boolean {
  const { decisions, context } = measurement;
  return !context.isEditing && isHandsFree(decisions) &&
    givenIn(decisions) !== givenIn(measurement.after(actions));
}

/** The event's settings that hands-free reads. It stops before MCCC. */
function givenIn({ all }: Decisions): string {
  const given = all.filter(({ set, trace, by }) =>
    trace === undefined && by !== "automatic" && ![null, "mccc"].includes(ENTRIES[set].step)
  );
  return canonical(given.map(({ set, value, anchors, by }) => [set, value, anchors, by]));
}

function unsettlesMinima(before: Measurement, after: Measurement): boolean {
  const read = ({ decisions, plan }: Measurement): string =>
    canonical([decisions.get("minima"), (plan.refine ?? plan.align)?.key]);
  return after.decisions.get("minima") !== null && read(before) !== read(after);
}

/** An older hands-free recipe holds only some T1. The others are held before an edit can move them. */
function missingPins(measurement: Measurement): Action[] {
  const { decisions, gather, plan } = measurement;
  const isPinned = decisions.all.some(({ set, seenWith }) => set === "t1" && seenWith);
  if (isPinned || !isHandsFree(decisions) || plan.align?.fromInput !== false) return [];
  const trial = measurement.trial(decisions);
  trial.apply([], STEPS[0]);
  const aligned = trial.shown.align!;
  const pins = keptIndices(aligned).flatMap((i) =>
    pin(gather.traces[i].id, aligned.picks[i]!, aligned.polarities[i], "held where step a put it")
  );
  return authored("automatic", pins);
}
