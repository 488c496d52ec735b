/** A map around some stations: coasts, meridians and parallels, a legend and a colour bar. */
import type * as Plot from "../observable-plot.ts";
import { geoArea } from "npm:d3-geo@3.1.2";
import type { Place } from "../../earth/distance.ts";
import { colorBar, type ColorScale } from "../color-bar.ts";
import { type DotEntry, dotLegend } from "../legend.ts";
import { frame, LINE, MARGINS, Panel } from "../panel.ts";
import { type Point, shapeMark } from "../shapes.ts";
import { graticule } from "./graticule.ts";
import { type Box, fitRegion, type Projection, projectLines } from "./projection.ts";

/** A map at one size. Lengths are in points. */
export interface MapView {
  box: Box;
  projection: Projection;
  centre: Place;
  /** Where each station lies. */
  points: Point[];
  /** The radius that suits so many stations. */
  r: number;
}

interface MapContent {
  stations: readonly Place[];
  legend: readonly DotEntry[];
  /** More of the legend, which depends on the size of the map. */
  remarks?(mapView: MapView): DotEntry[];
  scale?: ColorScale;
  /** As for `fitRegion`. */
  room?: number;
  /** Covers land and sea. Coasts are then lines over it. */
  ground?(mapView: MapView): Plot.Markish;
  marks(mapView: MapView): Plot.Markish[];
}

const MARGIN_BOTTOM = 16;

export const isPlaced = (place: { latitude?: number | null; longitude?: number | null }): boolean =>
  Number.isFinite(place.longitude) && Math.abs(place.latitude ?? NaN) <= 90;

/** For added marks, x is longitude and y is latitude. */
export function stationMap(
  { stations, legend: entries, remarks, scale, room, ground, marks }: MapContent,
): Panel {
  const region = fitRegion(stations, room);
  const marginLeft = region.down < 0.01 ? 48 : region.down < 0.5 ? 42 : 30;
  const barOf = (height: number): ReturnType<typeof colorBar> =>
    scale ? colorBar(scale, height) : { marks: null, marginRight: MARGINS.marginRight + 8 };
  const { marginRight } = barOf(0);
  const land = landLayer(Math.max(region.across, region.down), !ground);

  const optionsAt: Panel["optionsAt"] = ({ width, height }) => {
    const [right, bottom] = [width - marginRight, height - MARGIN_BOTTOM];
    const r = Math.max(2, Math.min(4, 0.12 * (right - marginLeft) / Math.sqrt(stations.length)));
    const layOut = (more: readonly DotEntry[]): MapView => {
      const { marginTop } = dotLegend([...entries, ...more], width - marginLeft);
      const box = { left: marginLeft, top: marginTop, right, bottom };
      const projection = region.fit(box);
      const points = stations.map(({ longitude, latitude }) => projection([longitude, latitude]));
      return { box, projection, centre: region.centre, points, r };
    };
    // The remarks may take a row from the map that they are about.
    const mapView = layOut(remarks?.(layOut([])) ?? []);
    const { box, box: { top: marginTop }, projection } = mapView;
    const legend = dotLegend([...entries, ...remarks?.(mapView) ?? []], width - marginLeft).marks;
    return {
      marginLeft,
      marginTop,
      marginRight,
      marginBottom: MARGIN_BOTTOM,
      projection,
      marks: [
        ground?.(mapView),
        land.mark(projection, JSON.stringify([region, box, projection([0, 0])])),
        graticule(projection, box, !ground),
        ...marks(mapView),
        frame(),
        barOf(bottom - marginTop).marks,
        legend,
      ],
    };
  };
  const shape = Math.max(0.6, Math.min(1.1, region.down / region.across));
  const heightAt = (width: number): number =>
    shape * Math.max(100, width - marginLeft - marginRight) + 2 * MARGIN_BOTTOM;
  return new Panel(optionsAt, heightAt, "", land.load);
}

/** A place by the frame that is clear of stations, for an arrow or a bar 48 points wide. */
export function clearPlace({ box, points }: MapView): Point {
  const ROOM = 28;
  const clearance = ([x, y]: Point): number =>
    Math.min(ROOM, ...points.map((station) => Math.hypot(station[0] - x, station[1] - y)));
  // Corners come first, and win a tie.
  return [0, 1, 0.2, 0.8, 0.3, 0.7, 0.4, 0.6, 0.5]
    .flatMap((share) => [[share, 1], [share, 0], [0, share], [1, share]])
    .map(([across, down]): Point => [
      box.left + 24 + across * (box.right - box.left - 48),
      box.top + 22 + down * (box.bottom - box.top - 44),
    ])
    .reduce((best, place) => clearance(place) > clearance(best) ? place : best);
}

// Natural Earth's land, which is in the public domain, from the package world-atlas.

/** Rings of longitude and latitude; the first is the coast, and the others are holes. */
type Polygon = [number, number][][];

const ATLASES = {
  coarse: () => import("npm:world-atlas@2.0.2/land-110m.json", { with: { type: "json" } }),
  medium: () => import("npm:world-atlas@2.0.2/land-50m.json", { with: { type: "json" } }),
  fine: () => import("npm:world-atlas@2.0.2/land-10m.json", { with: { type: "json" } }),
};

/** Unpacking an atlas takes longer than drawing a map, which a slider does at each step. */
const lands: Partial<Record<keyof typeof ATLASES, Polygon[]>> = {};

/** In as much detail as a map of so many degrees across can show. */
async function loadLand(degrees: number): Promise<Polygon[]> {
  const detail = degrees > 90 ? "coarse" : degrees > 6 ? "medium" : "fine";
  return lands[detail] ??= await unpackLand(detail);
}

async function unpackLand(detail: keyof typeof ATLASES): Promise<Polygon[]> {
  const [{ default: atlas }, { feature }] = await Promise.all([
    ATLASES[detail](),
    import("npm:topojson-client@3.1.0"),
  ]);
  const polygons: Polygon[] = feature(atlas, atlas.objects.land).features[0].geometry.coordinates;
  // Rounding has turned a few islets inside out, and they would cover the globe.
  return polygons.filter((coordinates) => geoArea({ type: "Polygon", coordinates }) < 2 * Math.PI);
}

/** Projecting the coasts is most of a small map's work, and the next map often has the same frame. */
let lastCoasts: { view?: string; lines: Point[][] } | undefined;

/**
 * The land of a map so many degrees across. Its `mark` may be made before `load`, but not drawn.
 * Marks with the same `view` must have the same projection.
 */
export function landLayer(degrees: number, filled = true) {
  let land: Polygon[] = [];
  const looks = { fill: filled ? "#e6e3dc" : undefined, stroke: "#777", width: LINE.thin };
  return {
    load: async (): Promise<void> => void (land = await loadLand(degrees)),
    mark: (projection: Projection, view?: string): Plot.Markish =>
      shapeMark("land", () => {
        if (land.length === 0) return [{ lines: [], ...looks }];
        if (view === undefined || lastCoasts?.view !== view) {
          lastCoasts = { view, lines: projectLines(projection, "MultiPolygon", land) };
        }
        return [{ lines: lastCoasts.lines, ...looks }];
      }),
  };
}
