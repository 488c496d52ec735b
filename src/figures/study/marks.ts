/** Marks that several figures of a study use. */
import * as Plot from "../observable-plot.ts";
import { LINE, note } from "../panel.ts";
import { arc, type Point, shapeMark, towards } from "../shapes.ts";
import { FONT } from "../text.ts";

export const zeroLine = (): Plot.Markish =>
  Plot.ruleY([0], { stroke: "#aaa", strokeWidth: LINE.thin });

/** In the units of the axes. */
export function errorBars(
  bars: readonly { x: number | Date; y: number; error: number }[],
  stroke: string,
  width: number,
): Plot.Markish {
  return shapeMark("error bars", (scales) => [{
    lines: bars.map(({ x, y, error }) =>
      [y - error, y + error].map((end): Point => [scales.x!(x), scales.y!(end)])
    ),
    stroke,
    width,
  }]);
}

/** A piece of a ring, `width` degrees wide about the direction `middle`. */
export function sector(
  centre: Point,
  [inner, outer]: Point,
  middle: number,
  width: number,
): Point[] {
  const [from, to] = [middle - width / 2, middle + width / 2];
  const outside = arc(centre, outer, from, to);
  return [...outside, ...arc(centre, inner, to, from), outside[0]];
}

/** A text centred on a point of the page, in a panel whose frame has its top left at `corner`. */
export function textAt(
  text: string,
  [x, y]: Point,
  [left, top]: Point,
  looks: Plot.TextOptions = {},
): Plot.Markish {
  const centred = { frameAnchor: "top-left", textAnchor: "middle", lineAnchor: "middle" } as const;
  return note(text, { ...centred, fontSize: FONT.small, dx: x - left, dy: y - top, ...looks });
}

export function compassLetters(centre: Point, radius: number, corner: Point): Plot.Markish {
  return [..."NESW"].map((letter, n) => textAt(letter, towards(centre, 90 * n, radius), corner));
}

/** In degrees: the edge of a disc that holds `furthestDeg`, and the round distances within it. */
export function ringsTo(furthestDeg: number): { edge: number; rings: number[] } {
  const step = [1, 2, 5, 10].find((step) => 4 * step >= furthestDeg) ?? 30;
  const edge = Math.min(179, (Math.floor(3 * 1.05 * furthestDeg / step) + 1) * step / 3);
  return {
    edge,
    rings: Array.from({ length: Math.ceil(edge / step - 1e-9) - 1 }, (_, n) => step * (n + 1)),
  };
}

/** A direction for the labels of rings, with the fewest of `azimuths` near it. */
export function emptiestDirection(azimuths: readonly number[]): number {
  const near = (direction: number): number =>
    azimuths.filter((one) => Math.abs((one - direction + 540) % 360 - 180) < 25).length;
  return [225, 135, 315, 45, 195, 165, 345, 15].reduce((a, b) => near(b) < near(a) ? b : a);
}
