/** The traces, picks, windows and mean of a panel, and their entries in its legend. */
import * as Plot from "../observable-plot.ts";
import { fillOpacityOf, LONGEST_SEGMENT, meanOfWiggles, type Style } from "../drawing.ts";
import { LINE, note, textAt } from "../marks.ts";
import { MARGINS, type Panel } from "../panel.ts";
import { type Box, type Looks, type Point, rectangle, type Shape } from "../shapes.ts";
import { FONT, greatestWidth, shorten } from "../text.ts";
import { PHASE_COLOR, phaseLabels } from "./phase-marks.ts";
import type { Row, TraceContent, TraceOptions } from "./trace-content.ts";
import { findLobes, type Lane, wiggleLines, withinBudget } from "./wiggle-shapes.ts";

type TimeScale = (time: number) => number;

/** A row's picks and window run `half` points above and below its zero line. */
interface RowLane extends Lane {
  half: number;
}

const RUG = 4;
const MEAN: Looks = { stroke: "#000", strokeWidth: LINE.bold };
const PHASE: Looks = { stroke: PHASE_COLOR, strokeWidth: 0.75 };
const DEVIATION: Looks = { fill: "#000", fillOpacity: 0.18 };

export const windowLooks = (style: Style): Looks => ({
  fill: style.window,
  fillOpacity: style.windowOpacity,
});

/** The picks that fall in the time range on some trace. */
function visiblePicks({ rows, range, style }: TraceContent): (Looks & { n: number })[] {
  return style.picks
    .map(({ color, dash }, n) => ({
      n,
      stroke: color,
      strokeDasharray: dash.join(" "),
      strokeWidth: 0.75,
    }))
    .filter(({ n }) => rows.some(({ picks }) => picks[n] >= range[0] && picks[n] <= range[1]));
}

export function legendEntries(content: TraceContent, options: TraceOptions): Panel["legend"] {
  const { rows, style } = content;
  const deselected = { stroke: style.deselected, strokeWidth: LINE.bold };
  return [
    ...visiblePicks(content).map((looks) => ({ label: `T${looks.n}`, looks })),
    content.phases.length > 0 && { label: "Predicted phases", looks: PHASE },
    rows.some((row) => row.window) && { label: "Window", looks: windowLooks(style) },
    rows.some((row) => !row.selected) && { label: "Deselected", looks: deselected },
    options.stack && { label: "Mean", looks: MEAN },
    options.deviation && { label: "Mean ± 1 s.d.", looks: DEVIATION },
  ];
}

/** From back to front: windows, deselected traces, selected traces, other phases, picks. */
export function rowShapes(
  content: TraceContent,
  { fill, share = 1 }: TraceOptions,
  x: TimeScale,
  lanes: readonly RowLane[],
): Shape[] {
  const { rows, range, style, baseline } = content;
  const placed = rows.map((row, n) => ({ row, ...lanes[n] }));
  // Overlaid traces are faint, so that their number shows as depth of colour.
  const faint = baseline === "zero" ? Math.min(1, Math.max(0.3, 3 / Math.sqrt(rows.length))) : 1;
  const fillOpacity = fillOpacityOf(style, baseline, rows.length);
  const strokeWidth = rows.length > 50 ? LINE.thin : rows.length > 1 ? LINE.plain : LINE.bold;

  const wiggle = ({ row, ...lane }: Lane & { row: Row }, columns: number): Shape[] => {
    const lines = wiggleLines(row, range, columns, x, lane);
    const lobes = fill ? lines.flatMap((line) => findLobes(line, lane.y, fill)) : [];
    return [
      { lines: lobes, fill: row.color, fillOpacity: Number(fillOpacity.toPrecision(2)) },
      { lines, stroke: row.color, strokeWidth, strokeOpacity: Number(faint.toFixed(2)) },
    ];
  };
  const windows = placed.flatMap(({ row: { window }, y, half }) =>
    window ? [rectangle([x(window[0]), y - half], [x(window[1]), y + half])] : []
  );
  // Over overlaid traces, picks would hide the onset. Each gets a row of ticks at the foot.
  const rug = baseline === "zero" && rows.length > 1;
  const picks = visiblePicks(content).map(({ n, ...looks }, k) => ({
    ...looks,
    lines: placed.flatMap(({ row, y, half }): Point[][] => {
      const ends = rug ? [k, k + 1].map((edge) => y + half - edge * RUG) : [y - half, y + half];
      return Number.isNaN(row.picks[n]) ? [] : [ends.map((end) => [x(row.picks[n]), end])];
    }),
  }));
  const phases = content.phases.flatMap(({ times }) =>
    lanes.flatMap(({ y, half }, n): Point[][] => {
      const ends = rug ? [y - half, y - half + RUG] : [y - half, y + half];
      return Number.isNaN(times[n]) ? [] : [ends.map((end) => [x(times[n]), end])];
    })
  );
  const backToFront = placed.toSorted((a, b) => Number(a.row.selected) - Number(b.row.selected));
  const wiggles = withinBudget(
    x(range[1]) - x(range[0]),
    rows.length,
    share,
    (columns) => backToFront.flatMap((trace) => wiggle(trace, columns)),
  );
  return [
    { lines: windows, ...windowLooks(style) },
    ...wiggles,
    { lines: phases, ...PHASE },
    ...picks,
  ];
}

