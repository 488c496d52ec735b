/** Natural Earth's land, which is in the public domain, from the package world-atlas. */
import { geoArea } from "npm:d3-geo@3.1.2";
import { LINE } from "../marks.ts";
import type * as Plot from "../observable-plot.ts";
import { type Box, type Point, shapeMark } from "../shapes.ts";
import { type Projection, projectLines } from "./projection.ts";

/** Rings of longitude and latitude; the first is the coast, and the others are holes. */
type Polygon = [number, number][][];

const ATLASES = {
  coarse: () => import("npm:world-atlas@2.0.2/land-110m.json", { with: { type: "json" } }),
  medium: () => import("npm:world-atlas@2.0.2/land-50m.json", { with: { type: "json" } }),
  fine: () => import("npm:world-atlas@2.0.2/land-10m.json", { with: { type: "json" } }),
};

/** Unpacking an atlas takes longer than drawing a map, which a slider does at each step. */
const lands: Partial<Record<keyof typeof ATLASES, Polygon[]>> = {};

/** As much detail as a map of so many degrees across can show. */
const detailFor = (degrees: number): keyof typeof ATLASES =>
  degrees > 90 ? "coarse" : degrees > 6 ? "medium" : "fine";

export async function loadLand(degrees: number): Promise<void> {
  const detail = detailFor(degrees);
  if (lands[detail]) return;
  const [{ default: atlas }, { feature }] = await Promise.all([
    ATLASES[detail](),
    import("npm:topojson-client@3.1.0"),
  ]);
  const polygons: Polygon[] = feature(atlas, atlas.objects.land).features[0].geometry.coordinates;
  // Rounding has turned a few islets inside out, and they would cover the globe.
  lands[detail] = polygons.filter((coordinates) =>
    geoArea({ type: "Polygon", coordinates }) < 2 * Math.PI
  );
}

/** Projecting the coasts is most of a small map's work, and the next map often has the same frame. */
let last: { key: string; lines: Point[][] } | undefined;

/** The land that `loadLand` has fetched for as many degrees. Unless it is `filled`, only its coasts. */
export function landMark(
  degrees: number,
  projection: Projection,
  frame: Box,
  filled = true,
): Plot.Markish {
  const key = JSON.stringify([degrees, frame, projection([0, 0]), projection([90, 45])]);
  if (last?.key !== key) {
    last = { key, lines: projectLines(projection, "MultiPolygon", lands[detailFor(degrees)]) };
  }
  const coasts = { lines: last.lines, stroke: "#777", strokeWidth: LINE.thin };
  return shapeMark("land", () => [{ ...coasts, fill: filled ? "#e6e3dc" : undefined }]);
}
