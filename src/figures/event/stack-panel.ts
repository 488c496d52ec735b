import { AimbatError } from "../../errors.ts";
import { PICKS } from "../../measurement/recipe/settings.ts";
import { arrayStack } from "../../measurement/steps/array-stack.ts";
import type { View } from "../../measurement/view.ts";
import { mean } from "../../signal/vectors.ts";
import { withLevel } from "../drawing.ts";
import type { Panel } from "../panel.ts";
import { meanMarks, phaseMarks } from "./phase-marks.ts";
import { type Row, traceContent, type TraceOptions } from "./trace-content.ts";
import { contentPanel } from "./trace-panel.ts";

/**
 * The array stack on the pick `relativeTo` (the last), with the mean picks and window of the
 * selected traces. For added marks, x is seconds and y runs from -1 to 1.
 */
export function stackPanel(view: View, options: TraceOptions = {}): Panel {
  const relativeTo = options.relativeTo ?? view.lastPick;
  const traces = traceContent(view, { ...options, relativeTo, lenient: true });
  const stack = arrayStack(view, relativeTo, { among: options.indices, within: traces.range });
  if (!stack) {
    throw new AimbatError(
      `cannot draw the stack: no selected traces overlap around ${relativeTo.toUpperCase()}.\n` +
        "Select traces that have that pick.",
    );
  }
  const members = traces.rows.filter(({ index, selected }) =>
    selected && view.pick(index, relativeTo) !== undefined
  );
  const meanOf = (value: (row: Row) => number | undefined): number =>
    mean(members.map((row) => value(row) ?? NaN).filter(Number.isFinite));
  const [start, end] = [0, 1].map((edge) => meanOf((row) => row.window?.[edge]));
  const level = withLevel(stack, traces.range);
  const row: Row = {
    ...members[0],
    ...stack,
    mean: level.mean,
    gain: level.peak > 0 ? 1 / level.peak : 0,
    color: traces.style.selected,
    picks: PICKS.map((_, n) => meanOf(({ picks }) => picks[n])),
    window: start < end ? [start, end] : undefined,
  };
  const phases = options.phases ? meanMarks(phaseMarks(view, members, traces.range)) : [];
  const content = { ...traces, baseline: "zero" as const, rows: [row], phases };
  const heading = `Array stack of ${members.length}`;
  return { ...contentPanel(view, content, { heading, fill: options.fill }), frameHeight: () => 90 };
}
