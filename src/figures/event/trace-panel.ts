import type * as Plot from "../observable-plot.ts";
import { DEFAULTS } from "../../measurement/recipe/settings.ts";
import type { View } from "../../measurement/view.ts";
import { PLACES, timeLabel, withLevel } from "../drawing.ts";
import { legend } from "../legend.ts";
import { frame, LINE, MARGINS, Panel, type Size, tickText, xAxis, yAxis } from "../panel.ts";
import { type Point, type Shape, shapeMark } from "../shapes.ts";
import {
  aroundWindows,
  drawnIndices,
  type TraceContent,
  traceContent,
  type TraceOptions,
} from "./trace-content.ts";
import {
  fitLabels,
  legendEntries,
  meanShapes,
  phaseNames,
  rowLabels,
  rowShapes,
} from "./trace-shapes.ts";

/** In points: the tallest frame that leaves a page room for a caption, and the mean's own strip. */
const [TALLEST, STRIP] = [590, 40];

/** More room, in points, for ticks such as 11200 km and 268.5°. */
const WIDE_TICKS = 4;

const SHORTEST_DASHED = 10;

/** The y axis of a baseline. Lengths are in points. */
interface Vertical {
  /** At the bottom and at the top. */
  domain: [number, number];
  /** Of row n, on the y scale. */
  position(n: number): number;
  /** How far from its zero line a trace's peak lies, and how far its picks. */
  reach: number;
  half: number;
  marks: Plot.Markish;
  marginRight?: number;
}

/**
 * Traces against time, on any baseline. For added marks, x is seconds, and y is the row from 0 at
 * the top (`index`), the scaled amplitude (`zero`), or the distance or azimuth.
 */
export function tracePanel(view: View, options: TraceOptions = {}): Panel {
  const content = traceContent(view, options);
  const label = timeLabel(content.relativeTo, view);
  return new Panel(
    (size) => layOut(withLegibleDashes(content, size), options, label, size),
    (width) => {
      const count = content.rows.length;
      const margins = MARGINS.marginTop + MARGINS.marginBottom + stripOf(content, options);
      if (content.baseline === "zero") return margins + Math.max(90, 0.4 * width);
      if (content.baseline !== "index") return margins + Math.min(TALLEST, 0.9 * width);
      const roomy = Math.max(60, (count + 1) * 10, Math.min(count * 30, 240));
      return margins + Math.min(roomy, TALLEST);
    },
  );
}

/** A pick shorter than its dashes would not look like its entry in the legend, so both go solid. */
function withLegibleDashes(content: TraceContent, { height }: Size): TraceContent {
  const { baseline, rows, style } = content;
  const long = baseline === "zero" ? rows.length === 1 : height / rows.length >= SHORTEST_DASHED;
  if (long) return content;
  const picks = style.picks.map(({ color }) => ({ color, dash: [] }));
  return { ...content, style: { ...style, picks } };
}

function stripOf({ baseline }: TraceContent, { stack, deviation }: TraceOptions): number {
  return baseline !== "zero" && (stack || deviation) ? STRIP : 0;
}

