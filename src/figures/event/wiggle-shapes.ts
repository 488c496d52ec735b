/** A waveform as shapes on the page. */
import type { TimeWindow } from "../../align/window.ts";
import { outline } from "../../signal/envelope.ts";
import { type Curve, interpolateCurve } from "../drawing.ts";
import type { Point, Shape } from "../shapes.ts";

/** Where a trace lies on the page: its zero line, and how far from that a value of 1 is. */
export interface Lane {
  y: number;
  reach: number;
}

/** Of all traces in a figure, filled wiggles included: under 2 MB of SVG, even for pure noise. */
const MOST_POINTS = 150_000;

/** How far a drawn line may lie from a sample, in points: a quarter of the thinnest line's width. */
const TOLERANCE = 0.08;

/**
 * What `draw` makes with four columns a point, or with as many as keep the file small. The panel
 * takes `share` of the figure's points.
 */
export function withinBudget(
  width: number,
  traces: number,
  share: number,
  draw: (columns: number) => Shape[],
): Shape[] {
  const [fewest, most] = [share * width / 3, share * MOST_POINTS];
  let columns = Math.min(4 * width, Math.max(fewest, MOST_POINTS / 2 / traces));
  for (;;) {
    const shapes = draw(Math.ceil(columns));
    const points = shapes.flatMap(({ lines }) => lines).reduce((sum, line) => sum + line.length, 0);
    if (points <= most || !(columns > fewest)) return shapes;
    columns = Math.max(fewest, 0.9 * columns * most / points);
  }
}

/** The trace's line, in pieces between samples that are not numbers. */
export function wiggleLines(
  curve: Curve,
  [start, end]: TimeWindow,
  columns: number,
  x: (time: number) => number,
  { y, reach }: Lane,
): Point[][] {
  const { samples, begin, delta, mean, gain } = interpolateCurve(
    curve,
    [start, end],
    x(end) - x(start),
  );
  const lines: Point[][] = [[]];
  for (const i of outline(samples, [(start - begin) / delta, (end - begin) / delta], columns)) {
    const height = reach * gain * (samples[i] - mean);
    if (Number.isFinite(height)) lines.at(-1)!.push([x(begin + i * delta), y - height]);
    else lines.push([]);
  }
  return lines.filter((line) => line.length > 1).map(simplifyLine);
}

/** A line from left to right, less the points that lie within TOLERANCE of what is left. */
function simplifyLine(line: readonly Point[]): Point[] {
  const kept = [line[0]];
  // The slopes from the last kept point that pass close enough to every point since.
  let [low, high] = [-Infinity, Infinity];
  const slopeTo = ([x, y]: Point, offset: number): number =>
    (y + offset - kept.at(-1)![1]) / (x - kept.at(-1)![0]);
  for (let i = 1; i < line.length; i++) {
    const slope = slopeTo(line[i], 0);
    if (!(slope >= low && slope <= high)) {
      kept.push(line[i - 1]);
      [low, high] = [-Infinity, Infinity];
    }
    low = Math.max(low, slopeTo(line[i], -TOLERANCE));
    high = Math.min(high, slopeTo(line[i], TOLERANCE));
  }
  return [...kept, line.at(-1)!];
}

/** The parts of a line above (1) or below (-1) the height `zero`, each closed along it. */
export function findLobes(line: readonly Point[], zero: number, side: 1 | -1): Point[][] {
  const inside = (point: Point): boolean => side * (zero - point[1]) > 0;
  const crossing = (from: Point, to: Point | undefined): Point => [
    to ? from[0] + (to[0] - from[0]) * (zero - from[1]) / (to[1] - from[1]) : from[0],
    zero,
  ];
  const lobes: Point[][] = [];
  line.forEach((point, i) => {
    if (!inside(point)) return;
    const [before, after] = [line[i - 1], line[i + 1]];
    if (!before || !inside(before)) lobes.push([crossing(point, before)]);
    lobes.at(-1)!.push(point);
    if (!after || !inside(after)) lobes.at(-1)!.push(crossing(point, after));
  });
  return lobes;
}
