import { DEFAULTS } from "../../measurement/recipe/settings.ts";
import type { View } from "../../measurement/view.ts";
import { Panel } from "../panel.ts";
import { aroundWindows, drawnIndices, type TraceOptions } from "./trace-content.ts";
import { tracePanel } from "./trace-panel.ts";

const STAGES = [
  ["t0", "Initial pick"],
  ["t1", "ICCS"],
  ["t2", "Onset"],
  ["t3", "MCCC"],
] as const;

/**
 * The selected traces overlaid on T0, T1, T2 and T3, with their mean, on one time range. All four
 * have the final polarities, so that they differ only in the picks.
 */
export function alignmentPanels(view: View, options: TraceOptions = {}): Panel[] {
  const wanted = drawnIndices(view, options);
  const selected = wanted.filter((i) => view.reason(i) === null);
  const indices = selected.length > 0 ? selected : wanted;
  const range = options.range ?? aroundWindows(view, "t3", 0.1) ?? DEFAULTS.window;
  // From the last, so that an event that is not measured is said to lack T3.
  return STAGES.toReversed().map(([relativeTo, heading]) => {
    const own = { indices, range, relativeTo, heading, baseline: "zero", share: 1 / 4 } as const;
    const panel = tracePanel(view, { ...options, stack: options.stack ?? true, ...own });
    return new Panel(panel.optionsAt, (width) => Math.max(130, Math.min(0.6 * width, 140)));
  }).reverse();
}