function layOut(
  content: TraceContent,
  options: TraceOptions,
  label: string,
  { width, height }: Size,
): Plot.PlotOptions {
  const { rows, baseline, range } = content;
  const marginLeft = baseline === "index"
    ? fitLabels(rows, width).room
    : MARGINS.marginLeft + (baseline === "zero" ? 0 : WIDE_TICKS);
  const key = legend(legendEntries(content, options), width - 1.5 * marginLeft, options.heading);
  const strip = Math.min(stripOf(content, options), height / 5);
  const [top, bottom] = [key.marginTop + strip, height - MARGINS.marginBottom];
  const vertical = baseline === "index"
    ? byIndex(content, options, width, bottom - top)
    : baseline === "zero"
    ? overlaid(content, options, bottom - top)
    : byPlace(content, options, PLACES[baseline].label, bottom - top);
  const { domain, position, reach, half, marginRight = MARGINS.marginRight } = vertical;

  const traces = shapeMark("traces", ({ x, y }) => {
    const lanes = rows.map((_, n) => ({ y: y!(position(n)), reach, half }));
    const rule = (y: number): Point[] => [[marginLeft, y], [width - marginRight, y]];
    const between = options.dividers && baseline === "index" ? lanes.slice(1) : [];
    const rules: Shape[] = [
      { lines: between.map(({ y }) => rule(y - half)), stroke: "#ccc", width: LINE.thin },
      { lines: strip ? [rule(top)] : [], stroke: "#000", width: LINE.plain },
    ];
    const meanLane = (peak: number) =>
      strip ? { y: top - strip / 2, reach: 0.45 * strip / peak } : { y: y!(0), reach };
    return [
      ...rules,
      ...rowShapes(content, options, x!, lanes),
      ...meanShapes(content, options, x!, meanLane),
    ];
  });
  const names = phaseNames(
    content,
    (y, n) => Math.max(top + 1, y(position(n)) - half) + (baseline === "zero" ? 4 : 0),
  );
  return {
    marginTop: key.marginTop,
    marginLeft,
    marginRight,
    x: { type: "linear", domain: range },
    y: { type: "linear", domain, range: [bottom, top] },
    marks: [traces, names, frame(), xAxis(label), vertical.marks, key.marks],
  };
}

/** Half the height of a trace, in trace spacings. */
const halfScale = ({ scale }: TraceOptions): number => (scale || 2) / 2;

function byIndex(
  { rows }: TraceContent,
  options: TraceOptions,
  width: number,
  height: number,
): Vertical {
  const pad = Math.max(0.5, halfScale(options)) + 0.1;
  const pitch = height / (rows.length - 1 + 2 * pad);
  return {
    domain: [rows.length - 1 + pad, -pad],
    position: (n) => n,
    reach: halfScale(options) * pitch,
    half: pitch / 2,
    ...rowLabels(rows, width, pitch, options.notes),
  };
}

function overlaid({ rows, range }: TraceContent, options: TraceOptions, height: number): Vertical {
  // Scaled by its peak in the window, a trace can be larger outside it.
  const peaks = rows.filter((row) => row.selected).map((row) => {
    const { peak, mean } = withLevel(row, range);
    return Math.abs(row.gain) * (peak + Math.abs(mean - row.mean));
  });
  const limit = 1.1 * peaks.reduce((most, peak) => Math.max(most, peak), 1) / halfScale(options);
  return {
    domain: [-limit, limit],
    position: () => 0,
    reach: height / 2 / limit,
    half: height / 2,
    marks: yAxis(options.scale === 0 ? "Amplitude (largest = 1)" : "Normalised amplitude"),
  };
}

function byPlace(
  { rows, baseline }: TraceContent,
  options: TraceOptions,
  label: string,
  height: number,
): Vertical {
  const places = rows.map(({ place }) => place).sort((a, b) => a - b);
  const [low, high] = [places[0], places.at(-1)!];
  const spacing = Math.min(height / 8, Math.max(5, height / (rows.length + 1)));
  const reach = halfScale(options) * spacing;
  const clear = Math.min(height / 3, reach + 2);
  const pad = high > low ? (high - low) * clear / (height - 2 * clear) : 1;
  const around = baseline === "azimuth" || baseline === "backazimuth";
  const tickFormat = (value: number): string =>
    around ? tickText(Number(((value + 360) % 360).toFixed(6))) : value < 0 ? "" : tickText(value);
  return {
    domain: [low - pad, high + pad],
    position: (n) => rows[n].place,
    reach,
    half: spacing / 2,
    marks: yAxis(label, { tickSpacing: 45, tickFormat, labelOffset: 30 + WIDE_TICKS }),
  };
}

const STAGES = [["t0", "Initial pick"], ["t1", "ICCS"], ["t2", "Onset"], ["t3", "MCCC"]] as const;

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
