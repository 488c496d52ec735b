/** A vertical section through the anomalies. */
import * as Plot from "../observable-plot.ts";
import type { Place } from "../../earth/distance.ts";
import type { Line } from "../map/line.ts";
import { note, xAxis, yAxis } from "../marks.ts";
import { MARGINS, type Panel } from "../panel.ts";
import { type Field, fieldMark, sampledDepths, STATION, surroundings } from "./field.ts";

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
  const label = `Distance ${line.towards} of ${placeText(line.placeAt(0))} (km)`;
  return {
    ...surroundings(field),
    margins: () => ({ top: MARGINS.top + STATION_ROOM }),
    frameHeight: (width) => Math.max(FLATTEST, Math.min(TALLEST, bottomKm / lengthKm)) * width,
    plot(frame) {
      const { left, top, width, height } = frame;
      const stretch = height / bottomKm / (width / lengthKm);
      const r = Math.max(LEAST_RADIUS, Math.min(STATION.r, width / near.length / 3));
      const corner = { frameAnchor: "bottom-left", dx: 3, dy: -3 } as const;
      return {
        x: { domain: [0, lengthKm] },
        y: { domain: [bottomKm, 0] },
        marks: [
          fieldMark(field, frame, ([x, y]) => {
            const { latitude, longitude } = line.placeAt((x - left) / width * lengthKm);
            return { latitude, longitude, depthKm: (y - top) / height * bottomKm };
          }),
          Plot.dot(near, {
            ...STATION,
            x: "alongKm",
            frameAnchor: "top",
            rotate: 180,
            r,
            dy: -1.6 * r,
          }),
          xAxis(label, { tickSpacing: 40 }),
          yAxis("Depth (km)", { tickSpacing: 22, labelOffset: 25 }),
          Math.abs(stretch - 1) > TRUE_SHAPE
            ? note(`Depth × ${stretch.toPrecision(2)}`, corner)
            : null,
        ],
      };
    },
  };
}
