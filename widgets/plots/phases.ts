import { PHASE_COLOR, phaseLabels, type PhaseMark } from "../../src/figures/event/phase-marks.ts";
import type { Store } from "../store.ts";
import { ink, paperOf } from "../theme.ts";
import { line, linear, type Surface } from "./canvas.ts";

const FONT_SIZE = 12;

export const showsPhases = ({ options, mode }: Store): boolean => options.phases ?? mode !== "view";

/** `lanes` gives the top and the bottom of each wiggle's mark. */
export function drawPhases(
  { screen: { range, dark } }: Store,
  surface: Surface,
  marks: readonly PhaseMark[],
  lanes: readonly (readonly [number, number])[],
): void {
  const [x, color] = [linear(range, [0, surface.width]), ink(PHASE_COLOR, dark)];
  for (const { times } of marks) {
    lanes.forEach(([top, bottom], n) => {
      const at = x(times[n]);
      if (at >= 0 && at <= surface.width) line(surface, [at, top, at, bottom], color);
    });
  }
  const { context } = surface;
  context.font = `bold ${FONT_SIZE}px system-ui, sans-serif`;
  context.textBaseline = "top";
  context.fillStyle = color;
  // Each name has a rim of the background, so that it can be read over the traces.
  context.strokeStyle = paperOf(dark);
  context.lineWidth = 4;
  const tops = lanes.map(([top]) => Math.max(2, top));
  for (const label of phaseLabels(marks, range, x, tops, FONT_SIZE)) {
    context.strokeText(label.phase, label.x, label.y);
    context.fillText(label.phase, label.x, label.y);
  }
}
