/** The traces, picks, windows and mean of a panel, and their entries in its legend. */
import * as Plot from "../observable-plot.ts";
import { fillOpacityOf, LONGEST_SEGMENT, meanOfWiggles } from "../drawing.ts";
import type { LegendEntry } from "../legend.ts";
import { LINE, MARGINS, note } from "../panel.ts";
import { type Point, rectangle, type Shape, svgElement } from "../shapes.ts";
import { FONT, greatestWidth, shorten } from "../text.ts";
import { PHASE_COLOR, phaseLabels } from "./phase-marks.ts";
import type { Row, TraceContent, TraceOptions } from "./trace-content.ts";
import { findLobes, type Lane, wiggleLines, withinBudget } from "./wiggle-shapes.ts";

type Looks = Omit<Shape, "lines">;
type TimeScale = (time: number) => number;

/** A row's picks and window run `half` points above and below its zero line. */
interface RowLane extends Lane {
  half: number;
}

const RUG = 4;
const MEAN: Looks = { stroke: "#000", width: LINE.bold };
const PHASE: Looks = { stroke: PHASE_COLOR, width: 0.75 };
const DEVIATION: Looks = { fill: "#000", opacity: 0.18 };

const windowLooks = ({ style }: TraceContent): Looks => (
  { fill: style.window, opacity: style.windowOpacity }
);

/** The picks that fall in the time range on some trace. */
function visiblePicks({ rows, range, style }: TraceContent): (Looks & { n: number })[] {
  return style.picks
    .map(({ color, dash }, n) => ({ n, stroke: color, dash, width: 0.75 }))
    .filter(({ n }) => rows.some(({ picks }) => picks[n] >= range[0] && picks[n] <= range[1]));
}

export function legendEntries(content: TraceContent, options: TraceOptions): LegendEntry[] {
  const { rows, style } = content;
  return [
    ...visiblePicks(content).map((looks) => ({ label: `T${looks.n}`, ...looks })),
    content.phases.length > 0 && { label: "Predicted phases", ...PHASE },
    rows.some((row) => row.window) && { label: "Window", ...windowLooks(content) },
    rows.some((row) => !row.selected) &&
    { label: "Deselected", stroke: style.deselected, width: LINE.bold },
    options.stack && { label: "Mean", ...MEAN },
    options.deviation && { label: "Mean ± 1 s.d.", ...DEVIATION },
  ].filter((entry) => !!entry);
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
  const width = rows.length > 50 ? LINE.thin : rows.length > 1 ? LINE.plain : LINE.bold;

  const wiggle = ({ row, ...lane }: Lane & { row: Row }, columns: number): Shape[] => {
    const lines = wiggleLines(row, range, columns, x, lane);
    const lobes = fill ? lines.flatMap((line) => findLobes(line, lane.y, fill)) : [];
    return [
      { lines: lobes, fill: row.color, opacity: Number(fillOpacity.toPrecision(2)) },
      { lines, stroke: row.color, width, opacity: faint < 1 ? +faint.toFixed(2) : undefined },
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
    { lines: windows, ...windowLooks(content) },
    ...wiggles,
    { lines: phases, ...PHASE },
    ...picks,
  ];
}

/** The names of the other phases. `topOf` gives the upper end of row n's marks. */
export function phaseNames(
  { phases, rows, range }: TraceContent,
  topOf: (y: (value: number) => number, n: number) => number,
): Plot.RenderFunction | null {
  if (phases.length === 0) return null;
  return (_index, { x, y }, _values, _frame, { document }) => {
    const looks = { "aria-label": "phases", "font-size": FONT.small, "text-anchor": "start" };
    const tops = rows.map((_, n) => topOf(y!, n));
    const names = phaseLabels(phases, range, x!, tops, FONT.small).flatMap((label) => {
      const place = { x: label.x.toFixed(2), y: (label.y + 0.8 * FONT.small).toFixed(2) };
      // First in white, so that the name can be read over the traces.
      const inks = [{ fill: "#fff", stroke: "#fff", "stroke-width": 2 }, { fill: PHASE_COLOR }];
      return inks.map((ink) =>
        svgElement(document, "text", { ...place, ...ink }, [document.createTextNode(label.phase)])
      );
    });
    return svgElement(document, "g", { ...looks, "stroke-linejoin": "round" }, names);
  };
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
const LABEL_PITCH = FONT.small;

/** The margin that labels need in a panel of `width`, and the labels cut to fit it. */
export function fitLabels(rows: readonly Row[], width: number): { texts: string[]; room: number } {
  const texts = rows.map(({ label }) => shorten(label, width / 4));
  return { texts, room: Math.max(MARGINS.marginLeft, greatestWidth(texts) + 7) };
}

/**
 * Labels on the left. Where rows are closer than a line of text, they take turns on the left and
 * the right; where that is not enough, only every so many rows have one, and the figure says so.
 */
export function rowLabels(
  rows: readonly Row[],
  width: number,
  pitch: number,
  notes: TraceOptions["notes"],
): { marks: Plot.Markish; marginRight: number } {
  const { texts, room } = fitLabels(rows, width);
  const bothSides = pitch < LABEL_PITCH && !notes;
  const step = Math.ceil(LABEL_PITCH / pitch / (bothSides ? 2 : 1));
  const labelled = [...rows.keys()].filter((n) => n % step === 0);
  const side = (anchor: "left" | "right", ticks: number[], text: string[]): Plot.Markish =>
    Plot.axisY(ticks, {
      anchor,
      label: null,
      text: (n: number) => text[n],
      fill: (n: number) => rows[n].selected ? "#000" : "#6b6b6b",
      stroke: "#000",
      fontSize: FONT.small,
      strokeWidth: LINE.plain,
      tickSize: 2,
      tickPadding: 2,
    });

  const corner = { frameAnchor: "bottom-right", textAnchor: "end" } as const;
  const thinned = step > 1
    ? note(`1 trace in ${step} is named`, { ...corner, dy: MARGINS.marginBottom - 4 })
    : null;

  if (bothSides) {
    const turn = (parity: number): number[] => labelled.filter((_, k) => k % 2 === parity);
    const marks = [side("left", turn(0), texts), side("right", turn(1), texts), thinned];
    return { marks, marginRight: room };
  }
  const left = [side("left", labelled, texts), thinned];
  if (!notes) return { marks: left, marginRight: MARGINS.marginRight };
  const values = rows.map(({ index }) => shorten(notes.of(index), width / 4));
  const above = { frameAnchor: "top-right", textAnchor: "start", dx: 4, dy: -8 } as const;
  const heading = note(notes.heading, above);
  return {
    marks: [left, side("right", labelled, values), heading],
    marginRight: greatestWidth([notes.heading, ...values]) + 7,
  };
}
