/** Natural Earth's land, which is in the public domain, from the package world-atlas. */
import { geoArea } from "npm:d3-geo@3.1.2";
import type * as Plot from "../observable-plot.ts";
import { LINE } from "../panel.ts";
import { shapeMark } from "../shapes.ts";
import { type Projection, projectLines } from "./projection.ts";

/** Rings of longitude and latitude; the first is the coast, and the others are holes. */
export type Polygon = [number, number][][];

const ATLASES = {
  coarse: () => import("npm:world-atlas@2.0.2/land-110m.json", { with: { type: "json" } }),
  medium: () => import("npm:world-atlas@2.0.2/land-50m.json", { with: { type: "json" } }),
  fine: () => import("npm:world-atlas@2.0.2/land-10m.json", { with: { type: "json" } }),
};

/** In as much detail as a map of so many degrees across can show. */
export async function loadLand(degrees: number): Promise<Polygon[]> {
  const [{ default: atlas }, { feature }] = await Promise.all([
    ATLASES[degrees > 90 ? "coarse" : degrees > 6 ? "medium" : "fine"](),
    import("npm:topojson-client@3.1.0"),
  ]);
  const polygons: Polygon[] = feature(atlas, atlas.objects.land).features[0].geometry.coordinates;
  // Rounding has turned a few islets inside out, and they would cover the globe.
  return polygons.filter((coordinates) => geoArea({ type: "Polygon", coordinates }) < 2 * Math.PI);
}

/** The land is asked for only when the mark is drawn, by when it is loaded. */
export function landMark(projection: Projection, land: () => Polygon[]): Plot.Markish {
  return shapeMark("land", () => [{
    lines: projectLines(projection, "MultiPolygon", land()),
    fill: "#e6e3dc",
    stroke: "#777",
    width: LINE.thin,
  }]);
}
