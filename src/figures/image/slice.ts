/** A map of the anomalies at one depth. */
import * as Plot from "../observable-plot.ts";
import type { Place } from "../../earth/distance.ts";
import { nodeAt } from "../../image/grid.ts";
import type { MantleImage } from "../../image/image.ts";
import { WELL_SAMPLED } from "../../image/resolution.ts";
import { projectLines } from "../map/projection.ts";
import { stationMap } from "../map/station-map.ts";
import { LINE, type Panel } from "../panel.ts";
import { shapeMark } from "../shapes.ts";
import { type Field, fieldMark, legendOf, sampledDepths, STATION } from "./field.ts";
import type { Line } from "./line.ts";

/** Around what is well sampled, as a share of its size. The fading then shows. */
const ROOM = 0.12;
/** Of the depth that is sampled. They crowd towards the top, where rays cross best. */
const USUAL_DEPTHS = [1 / 7, 2 / 7, 3 / 7, 2 / 3];

/** Each is that of a layer of nodes. */
export function usualDepths(image: MantleImage): number[] {
  const depthsKm = sampledDepths(image);
  const layers = USUAL_DEPTHS.map((share) => Math.round(share * (depthsKm.length - 1)) || 1);
  return [...new Set(layers)].map((layer) => depthsKm[layer]);
}

/** The stations, and the well sampled nodes down to `depthKm`. */
export function sampledPlaces({ grid, sampling, stations }: MantleImage, depthKm: number): Place[] {
  const perLayer = grid.latitudes.length * grid.longitudes.length;
  const columns = new Set<number>();
  sampling.forEach((value, node) => {
    if (value >= WELL_SAMPLED && nodeAt(grid, node).depthKm <= depthKm) {
      columns.add(node % perLayer);
    }
  });
  return [...stations, ...[...columns].map((node) => nodeAt(grid, node))];
}

/** The map holds `places`. For added marks, x is longitude and y is latitude. */
export function slicePanel(field: Field, depthKm: number, places: Place[], line?: Line): Panel {
  const { stations } = field.image;
  const ends = line && [0, line.lengthKm].map(line.placeAt)
    .map(({ longitude, latitude }) => [longitude, latitude]);
  return stationMap({
    stations: places,
    room: ROOM,
    scale: field.scale,
    legend: legendOf(field),
    ground: ({ box, projection }) =>
      fieldMark(field, box, (point) => {
        const [longitude, latitude] = projection.invert(point);
        return { latitude, longitude, depthKm };
      }),
    marks: ({ projection, box }) => [
      ends && shapeMark("profile", () => [{
        lines: projectLines(projection, "LineString", ends),
        stroke: "#000",
        width: LINE.plain,
        dash: [3, 2],
      }]),
      Plot.dot(stations, {
        ...STATION,
        x: "longitude",
        y: "latitude",
        // Smaller where they would hide the image.
        r: Math.min(STATION.r, 0.06 * (box.right - box.left) / Math.sqrt(stations.length)),
      }),
    ],
  });
}
