import type * as Plot from "../observable-plot.ts";
import type { TimeWindow } from "../../align/window.ts";
import { AimbatError } from "../../errors.ts";
import type { View } from "../../measurement/view.ts";
import { mean } from "../../signal/vectors.ts";
import { colorBar } from "../color-bar.ts";
import { diverging, timeLabel, valueAt, type Wiggle } from "../drawing.ts";
import { frame, LINE, MARGINS, Panel, xAxis } from "../panel.ts";
import { encodePng } from "../png.ts";
import { fitLabels, rowLabels } from "./trace-shapes.ts";
import { shapeMark, svgElement } from "../shapes.ts";
import { aroundWindows, drawnIndices, traceContent, type TraceOptions } from "./trace-content.ts";

/** Viewers smooth an image, so each row is many pixels high: traces must not run together. */
const PIXELS = { across: 1800, down: 1200 };
const NO_RECORD = [190, 190, 190];

/**
 * The selected traces as an image, on the pick `relativeTo` (the last). Grey is where a record has
 * ended. For added marks, x is seconds and y is the row from 0 at the top.
 */
export function matrixPanel(view: View, options: TraceOptions = {}): Panel {
  const { relativeTo = view.lastPick } = options;
  const indices = drawnIndices(view, options).filter((i) => view.reason(i) === null);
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
  let image: string | undefined;

  return new Panel(({ width, height }) => {
    const inner = height - MARGINS.marginTop - MARGINS.marginBottom;
    // Empty notes keep the names to the left, and the right side free for the colour bar.
    const labels = rowLabels(rows, width, inner / rows.length, { heading: "", of: () => "" });
    const bar = colorBar({ label: "Normalised amplitude", limit: 1 }, inner);
    const bounds = shapeMark("window", ({ x }) => [{
      lines: window.map((time) => [[x!(time), 0], [x!(time), height]]),
      stroke: "#000",
      width: LINE.plain,
      dash: [3, 2],
    }]);
    return {
      marginLeft: fitLabels(rows, width).room,
      marginRight: bar.marginRight,
      x: { type: "linear", domain: range },
      y: { type: "linear", domain: [rows.length - 0.5, -0.5] },
      marks: [
        imageMark(() => image ??= imageOf(rows, range)),
        bounds,
        frame(),
        xAxis(timeLabel(relativeTo, view), { tickSpacing: 35 }),
        labels.marks,
        bar.marks,
      ],
    };
  }, (width) => Math.min(0.95 * width, Math.max(150, 44 + 9 * rows.length)));
}

function imageMark(source: () => string): Plot.RenderFunction {
  return (_index, _scales, _values, frame, { document }) =>
    svgElement(document, "image", {
      x: frame.marginLeft,
      y: frame.marginTop,
      width: frame.width - frame.marginLeft - frame.marginRight,
      height: frame.height - frame.marginTop - frame.marginBottom,
      preserveAspectRatio: "none",
      "xlink:href": source(),
    });
}

function imageOf(rows: readonly Wiggle[], [start, end]: TimeWindow): string {
  // With four pixels to a sample, more add nothing.
  const enough = Math.ceil(4 * (end - start) / rows[0].delta);
  const width = Math.min(PIXELS.across, Math.max(200, enough));
  const [step, repeats] = [(end - start) / width, Math.ceil(PIXELS.down / rows.length)];
  const pixels = new Uint8Array(4 * width * repeats * rows.length);
  const line = new Uint8Array(4 * width).fill(255);
  rows.forEach((row, n) => {
    for (let k = 0; k < width; k++) {
      const value = peakIn(row, start + k * step, start + (k + 1) * step);
      line.set(Number.isNaN(value) ? NO_RECORD : diverging(value), 4 * k);
    }
    for (let k = 0; k < repeats; k++) pixels.set(line, (n * repeats + k) * line.length);
  });
  const png = encodePng({ width, height: repeats * rows.length, strips: [pixels] }, 72, false);
  return `data:image/png;base64,${png.toBase64()}`;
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
