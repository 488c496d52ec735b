/** Paths in points, for what Plot's marks would write at twice the length or cannot place. */
import type * as Plot from "./observable-plot.ts";
import { RADIANS_PER_DEGREE } from "../earth/distance.ts";

export type Point = readonly [x: number, y: number];

/** Lines that share their looks. Where filled ones overlap, the colour does not deepen. */
export interface Shape {
  lines: readonly (readonly Point[])[];
  stroke?: string;
  width?: number;
  dash?: readonly number[];
  fill?: string;
  opacity?: number;
}

export function rectangle([left, top]: Point, [right, bottom]: Point): Point[] {
  return [[left, top], [right, top], [right, bottom], [left, bottom]];
}

/** The point at `radius` from `centre`, in a direction clockwise from north. */
export function towards([x, y]: Point, degrees: number, radius: number): Point {
  const angle = degrees * RADIANS_PER_DEGREE;
  return [x + radius * Math.sin(angle), y - radius * Math.cos(angle)];
}

/** Its chords keep within 0.05 points of the circle. */
export function arc(centre: Point, radius: number, from = 0, to = 360): Point[] {
  const fewest = Math.abs(to - from) * RADIANS_PER_DEGREE * Math.sqrt(radius / 0.4);
  const steps = Math.max(1, Math.ceil(fewest));
  const angles = Array.from({ length: steps + 1 }, (_, n) => from + (to - from) * n / steps);
  return angles.map((degrees) => towards(centre, degrees, radius));
}

export function svgElement(
  document: Document,
  tag: string,
  attributes: object,
  children: Node[] = [],
): SVGElement {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined) node.setAttribute(key, String(value));
  }
  for (const child of children) node.appendChild(child);
  return node;
}

/** A mark of shapes. With `clip`, nothing is drawn outside the frame. */
export function shapeMark(
  name: string,
  shapesOf: (scales: Plot.ScaleFunctions, frame: Plot.Dimensions) => Shape[],
  { clip = true } = {},
): Plot.RenderFunction {
  return (_index, scales, _values, frame, { document }) => {
    const element = svgElement.bind(null, document);
    const paths = shapesOf(scales, frame).filter(({ lines }) => lines.length > 0).map((shape) =>
      element("path", {
        d: shape.lines.map(pathOf).join(""),
        fill: shape.fill ?? "none",
        stroke: shape.stroke,
        "stroke-width": shape.width,
        "stroke-dasharray": shape.dash?.join(" ") || undefined,
        [shape.fill ? "fill-opacity" : "stroke-opacity"]: shape.opacity,
      })
    );
    const looks = { "aria-label": name, "stroke-linejoin": "round" };
    if (!clip) return element("g", looks, paths);
    const corners = rectangle(
      [frame.marginLeft, frame.marginTop],
      [frame.width - frame.marginRight, frame.height - frame.marginBottom],
    );
    return element("g", {}, [
      element("clipPath", { id: "frame" }, [element("path", { d: pathOf(corners) })]),
      element("g", { ...looks, "clip-path": "url(#frame)" }, paths),
    ]);
  };
}

/** Steps between points rounded to 0.01 pt, so the rounding does not add up along a trace. */
function pathOf(points: readonly Point[]): string {
  let [path, lastX, lastY] = ["", 0, 0];
  points.forEach((point, i) => {
    const [x, y] = [Math.round(point[0] * 100), Math.round(point[1] * 100)];
    path += `${["M", "l"][i] ?? " "}${(x - lastX) / 100} ${(y - lastY) / 100}`;
    [lastX, lastY] = [x, y];
  });
  return path.replace(/\b0\./g, ".").replaceAll(" -", "-");
}
