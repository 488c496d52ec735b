/** Meridians labelled along the bottom of a map, and parallels along its left. */
import type * as Plot from "../observable-plot.ts";
import { eastOf } from "../../earth/distance.ts";
import { type Projection, projectLines } from "./projection.ts";
import { LINE, textAt, tickText } from "../marks.ts";
import { type Box, type Point, shapeMark } from "../shapes.ts";
import { FONT, textWidth } from "../text.ts";

const STEPS = [1e-5, 1e-4, 1e-3, 0.01, 0.1, 1].flatMap((n) => [n, 2 * n, 5 * n]).concat(10, 15, 30);
/** Points between lines, at least. */
const SPACING = 36;

const between = (from: number, to: number, count: number): number[] =>
  Array.from({ length: count + 1 }, (_, n) => from + (to - from) * n / count);
/** Not too close together: d3 drops a point that lies within some metres of the last. */
const stepsOver = (from: number, to: number): number[] =>
  between(from, to, Math.min(120, Math.ceil((to - from) / 0.05)));

/** Unless it is `ruled`, it has only ticks. */
export function graticule(projection: Projection, frame: Box, ruled: boolean): Plot.Markish {
  const { left, bottom, width, height } = frame;
  const [west, east, south, north] = boundsOf(projection, frame);
  const trace = (path: Point[]): Point[][] => projectLines(projection, "LineString", path);
  const meridians = multiples(west, east, width).map((longitude) => ({
    text: degreesText(eastOf(longitude, 0), "W", "E"),
    lines: trace(stepsOver(south, north).map((latitude) => [longitude, latitude])),
  }));
  const parallels = multiples(south, north, height).map((latitude) => ({
    text: degreesText(latitude, "S", "N"),
    lines: trace(stepsOver(west, east).map((longitude) => [longitude, latitude])),
  }));
  const below = labelsOn(meridians, 1, bottom, (text) => textWidth(text) + 2);
  const beside = labelsOn(parallels, 0, left, () => FONT.small + 2);
  const ticks: Point[][] = [
    ...below.map(({ at }): Point[] => [[at, bottom], [at, bottom + 3]]),
    ...beside.map(({ at }): Point[] => [[left, at], [left - 3, at]]),
  ];
  const lines = ruled ? [...meridians, ...parallels].flatMap(({ lines }) => lines) : [];
  return [
    shapeMark("graticule", () => [
      { lines, stroke: "#aaa", strokeWidth: LINE.thin },
      { lines: ticks, stroke: "#000", strokeWidth: LINE.plain },
    ], { clip: false }),
    below.map(({ text, at }) => textAt(text, [at, bottom + 8], frame)),
    beside.map(({ text, at }) => textAt(text, [left - 5, at], frame, { textAnchor: "end" })),
  ];
}

/** West, east, south and north, a little wider than the frame. East may pass 180. */
function boundsOf(projection: Projection, { left, top, right, bottom }: Box): number[] {
  const [middle] = projection.invert([(left + right) / 2, (top + bottom) / 2]);
  const places = between(left, right, 20)
    .flatMap((x) => between(top, bottom, 20).map((y) => projection.invert([x, y])));
  const longitudes = places.map(([longitude]) => middle + eastOf(longitude, middle));
  const [west, east, south, north] = [longitudes, places.map((place) => place[1])]
    .flatMap((values) => {
      const [least, most] = [Math.min(...values), Math.max(...values)];
      return [least - 0.02 * (most - least), most + 0.02 * (most - least)];
    });
  const poles = [-90, 90].filter((latitude) => {
    const [x, y] = projection([0, latitude]);
    return x > left && x < right && y > top && y < bottom;
  });
  return [
    ...poles.length > 0 || east - west > 360 ? [-180, 179.999] : [west, east],
    Math.max(-90, Math.min(south, ...poles)),
    Math.min(90, Math.max(north, ...poles)),
  ];
}

function multiples(from: number, to: number, length: number): number[] {
  const step = STEPS.find((step) => step * length / (to - from) >= SPACING) ?? STEPS.at(-1)!;
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, n) => (first + n) * step);
}

function degreesText(value: number, negative: string, positive: string): string {
  const size = Number(Math.abs(value).toFixed(6));
  return `${tickText(size)}°${size % 180 === 0 ? "" : value < 0 ? negative : positive}`;
}

/** Where lines end on one edge of the frame, less the labels that would touch the one before. */
function labelsOn(
  family: { text: string; lines: Point[][] }[],
  axis: 0 | 1,
  edge: number,
  room: (text: string) => number,
): { text: string; at: number }[] {
  let end = -Infinity;
  return family.flatMap(({ text, lines }) =>
    lines.flatMap((line) => [line[0], line.at(-1)!])
      .filter((point) => Math.abs(point[axis] - edge) < 0.01)
      .map((point) => ({ text, at: point[1 - axis] }))
  ).sort((a, b) => a.at - b.at).filter(({ text, at }) => {
    if (at - room(text) / 2 < end) return false;
    end = at + room(text) / 2;
    return true;
  });
}