/** The names of the other phases. `tops` are the upper ends of the rows' marks. */
export function phaseNames(
  { phases, range }: TraceContent,
  x: TimeScale,
  tops: number[],
  frame: Box,
): Plot.Markish {
  // First in white, so that the name can be read over the traces.
  const inks = [{ fill: "#fff", stroke: "#fff", strokeWidth: 2 }, { fill: PHASE_COLOR }];
  const corner = { textAnchor: "start", lineAnchor: "top" } as const;
  return phaseLabels(phases, range, x, tops, FONT.small).map((label) =>
    inks.map((ink) => textAt(label.phase, [label.x, label.y], frame, { ...corner, ...ink }))
  );
}

/** The mean of the selected traces and the band of one standard deviation around it. */
export function meanShapes(
  { rows, range }: TraceContent,
  { stack, deviation }: TraceOptions,
  x: TimeScale,
  laneFor: (peak: number) => Lane,
): Shape[] {
  if (!stack && !deviation) return [];
  const selected = rows.filter((row) => row.selected);
  const finest = selected.reduce((least, row) => Math.min(least, row.delta), Infinity);
  const segments = Math.max(
    (range[1] - range[0]) / finest,
    (x(range[1]) - x(range[0])) / LONGEST_SEGMENT,
  );
  const count = Math.min(8000, Math.max(2, Math.ceil(segments) + 1));
  const points = meanOfWiggles(selected, range, count).filter(({ mean }) => !Number.isNaN(mean));
  const sizes = points.map((point) => Math.abs(point.mean) + (deviation ? point.deviation : 0));
  const { y, reach } = laneFor(Math.max(0, ...sizes) || 1);
  const curve = (deviations: number): Point[] =>
    points.map((point) => [x(point.time), y - reach * (point.mean + deviations * point.deviation)]);
  return [
    { lines: deviation ? [[...curve(1), ...curve(-1).reverse()]] : [], ...DEVIATION },
    { lines: stack ? [curve(0)] : [], ...MEAN },
  ];
}

// Text beside traces that lie one below the other. Row n is at n on the y scale.

/** The least distance between two labels, in points. */
export const LABEL_PITCH = FONT.small;

/** Cut to fit a panel of `width`. */
export const fitTexts = (texts: readonly string[], width: number): string[] =>
  texts.map((text) => shorten(text, width / 4));

export const marginFor = (texts: readonly string[]): number => greatestWidth(texts) + 7;

export const labelMargin = (rows: readonly Row[], width: number): number =>
  Math.max(MARGINS.left, marginFor(fitTexts(rows.map(({ label }) => label), width)));

/**
 * The rows' labels, on the left or on both `sides` in turn, and any `notes` on the right. Where rows
 * are `pitch` points apart and that is too close, only every so many have one, and the figure says so.
 */
export function rowLabels(
  rows: readonly Row[],
  width: number,
  pitch: number,
  { sides = 1, notes }: { sides?: 1 | 2; notes?: string[] } = {},
): Plot.Markish {
  const step = Math.ceil(LABEL_PITCH / pitch / sides);
  const axis = (anchor: "left" | "right", first: number, texts: string[]): Plot.Markish =>
    Plot.axisY([...rows.keys()].filter((n) => n % (step * sides) === first), {
      anchor,
      label: null,
      text: (n: number) => texts[n],
      fill: (n: number) => rows[n].selected ? "#000" : "#6b6b6b",
      stroke: "#000",
      fontSize: FONT.small,
      strokeWidth: LINE.plain,
      tickSize: 2,
      tickPadding: 2,
    });
  const labels = fitTexts(rows.map(({ label }) => label), width);
  const corner = {
    frameAnchor: "bottom-right",
    textAnchor: "end",
    dy: MARGINS.bottom - 4,
  } as const;
  return [
    axis("left", 0, labels),
    sides === 2 ? axis("right", step, labels) : notes && axis("right", 0, notes),
    step > 1 ? note(`1 trace in ${step} is named`, corner) : null,
  ];
}
