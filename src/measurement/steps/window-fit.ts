/** Refuses a window that the records cannot hold, at the moment when a person sets it. */
import { covers, describeWindow, type TimeWindow } from "../../align/window.ts";
import { AimbatError } from "../../errors.ts";
import { endOf } from "../../gather/trace.ts";
import type { Measurement } from "../measurement.ts";
import type { Action } from "../recipe/actions.ts";
import { offsetTo } from "../recipe/anchors.ts";
import { heldT1 } from "../recipe/pins.ts";

const REMEDY = "Choose a window that the records cover.";

/**
 * Fails if `actions` set a window that is longer than every record, or that no record covers around
 * its pick. What is stored never passes through here, so a recipe opens whatever its windows are.
 */
export function checkWindowsFit(measurement: Measurement, actions: readonly Action[]): void {
  const windows = actions.filter(({ set, value }) =>
    ["window", "fineWindow", "markedWindow"].includes(set) && Array.isArray(value)
  );
  if (windows.length === 0) return;
  const after = measurement.trial(measurement.after(actions));
  const { traces } = after.gather;
  const longest = traces.reduce((most, trace) => Math.max(most, endOf(trace) - trace.begin), 0);
  const slack = 2 * after.setup.delta;

  for (const { set, value } of windows) {
    const window = value as TimeWindow;
    const length = window[1] - window[0];
    if (length > longest + slack) {
      throw new AimbatError(
        `the records are too short for the window from ${describeWindow(window)}: it lasts ` +
          `${+length.toFixed(2)} s, and the longest record ${+longest.toFixed(2)} s.\n${REMEDY}`,
      );
    }
    if (set === "markedWindow") continue;
    const picks = set === "window" ? startPicks(after) : onsets(after);
    const placed = traces.flatMap((trace, i) => isNaN(picks[i]) ? [] : { trace, pick: picks[i] });
    if (placed.length === 0 || placed.some(({ trace, pick }) => covers(trace, pick, window))) {
      continue;
    }
    const { trace, pick } = placed[0];
    throw new AimbatError(
      `the records are too short for the window from ${
        describeWindow(window)
      }: ${trace.name} runs ` +
        `from ${
          describeWindow([trace.begin - pick, endOf(trace) - pick])
        } around its pick.\n${REMEDY}`,
    );
  }
}

/** Where step a starts on each trace; NaN where it cannot. */
function startPicks({ gather, decisions, setup }: Measurement): number[] {
  return gather.traces.map((trace) => heldT1(decisions, trace.id) ?? setup.startPick(trace) ?? NaN);
}

/** Where step c starts on each trace; NaN unless step a is done and tells. */
function onsets(measurement: Measurement): number[] {
  const { decisions, gather: { traces }, shown: { align } } = measurement;
  const onset = decisions.get("onset");
  if (!align || measurement.status("align") !== "done" || onset === "input") {
    return traces.map(() => NaN);
  }
  const offset = offsetTo(decisions.action("onset")?.anchors, onset ?? 0, traces, align);
  return align.picks.map((pick) => (pick ?? NaN) + offset);
}
