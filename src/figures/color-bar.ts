import type * as Plot from "./observable-plot.ts";
import { diverging } from "./drawing.ts";
import { LINE, note, tickText } from "./panel.ts";
import { rectangle, shapeMark } from "./shapes.ts";
import { FONT, textWidth } from "./text.ts";

const [GAP, WIDTH, STEPS] = [6, 7, 51];

/** `value` runs from -1 to 1. */
export const divergingColor = (value: number): string => `rgb(${diverging(value).join(",")})`;

/** A bar from `-limit` to `limit`, right of the frame, and the margin that it needs. */
export function colorBar(
  label: string,
  limit: number,
  frameHeight: number,
): { marks: Plot.Markish; marginRight: number } {
  const height = Math.min(frameHeight, 140);
  const ticks = [-1, -0.5, 0, 0.5, 1].map((share) => (
    { text: tickText(share * limit), dy: -share * height / 2 }
  ));
  const bar = shapeMark("colour bar", (_, frame) => {
    const left = frame.width - frame.marginRight + GAP;
    const [right, middle] = [left + WIDTH, frame.marginTop + frameHeight / 2];
    const [top, bottom] = [middle - height / 2, middle + height / 2];
    // Each step reaches the bottom, under the next, so that no viewer shows seams.
    const steps = Array.from({ length: STEPS }, (_, n) => ({
      lines: [rectangle([left, top + n * height / STEPS], [right, bottom])],
      fill: divergingColor(1 - 2 * n / (STEPS - 1)),
    }));
    const outline = rectangle([left, top], [right, bottom]);
    const dashes = ticks.map(({ dy }) => [[right, middle + dy], [right + 2, middle + dy]] as const);
    const lines = [[...outline, outline[0]], ...dashes];
    return [...steps, { lines, stroke: "#000", width: LINE.plain }];
  }, { clip: false });
  const start = GAP + WIDTH + 4;
  const end = start + Math.max(...ticks.map(({ text }) => textWidth(text))) + 4;
  const right = { frameAnchor: "right", textAnchor: "start" } as const;
  return {
    marks: [
      bar,
      ticks.map(({ text, dy }) => note(text, { ...right, dx: start, dy, fontSize: FONT.small })),
      note(label, { ...right, textAnchor: "middle", rotate: -90, dx: end }),
    ],
    marginRight: end + 8,
  };
}
