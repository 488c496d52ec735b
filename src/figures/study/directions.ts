/** Residuals by the direction that the waves came from. */
import { isSameSensor, type Sensor } from "../../study/model/sensors.ts";
import * as Plot from "../observable-plot.ts";
import { AimbatError } from "../../errors.ts";
import { stationName } from "../../gather/trace.ts";
import { type Direction, SECTOR_DEG } from "../../study/model/directions.ts";
import { colorIn, type ColorScale, fitColorScale } from "../color-bar.ts";
import {
  distanceBar,
  type MapView,
  requirePlaced,
  stationMap,
  stationNames,
} from "../map/station-map.ts";
import { AT_PLACE, DOT, LINE, note } from "../marks.ts";
import type { Panel } from "../panel.ts";
import { arc, type Point, sector, type Shape, shapeMark, towards } from "../shapes.ts";
import { fitDisc, type Path, ROUND } from "./disc.ts";
import type { Selection } from "./selection.ts";
import { findDirections, findResiduals, type Residual } from "./solution.ts";

const LABEL = "Residual (s)";
/** The radius of a small polar plot on the map, in points: sectors show in the least. */
const ROSE = { least: 7, most: 14 };
/** In points: the ring of sectors around a large one. */
const RIM = 8;
/** It stands alone where a station has no room for its polar plot. */
const STATION = { r: 0.8, fill: "#555" };

/** A polar plot for each station that was named; else small ones on the map. */
export function directionsPanels(selection: Selection): Panel[] {
  const { named, stations, heading } = selection;
  const directions = findDirections(selection);
  if (directions.length === 0) {
    throw new AimbatError(
      "no kept pick has both a residual and a back-azimuth.\n" +
        "They need the coordinates of the station and of the event.",
    );
  }
  const byName = Map.groupBy(directions, stationName);
  const sectors = (station: Sensor): Direction[] =>
    (byName.get(stationName(station)) ?? []).filter((row) => isSameSensor(row, station));
  if (!named) return [rosesPanel(selection, sectors)];
  const residuals = findResiduals(selection);
  const picks = stations.map((station) =>
    (residuals.get(stationName(station)) ?? [])
      .filter(({ backazimuthDeg, distanceDeg }) => Number.isFinite(backazimuthDeg + distanceDeg))
      .map((pick) => ({ ...pick, value: pick.value - pick.clock }))
  );
  const scale = fitColorScale(LABEL, picks.flat().map(({ value }) => value));
  return stations.map(stationName).map((name, n) =>
    polarPanel(`${name}, ${heading}`, picks[n], sectors(stations[n]), scale, picks.flat())
  );
}

function sectorShapes(
  sectors: readonly Direction[],
  centre: Point,
  radii: Point,
  scale: ColorScale,
): Shape[] {
  return sectors.map(({ backazimuth_deg, residual_s }) => ({
    lines: [sector(centre, radii, backazimuth_deg, SECTOR_DEG)],
    fill: colorIn(scale, residual_s!),
    stroke: "#000",
    strokeWidth: LINE.thin,
  }));
}

/** Each event at its back-azimuth and distance, and the sectors' means on the rim. The disc holds `all`. */
function polarPanel(
  heading: string,
  picks: readonly Residual[],
  sectors: readonly Direction[],
  colorScale: ColorScale,
  all: readonly Path[],
): Panel {
  return {
    ...ROUND,
    heading,
    legend: [
      { label: "Events", count: picks.length, dot: DOT },
      { label: picks.length > 0 ? "Rim: mean of a sector" : "No kept pick" },
    ],
    colorScale,
    frameHeight: (width) => Math.min(width, 260),
    plot(frame) {
      const { centre, radius, at, rings, labels } = fitDisc(frame, RIM, all);
      const length = 360 / SECTOR_DEG;
      const spokes = Array.from(
        { length },
        (_, n) => [centre, towards(centre, n * SECTOR_DEG, radius)],
      );
      const fill = { value: picks.map(({ value }) => colorIn(colorScale, value)), scale: null };
      return {
        x: { type: "identity", axis: null },
        y: { type: "identity", axis: null },
        marks: [
          shapeMark("directions", () => [
            { lines: spokes, stroke: "#ccc", strokeWidth: LINE.thin },
            ...sectorShapes(sectors, centre, [radius, radius + RIM], colorScale),
          ]),
          rings,
          Plot.dot(picks.map(at), { ...DOT, r: picks.length > 200 ? 1.6 : 2.8, fill }),
          labels,
        ],
      };
    },
  };
}

function rosesPanel(
  { stations: all, heading }: Selection,
  sectors: (station: Sensor) => Direction[],
): Panel {
  const eventsAt = (station: typeof all[number]): number =>
    sectors(station).reduce((sum, { events }) => sum + events, 0);
  // Where there is no room for all, those with the most events are drawn.
  const stations = requirePlaced(all).sort((a, b) => eventsAt(b) - eventsAt(a));
  const withSectors = stations.filter(eventsAt).length;
  const residuals = all.flatMap(sectors).map(({ residual_s }) => residual_s!);
  const scale = fitColorScale(LABEL, residuals);
  return stationMap({
    stations,
    colorScale: scale,
    heading,
    legend: [
      { label: "Stations", count: stations.length, dot: STATION },
      { label: "Sectors point towards the events" },
      { label: "No coordinates", count: all.length - stations.length },
    ],
    marks: (mapView) => {
      const { shown, radius } = fitRoses(mapView, withSectors);
      const points = shown.map((n) => mapView.points[n]);
      const roses = shown.flatMap((n, k) =>
        sectorShapes(sectors(stations[n]), points[k], [0, radius], scale)
      );
      const circles = { lines: points.map((point) => arc(point, radius)), stroke: "#999" };
      const remark = `Room to plot only ${shown.length} of ${withSectors} stations`;
      return [
        shown.length < withSectors ? note(remark, { dx: 3, dy: 3 }) : null,
        distanceBar(mapView),
        Plot.dot(stations, { ...AT_PLACE, ...STATION }),
        shapeMark("directions", () => [{ ...circles, strokeWidth: LINE.thin }, ...roses]),
        stationNames(shown.map((n) => stations[n].station), { ...mapView, points }, radius),
      ];
    },
  });
}

/** Those of the first `count` stations whose circles fit side by side: all, if they can be small enough. */
function fitRoses({ points }: MapView, count: number): { shown: number[]; radius: number } {
  const fitting = (radius: number): number[] => {
    const shown: number[] = [];
    points.slice(0, count).forEach(([x, y], n) => {
      if (shown.every((m) => Math.hypot(points[m][0] - x, points[m][1] - y) > 2 * radius + 1)) {
        shown.push(n);
      }
    });
    return shown;
  };
  for (let radius = ROSE.most; radius >= ROSE.least; radius--) {
    const shown = fitting(radius);
    if (shown.length === count) return { shown, radius };
  }
  const radius = ROSE.least + 1;
  return { shown: fitting(radius), radius };
}
