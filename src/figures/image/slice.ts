/** A map of the anomalies at one depth. */
import * as Plot from "../observable-plot.ts";
import type { Place } from "../../earth/distance.ts";
import { nodeAt } from "../../image/grid.ts";
import type { MantleImage } from "../../image/image.ts";
import { WELL_SAMPLED } from "../../image/resolution.ts";
import type { Line } from "../map/line.ts";
import { stationMap } from "../map/station-map.ts";
import { AT_PLACE, DASHED } from "../marks.ts";
import type { Panel } from "../panel.ts";
import { type Field, fieldMark, sampledDepths, STATION, surroundings } from "./field.ts";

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
  return stationMap({
    ...surroundings(field),
    stations: places,
    room: ROOM,
    ground: ({ frame, projection }) =>
      fieldMark(field, frame, (point) => {
        const [longitude, latitude] = projection.invert(point);
        return { latitude, longitude, depthKm };
      }),
    marks({ frame }) {
      // Smaller where they would hide the image.
      const r = Math.min(STATION.r, 0.06 * frame.width / Math.sqrt(stations.length));
      return [
        line && Plot.line([0, line.lengthKm].map(line.placeAt), { ...AT_PLACE, ...DASHED }),
        Plot.dot(stations, { ...STATION, ...AT_PLACE, r }),
      ];
    },
  });
}
