/** One plot of a figure. It says what it shows, and is laid out here at any size. */
import { parseHTML } from "npm:linkedom@0.18.15";
import { colorBar, colorBarWidth, type ColorScale } from "./color-bar.ts";
import { layOutLegend, type Legend, type LegendEntry, legendMarks } from "./legend.ts";
import { LINE } from "./marks.ts";
import * as Plot from "./observable-plot.ts";
import type { Box } from "./shapes.ts";

/** Room for tick labels and an axis's label, and on top for the letter and one row of the legend. */
export const MARGINS = { top: 16, right: 10, bottom: 28, left: 38 };

/** Lengths are in points, of 1/72 inch. */
export interface Panel {
  /** Plot's scales and marks, for a frame at this place in a panel of `width`. */
  plot(frame: Box, width: number): Plot.PlotOptions;
  /** The height that suits the content, at these widths of the frame and the panel. */
  frameHeight(frameWidth: number, width: number): number;
  /** Those that differ from `MARGINS`, in a panel of this width. */
  margins?(width: number): Partial<typeof MARGINS>;
  /** In bold, above the frame. The legend follows it. */
  heading?: string;
  legend?: readonly (LegendEntry | false | undefined)[];
  /** Shown as a bar right of the frame. */
  colorScale?: ColorScale;
  /** The frame gets no outline. */
  isRound?: boolean;
  /** Fetches what `plot` needs, such as coastlines. */
  load?(): Promise<void>;
  /** What a user has added. */
  title?: string;
  marks?: Plot.Markish;
}

/** The margins, with room for the legend and the colour bar. */
export function layOut(panel: Panel, width: number): typeof MARGINS & { legend: Legend } {
  const { top, right, bottom, left } = { ...MARGINS, ...panel.margins?.(width) };
  const { heading, colorScale } = panel;
  const entries = [!!heading && { label: heading, bold: true }, ...panel.legend ?? []];
  const legend = layOutLegend(entries.filter((entry) => !!entry), width - left);
  const bar = colorScale ? colorBarWidth(colorScale) : 0;
  return { top: top + legend.moreHeight, right: Math.max(right, bar), bottom, left, legend };
}

export function naturalHeight(panel: Panel, width: number): number {
  const { top, right, bottom, left } = layOut(panel, width);
  return top + panel.frameHeight(Math.max(0, width - left - right), width) + bottom;
}

/** Plot's `svg` element. Plot's own titles and legends are HTML, and are left out. */
export function drawPanel(panel: Panel, width: number, height: number): Element {
  const { top, right, bottom, left, legend } = layOut(panel, width);
  const size = { width: width - left - right, height: height - top - bottom };
  const frame = { ...size, left, top, right: width - right, bottom: height - bottom };
  const { marks, ...scales } = panel.plot(frame, width);
  const plot = Plot.plot({
    document: parseHTML("<html></html>").document,
    width,
    height,
    marginTop: top,
    marginRight: right,
    marginBottom: bottom,
    marginLeft: left,
    ...scales,
    marks: [
      marks,
      panel.isRound ? null : Plot.frame({ strokeWidth: LINE.plain }),
      panel.colorScale && colorBar(panel.colorScale, frame),
      legendMarks(legend, frame),
      panel.marks,
    ],
  });
  return plot.localName === "svg" ? plot : plot.querySelector(":scope > svg:last-of-type")!;
}
