import * as Plot from "../observable-plot.ts";
import { DEFAULTS } from "../../measurement/recipe/settings.ts";
import type { View } from "../../measurement/view.ts";
import { PLACES, timeLabel, withLevel } from "../drawing.ts";
import { LINE, note, tickText, xAxis, yAxis } from "../marks.ts";
import { MARGINS, type Panel } from "../panel.ts";
import { type Box, type Point, shapeMark } from "../shapes.ts";
import {
  aroundWindows,
  drawnIndices,
  keptOf,
  type TraceContent,
  traceContent,
  type TraceOptions,
} from "./trace-content.ts";
import {
  fitTexts,
  LABEL_PITCH,
  labelMargin,
  legendEntries,
  marginFor,
  meanShapes,
  phaseNames,
  rowLabels,
  rowShapes,
} from "./trace-shapes.ts";

/** In points: the tallest frame that leaves a page room for a caption, and the mean's own strip. */
const [TALLEST, STRIP] = [590, 40];

/** More room, in points, for ticks such as 11200 km and 268.5°. */
const WIDE_TICKS = 4;

/** In points. A pick shorter than its dashes would not look like its entry in the legend. */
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
  return contentPanel(view, traceContent(view, options), options);
}

export function contentPanel(view: View, given: TraceContent, options: TraceOptions): Panel {
  const { rows, baseline, relativeTo } = given;
  const { heading, notes } = options;
  const content = withLegibleDashes(given);
  const strip = baseline !== "zero" && (options.stack || options.deviation) ? STRIP : 0;
  const roomy = Math.max(60, (rows.length + 1) * 10, Math.min(rows.length * 30, 240));
  return {
    heading,
    legend: legendEntries(content, options),
    margins: (width) => ({
      left: baseline === "index"
        ? labelMargin(rows, width)
        : MARGINS.left + (baseline === "zero" ? 0 : WIDE_TICKS),
      ...notes &&
        {
          right: marginFor(fitTexts([
            notes.heading,
            ...rows.map(({ index }) => notes.of(index)),
          ], width)),
        },
    }),
    frameHeight: (width) =>
      baseline === "zero"
        ? Math.max(90, 0.45 * width)
        : strip + Math.min(TALLEST, baseline === "index" ? roomy : width),
    plot(frame, width) {
      const top = frame.top + Math.min(strip, frame.height / 4);
      const height = frame.bottom - top;
      const vertical = baseline === "index"
        ? byIndex(content, options, width, height)
        : baseline === "zero"
        ? overlaid(content, options, height)
        : byPlace(content, options, PLACES[baseline].label, height);
      const { marginRight = width - frame.right } = vertical;
      const x = { domain: content.range, range: [frame.left, width - marginRight] };
      const y = { domain: vertical.domain, range: [frame.bottom, top] };
      const marks = traceMarks(content, options, vertical, frame, x, y);
      return {
        marginRight,
        x,
        y,
        marks: [marks, xAxis(timeLabel(relativeTo, view)), vertical.marks],
      };
    },
  };
}

/** Where the traces are too many for dashes, both the picks and their legend go solid. */
function withLegibleDashes(content: TraceContent): TraceContent {
  const { baseline, rows, style } = content;
  if (rows.length <= (baseline === "zero" ? 1 : TALLEST / SHORTEST_DASHED)) return content;
  const picks = style.picks.map(({ color }) => ({ color, dash: [] }));
  return { ...content, style: { ...style, picks } };
}

/** The mean has a strip of its own, if the y scale leaves one at the top of the frame. */
function traceMarks(
  content: TraceContent,
  options: TraceOptions,
  { position, reach, half }: Vertical,
  frame: Box,
  ...scales: Record<"domain" | "range", readonly number[]>[]
): Plot.Markish {
  const [x, y] = scales.map((scale) => Plot.scale({ x: scale }).apply);
  const [[left, right], [, top]] = scales.map(({ range }) => range);
  const strip = top - frame.top;
  const lanes = content.rows.map((_, n) => ({ y: y(position(n)), reach, half }));
  const rule = (y: number): Point[] => [[left, y], [right, y]];
  const between = options.dividers && content.baseline === "index" ? lanes.slice(1) : [];
  const meanLane = (peak: number) =>
    strip ? { y: top - strip / 2, reach: 0.45 * strip / peak } : { y: y(0), reach };
  const tops = lanes.map(({ y }) =>
    Math.max(top + 1, y - half) + (content.baseline === "zero" ? 4 : 0)
  );
  return [
    shapeMark("traces", () => [
      { lines: between.map(({ y }) => rule(y - half)), stroke: "#ccc", strokeWidth: LINE.thin },
      { lines: strip ? [rule(top)] : [], stroke: "#000", strokeWidth: LINE.plain },
      ...rowShapes(content, options, x, lanes),
      ...meanShapes(content, options, x, meanLane),
    ]),
    phaseNames(content, x, tops, frame),
  ];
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
  const { notes } = options;
  const texts = notes && fitTexts(rows.map(({ index }) => notes.of(index)), width);
  const sides = pitch < LABEL_PITCH && !notes ? 2 : 1;
  const above = { frameAnchor: "top-right", textAnchor: "start", dx: 4, dy: -8 } as const;
  return {
    domain: [rows.length - 1 + pad, -pad],
    position: (n) => n,
    reach: halfScale(options) * pitch,
    half: pitch / 2,
    marks: [
      rowLabels(rows, width, pitch, { sides, notes: texts }),
      notes && note(notes.heading, above),
    ],
    marginRight: sides === 2 ? labelMargin(rows, width) : undefined,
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

/** In points. */
const STAGE_HEIGHT = 92;
const STAGES = [["t0", "Initial pick"], ["t1", "ICCS"], ["t2", "Onset"], ["t3", "MCCC"]] as const;

/**
 * The selected traces overlaid on T0, T1, T2 and T3, with their mean, on one time range. All four
 * have the final polarities, so that they differ only in the picks.
 */
export function alignmentPanels(view: View, options: TraceOptions = {}): Panel[] {
  const wanted = drawnIndices(view, options);
  const selected = keptOf(view, wanted);
  const indices = selected.length > 0 ? selected : wanted;
  const range = options.range ?? aroundWindows(view, "t3", 0.1) ?? DEFAULTS.window;
  // From the last, so that an event that is not measured is said to lack T3.
  return STAGES.toReversed().map(([relativeTo, heading]) => {
    const own = { indices, range, relativeTo, heading, baseline: "zero", share: 1 / 4 } as const;
    const panel = tracePanel(view, { ...options, stack: options.stack ?? true, ...own });
    return { ...panel, frameHeight: () => STAGE_HEIGHT };
  }).reverse();
}
