import * as Plot from "../observable-plot.ts";
import type { TimeWindow } from "../../align/window.ts";
import { AimbatError } from "../../errors.ts";
import type { View } from "../../measurement/view.ts";
import { mean } from "../../signal/vectors.ts";
import { diverging, timeLabel, valueAt, type Wiggle } from "../drawing.ts";
import { DASHED, xAxis } from "../marks.ts";
import type { Panel } from "../panel.ts";
import { type Box, rasterMark } from "../shapes.ts";
import { labelMargin, rowLabels } from "./trace-shapes.ts";
import {
  aroundWindows,
  drawnIndices,
  keptOf,
  traceContent,
  type TraceOptions,
} from "./trace-content.ts";

/** Viewers smooth an image, so each row is many pixels high: traces must not run together. */
const PIXELS = { across: 1800, down: 1200 };
const NO_RECORD = [190, 190, 190];

/**
 * The selected traces as an image, on the pick `relativeTo` (the last). Grey is where a record has
 * ended. For added marks, x is seconds and y is the row from 0 at the top.
 */
export function matrixPanel(view: View, options: TraceOptions = {}): Panel {
  const { relativeTo = view.lastPick } = options;
  const indices = keptOf(view, drawnIndices(view, options));
  if (indices.length === 0) {
    throw new AimbatError("cannot draw the matrix: no trace is selected.\nSelect some traces.");
  }
  const { rows, range } = traceContent(view, {
    ...options,
    baseline: "index",
    indices,
    relativeTo,
    range: options.range ?? aroundWindows(view, relativeTo, 0.5),
  });
  const window = [0, 1].map((edge) => mean(rows.map((row) => row.window?.[edge] ?? NaN)))
    .filter((time) => relativeTo && Number.isFinite(time));
  return {
    colorScale: { label: "Normalised amplitude", limit: 1 },
    margins: (width) => ({ left: labelMargin(rows, width) }),
    frameHeight: (width) => Math.min(1.1 * width, Math.max(106, 9 * rows.length)),
    plot: (frame, width) => ({
      x: { domain: range },
      y: { domain: [rows.length - 0.5, -0.5] },
      marks: [
        pictureOf(rows, range, frame),
        Plot.ruleX(window.filter((time) => time > range[0] && time < range[1]), DASHED),
        xAxis(timeLabel(relativeTo, view), { tickSpacing: 35 }),
        rowLabels(rows, width, frame.height / rows.length),
      ],
    }),
  };
}

function pictureOf(rows: readonly Wiggle[], [start, end]: TimeWindow, frame: Box): Plot.Markish {
  // With four pixels to a sample, more add nothing.
  const enough = Math.ceil(4 * (end - start) / rows[0].delta);
  const width = Math.min(PIXELS.across, Math.max(200, enough));
  const [step, repeats] = [(end - start) / width, Math.ceil(PIXELS.down / rows.length)];
  const colors = rows.map((row) =>
    Array.from({ length: width }, (_, k) => peakIn(row, start + k * step, start + (k + 1) * step))
      .map((value) => Number.isNaN(value) ? NO_RECORD : diverging(value))
  );
  return rasterMark(
    frame,
    [width, repeats * rows.length],
    (k, y) => colors[Math.floor(y / repeats)][k],
  );
}

/** The value furthest from zero in a pixel, so that no peak is lost. */
function peakIn(wiggle: Wiggle, start: number, end: number): number {
  const { samples, begin, delta, mean, gain } = wiggle;
  let peak = valueAt(wiggle, (start + end) / 2);
  const last = Math.min(samples.length, (end - begin) / delta);
  for (let i = Math.max(0, Math.ceil((start - begin) / delta)); i < last; i++) {
    const value = gain * (samples[i] - mean);
    if (!(Math.abs(value) <= Math.abs(peak))) peak = value;
  }
  return peak;
}
