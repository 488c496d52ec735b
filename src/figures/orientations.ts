/** The sensors' errors of azimuth: on a map, and with their uncertainties. */
import { RADIANS_PER_DEGREE, runningOn } from "../earth/distance.ts";
import { AimbatError } from "../errors.ts";
import { isFaulty, type SensorOrientation } from "../orient/table.ts";
import { mean } from "../signal/vectors.ts";
import { annotate, type AnnotatedOptions, type Figure } from "./figure.ts";
import * as Plot from "./observable-plot.ts";
import { frame, LINE, MARGINS, note, Panel, xAxis, yAxis } from "./panel.ts";
import { FONT } from "./text.ts";

const COLORS = { sound: "#555", turned: "#d55e00", miswired: "#0072b2" };
/** More names than this would cover each other. */
const MOST_NAMED = 25;

const colorOf = (row: SensorOrientation): string =>
  row.mirrored || row.vertical_reversed
    ? COLORS.miswired
    : isFaulty(row)
    ? COLORS.turned
    : COLORS.sound;

const heightAt = (width: number): number => Math.min(0.9 * width, 260);

export function orientationsFigure(
  rows: readonly SensorOrientation[],
  options: AnnotatedOptions = {},
): Figure {
  const known = rows.filter((row) => row.azimuth_error_deg !== null);
  if (known.length === 0) throw new AimbatError("cannot draw the orientations: none is known.");
  const named = known.filter(isFaulty)
    .sort((a, b) => Math.abs(b.azimuth_error_deg!) - Math.abs(a.azimuth_error_deg!))
    .slice(0, MOST_NAMED);
  return annotate([mapPanel(rows, named), errorPanel(known, named)], { columns: 2, ...options });
}

const LABEL = {
  text: (row: SensorOrientation): string => `${row.station} ${row.location}`.trim(),
  fill: colorOf,
  fontSize: FONT.small,
};

/** For added marks, x is the longitude and y the latitude. */
function mapPanel(rows: readonly SensorOrientation[], named: readonly SensorOrientation[]): Panel {
  const eastOf = runningOn(rows.map((row) => row.longitude));
  const at = { x: (row: SensorOrientation): number => eastOf(row.longitude), y: "latitude" };
  const [xs, ys] = [rows.map(at.x), rows.map((row) => row.latitude)];
  const squeeze = Math.cos(mean(ys) * RADIANS_PER_DEGREE);
  const spanOf = (values: number[]): number => Math.max(...values) - Math.min(...values);
  const around = (values: number[], span: number): number[] =>
    [-0.5, 0.5].map((side) => Math.min(...values) + spanOf(values) / 2 + side * span);
  return new Panel((size) => {
    const width = size.width - MARGINS.marginLeft - MARGINS.marginRight;
    const height = size.height - MARGINS.marginTop - MARGINS.marginBottom;
    const degreesPerPoint = 1.25 * Math.max(spanOf(xs) * squeeze / width, spanOf(ys) / height) ||
      1e-3;
    return {
      x: { type: "linear", domain: around(xs, degreesPerPoint * width / squeeze) },
      y: { type: "linear", domain: around(ys, degreesPerPoint * height) },
      marks: [
        Plot.dot(rows, { ...at, r: 1.2, stroke: colorOf, strokeWidth: LINE.plain }),
        Plot.vector(rows.filter((row) => row.azimuth_error_deg !== null), {
          ...at,
          rotate: "azimuth_error_deg",
          length: 11,
          anchor: "start",
          stroke: colorOf,
          strokeWidth: (row) => isFaulty(row) ? LINE.bold : LINE.plain,
        }),
        Plot.text(named, { ...at, ...LABEL, textAnchor: "start", dx: 4, dy: 5 }),
        frame(),
        xAxis("Longitude (°)"),
        yAxis("Latitude (°)"),
        note("Where each sensor's stated north points", { dy: -10 }),
      ],
    };
  }, heightAt);
}

/** For added marks, x counts the sensors from 1 and y is in degrees. */
function errorPanel(
  rows: readonly SensorOrientation[],
  named: readonly SensorOrientation[],
): Panel {
  const at = {
    x: (row: SensorOrientation): number => rows.indexOf(row) + 1,
    y: "azimuth_error_deg",
  };
  const bound = (side: number) => (row: SensorOrientation): number =>
    row.azimuth_error_deg! + 2 * side * row.uncertainty_deg!;
  return new Panel(() => ({
    x: { type: "linear", domain: [0, 1.12 * rows.length + 1] },
    y: { type: "linear", domain: [-195, 195], clamp: true },
    marks: [
      Plot.ruleY([0], { stroke: "#999", strokeWidth: LINE.thin }),
      Plot.ruleX(rows, {
        x: at.x,
        y1: bound(-1),
        y2: bound(1),
        stroke: colorOf,
        strokeWidth: LINE.plain,
      }),
      Plot.dot(rows, { ...at, r: 1.6, fill: colorOf }),
      Plot.text(named, { ...at, ...LABEL, textAnchor: "start", dx: 3 }),
      frame(),
      xAxis("Sensor, in the order of the table"),
      yAxis("True less stated azimuth (°), ±2σ", { ticks: [-180, -90, 0, 90, 180] }),
      note("turned", { dy: -10, fill: COLORS.turned }),
      note("a channel reversed or swapped", { dy: -10, dx: 32, fill: COLORS.miswired }),
    ],
  }), heightAt);
}
