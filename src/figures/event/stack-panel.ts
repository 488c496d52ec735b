import { AimbatError } from "../../errors.ts";
import { PICKS } from "../../measurement/recipe/settings.ts";
import { arrayStack } from "../../measurement/steps/array-stack.ts";
import type { View } from "../../measurement/view.ts";
import { mean } from "../../signal/vectors.ts";
import { timeLabel, withLevel } from "../drawing.ts";
import { legend } from "../legend.ts";
import { frame, MARGINS, Panel, xAxis, yAxis } from "../panel.ts";
import { shapeMark } from "../shapes.ts";
import { meanMarks, phaseMarks } from "./phase-marks.ts";
import { type Row, traceContent, type TraceOptions } from "./trace-content.ts";
import { legendEntries, phaseNames, rowShapes } from "./trace-shapes.ts";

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
  const content = { ...traces, rows: [row], phases };

  return new Panel(({ width }) => {
    const heading = `Array stack of ${members.length}`;
    const key = legend(legendEntries(content, {}), width - 1.5 * MARGINS.marginLeft, heading);
    const shapes = shapeMark("stack", ({ x, y }) => {
      const reach = y!(0) - y!(1);
      return rowShapes(content, options, x!, [{ y: y!(0), reach, half: 1.15 * reach }]);
    });
    return {
      marginTop: key.marginTop,
      x: { type: "linear", domain: content.range },
      y: { type: "linear", domain: [-1.15, 1.15] },
      marks: [
        shapes,
        phaseNames(content, (y) => y(1.1)),
        frame(),
        xAxis(timeLabel(relativeTo, view)),
        yAxis("Normalised amplitude", { ticks: [-1, 0, 1] }),
        key.marks,
      ],
    };
  }, () => 135);
}
