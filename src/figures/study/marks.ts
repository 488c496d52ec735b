/** Marks that several figures of a study use. */
import * as Plot from "../observable-plot.ts";
import { RADIANS_PER_DEGREE } from "../../earth/distance.ts";
import { LINE, note } from "../panel.ts";
import { type Point, shapeMark } from "../shapes.ts";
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

/** The point at `radius` from `centre`, in a direction clockwise from north. */
export function towards([x, y]: Point, degrees: number, radius: number): Point {
  const angle = degrees * RADIANS_PER_DEGREE;
  return [x + radius * Math.sin(angle), y - radius * Math.cos(angle)];
}

/** Its chords keep within 0.05 points of the circle. */
export function arc(centre: Point, radius: number, from = 0, to = 360): Point[] {
  const steps = Math.max(
    1,
    Math.ceil(Math.abs(to - from) * RADIANS_PER_DEGREE * Math.sqrt(radius / 0.4)),
  );
  return Array.from(
    { length: steps + 1 },
    (_, n) => towards(centre, from + (to - from) * n / steps, radius),
  );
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

/** Of the directions halfway between those of the compass, that furthest from all of `azimuths`. */
export function emptiestDirection(azimuths: readonly number[]): number {
  const near = (direction: number): number =>
    azimuths.filter((one) => Math.abs((one - direction + 540) % 360 - 180) < 25).length;
  return [225, 135, 315, 45, 195, 165, 345, 15].reduce((a, b) => near(b) < near(a) ? b : a);
}

/** "1 event", "2 events". */
export const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? "" : "s"}`;
