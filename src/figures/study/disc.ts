/** A round panel, in which distances and directions from the centre are true. */
import { largestSize } from "../../signal/vectors.ts";
import { LINE, textAt } from "../marks.ts";
import type * as Plot from "../observable-plot.ts";
import type { Panel } from "../panel.ts";
import { arc, type Box, type Point, shapeMark, towards } from "../shapes.ts";

export interface Path {
  backazimuthDeg: number;
  distanceDeg: number;
}

interface Disc {
  centre: Point;
  /** In points, to `edgeDeg`. */
  radius: number;
  at(path: Path): Point;
  /** Circles at round distances, and then their labels and the letters of the compass. */
  rings: Plot.Markish;
  labels: Plot.Markish;
}

/** In points, around the rim. */
const LETTERS = 11;

export const ROUND = {
  isRound: true,
  margins: () => ({ left: 16, right: 4, bottom: 2 }),
} satisfies Partial<Panel>;

/** In degrees: the step between rings, and the edge of a disc that holds all `paths`. */
export function extentOf(paths: readonly Path[]): { stepDeg: number; edgeDeg: number } {
  const furthest = largestSize(paths.map(({ distanceDeg }) => distanceDeg));
  const stepDeg = [1, 2, 5, 10].find((step) => 4 * step >= furthest) ?? 30;
  const thirds = Math.floor(3 * 1.05 * furthest / stepDeg) + 1;
  return { stepDeg, edgeDeg: Math.min(179, thirds * stepDeg / 3) };
}

/** The largest disc that leaves `rim` points around it in the frame. Its labels keep clear of `paths`. */
export function fitDisc(frame: Box, rim: number, paths: readonly Path[]): Disc {
  const { stepDeg, edgeDeg } = extentOf(paths);
  const centre: Point = [frame.left + frame.width / 2, frame.top + frame.height / 2];
  const radius = Math.max(rim, Math.min(frame.width, frame.height) / 2 - rim - LETTERS);
  const radiusOf = (degrees: number): number => radius * degrees / edgeDeg;
  const length = Math.ceil(edgeDeg / stepDeg - 1e-9) - 1;
  const rings = Array.from({ length }, (_, n) => stepDeg * (n + 1));
  const near = (direction: number): number =>
    paths.filter((path) => Math.abs((path.backazimuthDeg - direction + 540) % 360 - 180) < 25)
      .length;
  const emptiest = [225, 135, 315, 45, 195, 165, 345, 15].reduce((a, b) =>
    near(b) < near(a) ? b : a
  );
  const circles = rings.map((ring) => arc(centre, radiusOf(ring)));
  return {
    centre,
    radius,
    at: (path) => towards(centre, path.backazimuthDeg, radiusOf(path.distanceDeg)),
    rings: shapeMark("distances", () => [
      { lines: circles, stroke: "#777", strokeWidth: LINE.thin, strokeDasharray: "2 2" },
      { lines: [arc(centre, radius)], stroke: "#000", strokeWidth: LINE.plain },
    ]),
    labels: [
      rings.map((ring) => textAt(`${ring}°`, towards(centre, emptiest, radiusOf(ring) - 7), frame)),
      [..."NESW"].map((letter, n) =>
        textAt(letter, towards(centre, 90 * n, radius + rim + 6), frame)
      ),
    ],
  };
}
