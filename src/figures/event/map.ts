import * as Plot from "../observable-plot.ts";
import { greatCircle, type Place } from "../../earth/distance.ts";
import { AimbatError } from "../../errors.ts";
import type { View } from "../../measurement/view.ts";
import { colorBar, divergingColor } from "../color-bar.ts";
import { DESELECTED, DOT, dotLegend } from "../dots.ts";
import { graticule } from "../map-graticule.ts";
import { landFor, type Polygon } from "../map-land.ts";
import { type Box, linesOf, regionOf } from "../map-projection.ts";
import { frame, LINE, MARGINS, note, Panel } from "../panel.ts";
import { type Point, shapeMark } from "../shapes.ts";
import { FONT } from "../text.ts";
import { relativeTimes, residualLimit } from "./times.ts";
import type { TraceOptions } from "./trace-content.ts";

const BAR_LABEL = "Relative residual (s)";
const MARGIN_BOTTOM = 16;
const UNMEASURED = { ...DOT, symbol: "triangle", fill: "#555" } as const;

/**
 * The stations, coloured by T3 less T0 less its mean: red is late. An arrow points to the event.
 * For added marks, x is longitude and y is latitude.
 */
export function mapPanel(view: View, options: TraceOptions = {}): Panel {
  const wanted = options.indices ?? [...view.traces.keys()];
  const times = relativeTimes(view).filter(({ index }) => wanted.includes(index));
  const residuals = new Map(times.map(({ index, residual }) => [index, residual]));
  const stations = stationsOf(view, wanted);
  const deselected = stations.filter(({ index }) => view.reason(index) !== null);
  const unmeasured = stations.filter(({ index }) => !view.reason(index) && !residuals.has(index));
  const measured = stations.filter(({ index }) => residuals.has(index));
  const [region, limit] = [regionOf(stations), residualLimit(times)];
  const marginLeft = region.down < 0.01 ? 48 : region.down < 0.5 ? 42 : 30;
  const barOf = (height: number): ReturnType<typeof colorBar> =>
    measured.length > 0
      ? colorBar(BAR_LABEL, limit, height)
      : { marks: null, marginRight: MARGINS.marginRight + 8 };
  const { marginRight } = barOf(0);
  let land: Polygon[] = [];

  const optionsAt: Panel["optionsAt"] = ({ width, height }) => {
    const { marks: legend, marginTop } = dotLegend([
      { label: "Selected", count: measured.length, looks: { ...DOT, fill: divergingColor(0) } },
      { label: "Selected, no T3", count: unmeasured.length, looks: UNMEASURED },
      { label: "Deselected", count: deselected.length, looks: DESELECTED },
      { label: "No coordinates", count: wanted.length - stations.length },
    ], width - marginLeft);
    const [right, bottom] = [width - marginRight, height - MARGIN_BOTTOM];
    const box = { left: marginLeft, top: marginTop, right, bottom };
    const projection = region.fit(box);
    const r = Math.max(2, Math.min(4, 0.12 * (right - marginLeft) / Math.sqrt(stations.length)));
    const at = { x: "longitude", y: "latitude" };
    const colors = measured.map(({ index }) => divergingColor(residuals.get(index)! / limit));
    const coast = shapeMark("land", () => [{
      lines: linesOf(projection, "MultiPolygon", land),
      fill: "#e6e3dc",
      stroke: "#777",
      width: LINE.thin,
    }]);
    const points = stations.map(({ longitude, latitude }) => projection([longitude, latitude]));
    return {
      marginLeft,
      marginTop,
      marginRight,
      marginBottom: MARGIN_BOTTOM,
      projection,
      marks: [
        coast,
        graticule(projection, box),
        eventArrow(view, region.centre, box, points),
        Plot.dot(unmeasured, { ...at, ...UNMEASURED, r }),
        Plot.dot(measured, { ...at, ...DOT, r, fill: { value: colors, scale: null } }),
        Plot.dot(deselected, { ...at, ...DESELECTED, r: Math.max(r, DESELECTED.r) }),
        frame(),
        barOf(bottom - marginTop).marks,
        legend,
      ],
    };
  };
  const shape = Math.max(0.6, Math.min(1.1, region.down / region.across));
  return new Panel(
    optionsAt,
    (width) => shape * Math.max(100, width - marginLeft - marginRight) + 2 * MARGIN_BOTTOM,
    "",
    async () => void (land = await landFor(Math.max(region.across, region.down))),
  );
}

/** A deselected station with no coordinates is left out. */
function stationsOf(view: View, wanted: readonly number[]): (Place & { index: number })[] {
  const all = wanted.map((index) => {
    const { longitude = NaN, latitude = NaN } = view.traces[index];
    return { index, longitude, latitude };
  });
  const isPlaced = (place: Place): boolean =>
    Number.isFinite(place.longitude) && Math.abs(place.latitude) <= 90;
  const placed = all.filter(isPlaced);
  if (placed.length === 0) {
    throw new AimbatError("cannot draw the map: no trace has STLA and STLO.\nSet them.");
  }
  const lacking = all.filter((one) => !isPlaced(one) && view.reason(one.index) === null);
  if (lacking.length === 0) return placed;
  const others = lacking.length > 1 ? ` and ${lacking.length - 1} more` : "";
  throw new AimbatError(
    `cannot draw the map: STLA or STLO is missing or out of range in ` +
      `${view.traces[lacking[0].index].name}${others}.\nSet them, or deselect what lacks them.`,
  );
}

/** The back-azimuth at the array's centre, at a place by the frame that is clear of stations. */
function eventArrow(view: View, centre: Place, box: Box, stations: Point[]): Plot.Markish {
  const { latitude, longitude } = view.setup.gather.quake;
  const small = { frameAnchor: "top-left", fontSize: FONT.small } as const;
  if (latitude === undefined || longitude === undefined) {
    return note("No direction: EVLA or EVLO is missing", { ...small, dx: 3, dy: 3 });
  }
  const { backazimuthDeg, distanceDeg } = greatCircle({ latitude, longitude }, centre);
  const ROOM = 28;
  const clearance = ([x, y]: Point): number =>
    Math.min(ROOM, ...stations.map((station) => Math.hypot(station[0] - x, station[1] - y)));
  // Corners come first, and win a tie.
  const [x, y] = [0, 1, 0.2, 0.8, 0.3, 0.7, 0.4, 0.6, 0.5]
    .flatMap((share) => [[share, 1], [share, 0], [0, share], [1, share]])
    .map(([across, down]): Point => [
      box.left + 24 + across * (box.right - box.left - 48),
      box.top + 22 + down * (box.bottom - box.top - 44),
    ])
    .reduce((best, place) => clearance(place) > clearance(best) ? place : best);
  const angle = backazimuthDeg * Math.PI / 180;
  const [sin, cos] = [Math.sin(angle), Math.cos(angle)];
  const half: Point[] = [[-11, 0.5], [5, 0.5], [4, 2.6], [11, 0]];
  const outline = [...half, ...half.map(([along, aside]) => [along, -aside]).reverse()]
    .map((
      [along, aside],
    ): Point => [x + along * sin + aside * cos, y - 8 - along * cos + aside * sin]);
  const place = { ...small, textAnchor: "middle", dx: x - box.left } as const;
  return [
    shapeMark("direction of the event", () => [{ lines: [outline], fill: "#000" }]),
    note("To event", { ...place, dy: y - box.top + 5 }),
    note(`Δ = ${distanceDeg.toFixed(distanceDeg < 10 ? 1 : 0)}°`, {
      ...place,
      dy: y - box.top + 13,
    }),
  ];
}
