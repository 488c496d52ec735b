import type * as Plot from "./observable-plot.ts";
import { largestSize, quantile } from "../signal/vectors.ts";
import { diverging } from "./drawing.ts";
import { axisLabel, LINE, note, tickText } from "./panel.ts";
import { rectangle, shapeMark } from "./shapes.ts";
import { greatestWidth } from "./text.ts";

const [GAP, WIDTH, STEPS] = [6, 7, 51];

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

/** A bar right of the frame, and the margin that it needs. */
export function colorBar(
  { label, limit, saturated, reversed }: ColorScale,
  frameHeight: number,
): { marks: Plot.Markish; marginRight: number } {
  const height = Math.min(frameHeight, 140);
  const ticks = [-1, -0.5, 0, 0.5, 1].map((share) => ({
    text: (saturated && Math.abs(share) === 1 ? share < 0 ? "≤" : "≥" : "") +
      tickText(share * limit),
    dy: -share * height / 2,
  }));
  const bar = shapeMark("colour bar", (_, frame) => {
    const left = frame.width - frame.marginRight + GAP;
    const [right, middle] = [left + WIDTH, frame.marginTop + frameHeight / 2];
    const [top, bottom] = [middle - height / 2, middle + height / 2];
    // Each step reaches the bottom, under the next, so that no viewer shows seams.
    const steps = Array.from({ length: STEPS }, (_, n) => ({
      lines: [rectangle([left, top + n * height / STEPS], [right, bottom])],
      fill: divergingColor((reversed ? -1 : 1) * (1 - 2 * n / (STEPS - 1))),
    }));
    const outline = rectangle([left, top], [right, bottom]);
    const dashes = ticks.map(({ dy }) => [[right, middle + dy], [right + 2, middle + dy]] as const);
    const lines = [[...outline, outline[0]], ...dashes];
    return [...steps, { lines, stroke: "#000", width: LINE.plain }];
  }, { clip: false });
  const start = GAP + WIDTH + 4;
  const end = start + greatestWidth(ticks.map(({ text }) => text)) + 4;
  const right = { frameAnchor: "right", textAnchor: "start" } as const;
  return {
    marks: [
      bar,
      ticks.map(({ text, dy }) => note(text, { ...right, dx: start, dy })),
      axisLabel(label, { ...right, textAnchor: "middle", rotate: -90, dx: end }),
    ],
    marginRight: end + 8,
  };
}
