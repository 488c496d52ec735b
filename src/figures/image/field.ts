/** Anomalies as colours that fill a frame. They fade to grey where few rays cross. */
import type * as Plot from "../observable-plot.ts";
import { type Grid, nodeAt, type Point as Location, valueAt } from "../../image/grid.ts";
import { type MantleImage, predictsBetter } from "../../image/image.ts";
import { WELL_SAMPLED } from "../../image/resolution.ts";
import { largestSize } from "../../signal/vectors.ts";
import { type ColorScale, fitColorScale } from "../color-bar.ts";
import { diverging } from "../drawing.ts";
import { LINE } from "../marks.ts";
import type { Panel } from "../panel.ts";
import { type Box, type Point, rasterMark } from "../shapes.ts";
import type { LegendEntry } from "../legend.ts";

/** What one panel shows: a value in percent for each node of the image. */
export interface Field {
  image: MantleImage;
  values: ArrayLike<number>;
  scale: ColorScale;
  heading: string;
}

/** From 0 to 255. It is darker than no anomaly, so that "unknown" never reads as "normal". */
const GREY = 205;
/** At 108 dpi, a smooth field shows no pixels in print. */
const PIXELS_PER_POINT = 1.5;
/** On a poster, more would only add bytes: a grid has far fewer nodes across. */
const MOST_PIXELS_ACROSS = 900;

export const STATION = { symbol: "triangle", r: 1.7, fill: "#000" } as const;
const FADED = {
  symbol: "square",
  r: 3,
  fill: `rgb(${GREY},${GREY},${GREY})`,
  stroke: "#777",
  strokeWidth: LINE.thin,
} as const;

/** Slow is red. `fit` gives the limit that suits the values of the well sampled nodes. */
export function scaleFor(
  { summary, sampling }: MantleImage,
  values: Float64Array,
  fit = (seen: number[]): number => fitColorScale("", seen).limit,
): ColorScale {
  const seen = [...values].filter((_, node) => sampling[node] >= WELL_SAMPLED);
  const limit = fit(seen.length > 0 ? seen : [...values]);
  const label = `dV${summary.wave.toLowerCase()} (%)`;
  return { label, limit, saturated: largestSize(seen) > limit, reversed: true };
}

/** The layers' depths, down to the first below all well sampled nodes. */
export function sampledDepths({ grid, sampling }: MantleImage): number[] {
  const last = sampling.findLastIndex((value) => value >= WELL_SAMPLED);
  if (last < 0) return grid.depthsKm;
  return grid.depthsKm.slice(0, grid.depthsKm.indexOf(nodeAt(grid, last).depthKm) + 2);
}

export const cautionOn = ({ summary }: MantleImage): LegendEntry | false =>
  !predictsBetter(summary) && { label: "Predicts no better than station terms", bold: true };

/** What stands around the frame of a field. */
export const surroundings = ({ heading, image, scale }: Field): Partial<Panel> => (
  {
    heading,
    colorScale: scale,
    legend: [{ label: "Poorly sampled", dot: FADED }, cautionOn(image)],
  }
);

/** The same point, with a longitude that runs on past 180° where the grid's do. */
export function onGrid({ longitudes }: Grid, { latitude, longitude, depthKm }: Location): Location {
  const turns = Math.round((longitude - longitudes[longitudes.length >> 1]) / 360);
  return { latitude, longitude: longitude - 360 * turns, depthKm };
}

/** Weights of 1, 2, 1 each way within a layer. Else the fading shows the tracks of single rays. */
function blurred({ longitudes, latitudes }: Grid, values: Float64Array): Float64Array {
  const along = (from: Float64Array, step: number, length: number): Float64Array =>
    from.map((value, node) => {
      const place = Math.floor(node / step) % length;
      const before = place > 0 ? from[node - step] : 0;
      return (before + 2 * value + (place < length - 1 ? from[node + step] : 0)) / 4;
    });
  return along(along(values, 1, longitudes.length), longitudes.length, latitudes.length);
}

/** A picture that fills the frame. `locate` gives the place in the Earth of a point on the page. */
export function fieldMark(
  { image: { grid, sampling }, values, scale }: Field,
  frame: Box,
  locate: (point: Point) => Location,
): Plot.RenderFunction {
  const { left, top, width, height } = frame;
  const coverage = blurred(grid, sampling);
  const colorAt = (point: Point): number[] => {
    const at = onGrid(grid, locate(point));
    const shown = Math.min(1, (valueAt(grid, coverage, at) / WELL_SAMPLED) ** 2);
    if (!(shown > 0)) return [GREY, GREY, GREY];
    return diverging(-valueAt(grid, values, at) / scale.limit)
      .map((channel) => Math.round(GREY + shown * (channel - GREY)));
  };
  const density = Math.min(PIXELS_PER_POINT, MOST_PIXELS_ACROSS / Math.max(width, height));
  const [across, down] = [width, height].map((side) => Math.max(1, Math.round(side * density)));
  return rasterMark(
    frame,
    [across, down],
    (column, row) =>
      colorAt([left + (column + 0.5) / across * width, top + (row + 0.5) / down * height]),
  );
}
