import type * as Plot from "./observable-plot.ts";
import { largestSize, quantile } from "../signal/vectors.ts";
import { diverging } from "./drawing.ts";
import { LINE, textAt, tickText } from "./marks.ts";
import { type Box, rectangle, shapeMark } from "./shapes.ts";
import { FONT, greatestWidth } from "./text.ts";

/** In points: from the frame to the bar, its width, its greatest height, and around its texts. */
const [GAP, WIDTH, TALLEST, PAD] = [6, 7, 140, 4];
const STEPS = 51;
const TICKS = [-1, -0.5, 0, 0.5, 1];

/** `value` runs from -1 to 1. */
export const divergingColor = (value: number): string => `rgb(${diverging(value).join(",")})`;

/** Colours from `-limit` to `limit`. */
export interface ColorScale {
  label: string;
  limit: number;
  /** Some values lie beyond the limit, and have its colour. */
  saturated?: boolean;
  /** Red is negative, as for velocities. */
  reversed?: boolean;
}

export const colorIn = ({ limit, reversed }: ColorScale, value: number): string =>
  divergingColor((reversed ? -value : value) / limit);

/** A round number, of 0.001 or more, that `size` does not exceed and whose half is round too. */
export function roundLimit(size: number): number {
  const most = Math.max(size, 0.001);
  const power = 10 ** Math.floor(Math.log10(most));
  return power * [1, 1.2, 1.6, 2, 3, 4, 5, 6, 8, 10].find((step) => step * power >= most)!;
}

/** One wild station must not bleach the others: the scale holds this share of the values. */
const WITHIN_SCALE = 0.98;

export function fitColorScale(label: string, values: readonly number[]): ColorScale {
  const limit = roundLimit(quantile(values.map(Math.abs), WITHIN_SCALE) || 0);
  return { label, limit, saturated: largestSize(values) > limit };
}

const tickTexts = ({ limit, saturated }: ColorScale): string[] =>
  TICKS.map((share) =>
    (saturated && Math.abs(share) === 1 ? share < 0 ? "≤" : "≥" : "") + tickText(share * limit)
  );

/** With its ticks and its label. */
export const colorBarWidth = (scale: ColorScale): number =>
  GAP + WIDTH + 2 * PAD + greatestWidth(tickTexts(scale)) + FONT.size;

/** A bar right of the frame. */
export function colorBar(scale: ColorScale, frame: Box): Plot.Markish {
  const [left, right] = [frame.right + GAP, frame.right + GAP + WIDTH];
  const yOf = (share: number): number =>
    frame.top + (frame.height - share * Math.min(frame.height, TALLEST)) / 2;
  // Each step reaches the bottom, under the next, so that no viewer shows seams.
  const steps = Array.from({ length: STEPS }, (_, n) => ({
    lines: [rectangle([left, yOf(1 - 2 * n / STEPS)], [right, yOf(-1)])],
    fill: colorIn(scale, scale.limit * (1 - 2 * n / (STEPS - 1))),
  }));
  const outline = rectangle([left, yOf(1)], [right, yOf(-1)]);
  const dashes = TICKS.map((share) => [[right, yOf(share)], [right + 2, yOf(share)]] as const);
  const lines = [[...outline, outline[0]], ...dashes];
  const shapes = [...steps, { lines, stroke: "#000", strokeWidth: LINE.plain }];
  const labelX = frame.right + colorBarWidth(scale) - FONT.size;
  return [
    shapeMark("colour bar", () => shapes, { clip: false }),
    tickTexts(scale).map((text, n) =>
      textAt(text, [right + PAD, yOf(TICKS[n])], frame, { textAnchor: "start" })
    ),
    textAt(scale.label, [labelX, yOf(0)], frame, { rotate: -90, fontSize: FONT.size }),
  ];
}
