/** A vertical section through the anomalies. */
import * as Plot from "../observable-plot.ts";
import type { Place } from "../../earth/distance.ts";
import { colorBar } from "../color-bar.ts";
import { dotLegend } from "../legend.ts";
import { frame, MARGINS, note, Panel, xAxis, yAxis } from "../panel.ts";
import { type Field, fieldMark, legendOf, sampledDepths, STATION } from "./field.ts";
import type { Line } from "./line.ts";

const COMPASS = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"];
/** Points above the frame, for the stations. */
const STATION_ROOM = 5;
/** In points. Stations shrink to this where they would cover each other. */
const LEAST_RADIUS = 0.8;
/** A section keeps its true shape while its depth is between these shares of its length. */
const [FLATTEST, TALLEST] = [0.2, 1];
/** Stations further off the line than so many steps of the grid say little about it. */
const NEAR_STEPS = 3;
/** A smaller stretch is not seen, and is not mentioned. */
const TRUE_SHAPE = 0.05;

const placeText = ({ latitude, longitude }: Place): string =>
  `${Math.abs(latitude).toFixed(2)}°${latitude < 0 ? "S" : "N"} ` +
  `${Math.abs(longitude).toFixed(2)}°${longitude < 0 ? "W" : "E"}`;

/** For added marks, x is the distance along the line and y the depth, both in km. */
export function profilePanel(field: Field, line: Line): Panel {
  const { stations, summary } = field.image;
  const [{ lengthKm }, bottomKm] = [line, sampledDepths(field.image).at(-1)!];
  const near = stations.map(line.offsetsOf).filter(({ alongKm, asideKm }) =>
    alongKm >= 0 && alongKm <= lengthKm &&
    Math.abs(asideKm) <= NEAR_STEPS * summary.settings.spacingKm
  );
  const { marginLeft, marginBottom } = MARGINS;
  const { marginRight } = colorBar(field.scale, 0);
  const legendAt = (width: number) => dotLegend(legendOf(field), width - marginLeft, STATION_ROOM);
  const towards = COMPASS[Math.round(line.azimuthDeg / 45) % COMPASS.length];
  const shape = Math.max(FLATTEST, Math.min(TALLEST, bottomKm / lengthKm));

  return new Panel(
    ({ width, height }) => {
      const { marks: legend, marginTop } = legendAt(width);
      const [right, bottom] = [width - marginRight, height - marginBottom];
      const [across, down] = [right - marginLeft, bottom - marginTop];
      const stretch = down / bottomKm / (across / lengthKm);
      const r = Math.max(LEAST_RADIUS, Math.min(STATION.r, across / near.length / 3));
      const corner = { frameAnchor: "bottom-left", dx: 3, dy: -3 } as const;
      return {
        marginTop,
        marginRight,
        x: { type: "linear", domain: [0, lengthKm] },
        y: { type: "linear", domain: [bottomKm, 0] },
        marks: [
          fieldMark(field, { left: marginLeft, top: marginTop, right, bottom }, ([x, y]) => {
            const { latitude, longitude } = line.placeAt((x - marginLeft) / across * lengthKm);
            return { latitude, longitude, depthKm: (y - marginTop) / down * bottomKm };
          }),
          Plot.dot(near, {
            ...STATION,
            x: "alongKm",
            frameAnchor: "top",
            rotate: 180,
            r,
            dy: -1.6 * r,
          }),
          frame(),
          xAxis(`Distance ${towards} of ${placeText(line.placeAt(0))} (km)`, { tickSpacing: 40 }),
          yAxis("Depth (km)", { tickSpacing: 22, labelOffset: 25 }),
          Math.abs(stretch - 1) > TRUE_SHAPE
            ? note(`Depth × ${stretch.toPrecision(2)}`, corner)
            : null,
          colorBar(field.scale, down).marks,
          legend,
        ],
      };
    },
    (width) =>
      shape * (width - marginLeft - marginRight) + legendAt(width).marginTop + marginBottom,
  );
}
