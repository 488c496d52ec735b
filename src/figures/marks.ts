/** The lines, dots, axes and texts that all panels are made of. One unit of Plot is one point. */
import * as Plot from "./observable-plot.ts";
import { type Box, type Point, shapeMark } from "./shapes.ts";
import { FONT } from "./text.ts";

/** Line widths, in points. Journals refuse lines under 0.25. */
export const LINE = { thin: 0.35, plain: 0.5, bold: 1 };
export const DASHED = { stroke: "#000", strokeWidth: LINE.plain, strokeDasharray: "3 2" };
export const DOT = { r: 2.2, stroke: "#000", strokeWidth: LINE.thin };
/** It differs by shape, so that it shows in black and white. */
export const CROSS = { symbol: "times", r: 2.4, stroke: "#000", strokeWidth: 0.8 } as const;
/** For the dots of a map. */
export const AT_PLACE = { x: "longitude", y: "latitude" };

const TICKS = { tickSize: 3, tickPadding: 2, strokeWidth: LINE.plain, fontSize: FONT.small };
const AXIS = { ...TICKS, label: null, tickFormat: tickText };

/** The bottom axis. The label gives the unit, as in "Time (s)". */
export function xAxis(label: string | null, options: Plot.AxisXOptions = {}): Plot.Markish {
  return [
    Plot.axisX({ ...AXIS, tickSpacing: 50, ...options }),
    label
      ? note(label, { fontSize: FONT.size, frameAnchor: "bottom", lineAnchor: "top", dy: 16 })
      : null,
  ];
}

/** The left axis. Its label lies `labelOffset` points left of the frame. */
export function yAxis(
  label: string,
  { labelOffset = 30, ...options }: Plot.AxisYOptions = {},
): Plot.Markish {
  const place = { frameAnchor: "left", textAnchor: "middle", rotate: -90 } as const;
  return [
    Plot.axisY({ ...AXIS, tickSpacing: 30, ...options }),
    note(label, { ...place, fontSize: FONT.size, dx: -labelOffset }),
  ];
}

/** One small text. Unless told otherwise, `dx` and `dy` count from the frame's top left. */
export function note(text: string, options: Plot.TextOptions): Plot.Markish {
  const looks = { frameAnchor: "top-left", fontSize: FONT.small } as const;
  return Plot.text([text], { text: (line) => line, ...looks, ...options });
}

/** One small text, centred on a point of the page unless told otherwise. */
export function textAt(
  text: string,
  [x, y]: Point,
  frame: Box,
  options: Plot.TextOptions = {},
): Plot.Markish {
  const place = { dx: x - frame.left, dy: y - frame.top };
  return note(text, { textAnchor: "middle", lineAnchor: "middle", ...place, ...options });
}

/** With a true minus, and no comma between thousands. */
export function tickText(value: number): string {
  return String(Number(value.toPrecision(12))).replace("-", "−");
}

/** In the units of the axes. One path holds all, which keeps thousands of them small. */
export function errorBars(
  bars: readonly { x: number | Date; y: number; error: number }[],
  stroke: string,
  strokeWidth: number,
): Plot.Markish {
  return shapeMark("error bars", (scales) => [{
    lines: bars.map(({ x, y, error }) =>
      [y - error, y + error].map((end): Point => [scales.x!(x), scales.y!(end)])
    ),
    stroke,
    strokeWidth,
  }]);
}
