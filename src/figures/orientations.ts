/** The sensors' errors of azimuth: on a map, and with their uncertainties. */
import { RADIANS_PER_DEGREE } from "../earth/distance.ts";
import { AimbatError } from "../errors.ts";
import { isFaulty, type SensorOrientation } from "../orient/table.ts";
import { type AnnotatedOptions, type Figure, makeFigure } from "./figure.ts";
import { stationMap } from "./map/station-map.ts";
import { AT_PLACE, LINE, xAxis, yAxis } from "./marks.ts";
import * as Plot from "./observable-plot.ts";
import type { Panel } from "./panel.ts";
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

export function orientationsFigure(
  rows: readonly SensorOrientation[],
  options: AnnotatedOptions = {},
): Figure {
  const known = rows.filter((row) => row.azimuth_error_deg !== null);
  if (known.length === 0) throw new AimbatError("cannot draw the orientations: none is known.");
  const named = known.filter(isFaulty)
    .sort((a, b) => Math.abs(b.azimuth_error_deg!) - Math.abs(a.azimuth_error_deg!))
    .slice(0, MOST_NAMED);
  return makeFigure([[mapPanel(rows, named), errorPanel(known, named)]], {
    columns: 2,
    ...options,
  });
}

const LABEL = {
  text: (row: SensorOrientation): string => `${row.station} ${row.location}`.trim(),
  fill: colorOf,
  fontSize: FONT.small,
  textAnchor: "start",
} as const;

/** For added marks, x is the longitude and y the latitude. */
function mapPanel(rows: readonly SensorOrientation[], named: readonly SensorOrientation[]): Panel {
  return stationMap({
    stations: rows,
    legend: [{ label: "Where each sensor's stated north points" }],
    marks({ projection, points }) {
      // Away from the map's middle meridian, true north is not straight up.
      const rotate = rows.map(({ longitude, latitude, azimuth_error_deg: error }, n) => {
        const [x, y] = projection([longitude, latitude + 1e-4]);
        return (error ?? NaN) + Math.atan2(x - points[n][0], points[n][1] - y) / RADIANS_PER_DEGREE;
      });
      const strokeWidth = rows.map((row) => isFaulty(row) ? LINE.bold : LINE.plain);
      const at = { ...AT_PLACE, stroke: colorOf };
      return [
        Plot.dot(rows, { ...at, r: 1.2, strokeWidth: LINE.plain }),
        Plot.vector(rows, { ...at, rotate, length: 11, anchor: "start", strokeWidth }),
        Plot.text(named, { ...AT_PLACE, ...LABEL, dx: 4, dy: 5 }),
      ];
    },
  });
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
  const bars = { x: at.x, y1: bound(-1), y2: bound(1) };
  return {
    legend: [
      { label: "Turned", dot: { r: 1.6, fill: COLORS.turned } },
      { label: "A channel reversed or swapped", dot: { r: 1.6, fill: COLORS.miswired } },
    ],
    frameHeight: (width) => Math.min(0.9 * width, 216),
    plot: () => ({
      x: { domain: [0, 1.12 * rows.length + 1] },
      y: { domain: [-195, 195], clamp: true },
      marks: [
        Plot.ruleY([0], { stroke: "#999", strokeWidth: LINE.thin }),
        Plot.ruleX(rows, { ...bars, stroke: colorOf, strokeWidth: LINE.plain }),
        Plot.dot(rows, { ...at, r: 1.6, fill: colorOf }),
        Plot.text(named, { ...at, ...LABEL, dx: 3, dy: -4 }),
        xAxis("Sensor, in the order of the table"),
        yAxis("True less stated azimuth (°), ±2σ", { ticks: [-180, -90, 0, 90, 180] }),
      ],
    }),
  };
}
