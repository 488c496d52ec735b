import type { Measurement } from "../measurement.ts";
import type { Action } from "./actions.ts";
import { anchored } from "./anchors.ts";
import { STEPS } from "./settings.ts";

/**
 * A person's `actions`, which are in force in `measurement`, as edits that mean the same under any
 * later alignment. The onset is anchored. That a step was run is no edit, and is left out.
 */
export function lastingEdits(actions: readonly Action[], measurement: Measurement): Action[] {
  return actions
    .filter(({ set, value }) => !(value === "run" && STEPS.some((step) => step === set)))
    .map((action) => {
      if (action.set !== "onset" || action.anchors) return action;
      const { align, sync } = measurement.results();
      // An input whose T2 lies on its T1 had no onset picked.
      const value = action.value === "input" && sync ? sync.offset || null : action.value;
      return anchored({ ...action, value }, measurement.gather.traces, align);
    });
}
