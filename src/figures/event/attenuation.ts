/** Each trace over the model that was fitted to it, with its t*. */
import * as Plot from "../observable-plot.ts";
import type { View } from "../../measurement/view.ts";
import { type Curve, STYLE } from "../drawing.ts";
import { LINE, note, xAxis } from "../marks.ts";
import { MARGINS, type Panel } from "../panel.ts";
import { type Looks, shapeMark } from "../shapes.ts";
import { FONT, greatestWidth, shorten, wrapText } from "../text.ts";
import { type FitRows, fitRows } from "./attenuation-rows.ts";
import type { TraceOptions } from "./trace-content.ts";
import { wiggleLines } from "./wiggle-shapes.ts";

/** In points: the distance between traces, and the tallest frame that leaves room for a caption. */
const [TIGHTEST, ROOMIEST, TALLEST] = [10, 20, 560];
/** In points: a column with its texts. It is narrow only to keep the figure on a page. */
const COLUMN = { usual: 240, narrow: 160 };
/** In points: long labels are cut to leave a frame so wide. */
const NARROWEST_FRAME = 62;
/** A column takes so many traces before another is begun. */
const COLUMN_ROWS = 15;
const FOOTNOTE_LINE = 9;
const HEADING = "t* (s)";

const OBSERVED = { stroke: "#000", strokeWidth: LINE.plain };
/** It is broad and pale, so that it shows under the trace in black and white too. */
const MODEL = { stroke: "#f0a04b", strokeWidth: 1.5 };

/** So many traces fit on a page at the usual width. */
export const FITS_ON_A_PAGE = 3 * TALLEST / TIGHTEST;

/**
 * The traces fill as many columns as the width has room for. For added marks, x is seconds after
 * T3, and y is the row from 0 at the top of each column.
 */
export function attenuationPanel(view: View, options: TraceOptions = {}): Panel {
  const content = fitRows(view, options);
  const style = { ...STYLE, ...options.style };
  const shade = { fill: style.window, fillOpacity: style.windowOpacity / 2 };
  const reach = (options.scale || 1.6) / 2;
  return {
    legend: [
      { label: "Observed", looks: OBSERVED },
      content.rows.some(({ model }) => model) && { label: "Model", looks: MODEL },
      { label: "Fitted window", looks: shade },
    ],
    margins(width) {
      const { left, right, footnotes } = layOut(content, width);
      return { left, right, bottom: MARGINS.bottom + footnotes.length * FOOTNOTE_LINE };
    },
    frameHeight(_, width) {
      const { perColumn } = layOut(content, width);
      return (perColumn + 1) * Math.max(TIGHTEST, Math.min(ROOMIEST, TALLEST / perColumn));
    },
    plot: (_, width) => plotFits(content, shade, style.deselected, reach, width),
  };
}

/** `left` and `right` are the points beside each frame, for the labels and for the values. */
function layOut({ rows, footnotes }: FitRows, width: number) {
  const columns = countColumns(rows.length, width);
  const perColumn = Math.ceil(rows.length / columns);
  // A sign is as wide as a digit.
  const right = greatestWidth(rows.map(({ value }) => value.replace(/[+−±]/g, "0"))) + 6;
  const room = Math.max(width / columns - right - NARROWEST_FRAME - 7, width / columns / 4);
  const labels = rows.map(({ label }) => shorten(label, Math.min(room, width / 4)));
  const left = greatestWidth(labels) + 7;
  const lines = footnotes.flatMap((text) => wrapText(text, width - left));
  return { labels, left, right, columns, perColumn, footnotes: lines };
}

function countColumns(traces: number, width: number): number {
  const usual = Math.min(Math.floor(width / COLUMN.usual), Math.ceil(traces / COLUMN_ROWS));
  const toFit = Math.min(Math.floor(width / COLUMN.narrow), Math.ceil(traces * TIGHTEST / TALLEST));
  return Math.max(1, usual, toFit);
}

/** `reach` is a trace's peak, in rows. */
function plotFits(
  content: FitRows,
  shade: Looks,
  grey: string,
  reach: number,
  width: number,
): Plot.PlotOptions {
  const { range, window } = content;
  const layout = layOut(content, width);
  const { left, right, columns, perColumn } = layout;
  const rows = content.rows.map((row, n) => (
    { ...row, label: layout.labels[n], fx: Math.floor(n / perColumn), y: n % perColumn }
  ));
  // Plot calls this for each column, with the indices of its rows.
  const render: Plot.RenderFunction = (indices, ...others) =>
    shapeMark("fits", ({ x, y }) => {
      const linesOf = (curve: Curve | undefined, row: number) =>
        curve
          ? wiggleLines(curve, range, 4 * width, x!, { y: y!(row), reach: y!(reach) - y!(0) })
          : [];
      const own = indices.map((n) => rows[n]);
      const fitted = own.filter(({ model }) => model);
      const unfitted = own.filter(({ model }) => !model).flatMap(({ seen, y }) => linesOf(seen, y));
      return [
        { ...MODEL, lines: fitted.flatMap(({ model, y }) => linesOf(model, y)) },
        { ...OBSERVED, lines: fitted.flatMap(({ seen, y }) => linesOf(seen, y)) },
        { ...OBSERVED, stroke: grey, lines: unfitted },
      ];
    }, { clip: false })(indices, ...others);
  const beside = { fontSize: FONT.small, fx: "fx", y: "y" };
  const values = { textAnchor: "start", dx: 3 } as const;
  const pad = Math.max(1, reach + 0.2);
  const [x1, x2] = window.map((edge) => Math.max(range[0], Math.min(range[1], edge)));
  return {
    fx: {
      domain: Array.from({ length: columns }, (_, n) => n),
      axis: null,
      round: false,
      paddingOuter: 0,
      paddingInner: columns === 1 ? 0 : (left + right) * columns / width,
    },
    x: { domain: range },
    y: { domain: [perColumn - 1 + pad, -pad], axis: null },
    marks: [
      Plot.rect([0], { x1, x2, ...shade }),
      Plot.dot(rows, { fx: "fx", y: "y", render }),
      xAxis("Time after T3 (s)", { ticks: Math.max(4, (width / columns - left - right) / 40) }),
      Plot.text(rows, { ...beside, text: "label", frameAnchor: "left", textAnchor: "end", dx: -3 }),
      Plot.text(rows, { ...beside, ...values, text: "value", frameAnchor: "right" }),
      note(HEADING, { ...values, frameAnchor: "top-right", dy: -1 }),
      layout.footnotes.map((line, n) =>
        note(line, {
          facet: "super",
          frameAnchor: "bottom-left",
          dy: MARGINS.bottom + (n + 0.7) * FOOTNOTE_LINE,
        })
      ),
    ],
  };
}
