/** Paths in points, for what Plot's marks would write at twice the length or cannot place. */
import type * as Plot from "./observable-plot.ts";
import { RADIANS_PER_DEGREE } from "../earth/distance.ts";
import { encodePng } from "./png.ts";

export type Point = readonly [x: number, y: number];

/** A rectangle on the page. */
export type Box = Record<"left" | "top" | "right" | "bottom" | "width" | "height", number>;

/** Named as in Plot, so that its marks take them too. */
export interface Looks {
  stroke?: string;
  strokeWidth?: number;
  strokeDasharray?: string;
  strokeOpacity?: number;
  fill?: string;
  fillOpacity?: number;
}

/** Lines that share their looks. Where filled ones overlap, the colour does not deepen. */
export interface Shape extends Looks {
  lines: readonly (readonly Point[])[];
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

function svgElement(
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
        "stroke-width": shape.strokeWidth,
        "stroke-dasharray": shape.strokeDasharray || undefined,
        "stroke-opacity": shape.strokeOpacity,
        "fill-opacity": shape.fillOpacity,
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

/** A picture that fills the frame. `colorAt` gives a pixel's red, green and blue. */
export function rasterMark(
  frame: Box,
  [width, height]: Point,
  colorAt: (column: number, row: number) => ArrayLike<number>,
): Plot.RenderFunction {
  const pixels = new Uint8Array(4 * width * height);
  for (let n = 0; n < width * height; n++) {
    pixels.set(colorAt(n % width, Math.floor(n / width)), 4 * n);
  }
  const png = encodePng({ width, height, strips: [pixels] }, 72, false);
  return (_index, _scales, _values, _frame, { document }) =>
    svgElement(document, "image", {
      x: frame.left,
      y: frame.top,
      width: frame.width,
      height: frame.height,
      preserveAspectRatio: "none",
      "xlink:href": `data:image/png;base64,${png.toBase64()}`,
    });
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
