/** A dot for each trace, against a ratio on a logarithmic axis. */
import { extent, line, linear, numeral, type Surface, ticks } from "../plots/canvas.ts";
import type { Store } from "../store.ts";
import { FAINT, ink } from "../theme.ts";
import { dot, type Spot, write } from "./linked.ts";

export const SCATTER_HEIGHT = 170;
const AXIS = 16;

export interface ScatterPoint {
  index: number;
  /** Across. */
  ratio: number;
  /** Up. */
  value: number;
  /** The two, for the line above the plot. */
  words: string;
}

/** Without points, it says `whyNone`. */
export function drawScatter(
  { view, style, screen: { dark } }: Store,
  surface: Surface,
  points: readonly ScatterPoint[],
  whyNone: string,
): Spot[] {
  if (points.length === 0) {
    write(surface, whyNone, surface.width / 2, SCATTER_HEIGHT / 2, "center", dark);
    return [];
  }
  const levels = extent(points.map(({ ratio }) => Math.log10(ratio)), 0.08);
  const values = extent(points.map(({ value }) => value), 0.08);
  const bottom = SCATTER_HEIGHT - AXIS;
  const marked = ticks(values, 4);
  const left = 4 +
    Math.max(...marked.map((tick) => surface.context.measureText(numeral(tick)).width), 0);
  const [across, y] = [linear(levels, [left, surface.width]), linear(values, [bottom, 0])];
  const x = (ratio: number): number => across(Math.log10(ratio));
  for (const tick of marked.filter((tick) => y(tick) > 4)) {
    line(surface, [left, y(tick), surface.width, y(tick)], FAINT);
    write(surface, numeral(tick), left - 3, y(tick), "right", dark);
  }
  const digits = levels[1] - levels[0] > 0.7 ? 1 : 2;
  for (const ratio of new Set(ticks(levels, 4).map((at) => +(10 ** at).toPrecision(digits)))) {
    if (x(ratio) < left || x(ratio) > surface.width - 8) continue;
    line(surface, [x(ratio), 0, x(ratio), bottom], FAINT);
    write(surface, `${ratio}`, x(ratio), SCATTER_HEIGHT - 7, "center", dark);
  }
  return points.map(({ index, ratio, value, words }) => {
    const fill = view.reason(index) ? null : ink(style.selected, dark);
    dot(surface, x(ratio), y(value), 2, fill, dark);
    return { index, x: x(ratio), y: y(value), words };
  });
}
