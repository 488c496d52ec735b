/** Residuals by the direction that the waves came from. */
import { isSameSensor, type Sensor } from "../../study/model/sensors.ts";
import * as Plot from "../observable-plot.ts";
import { AimbatError } from "../../errors.ts";
import { stationName } from "../../gather/trace.ts";
import { largestSize } from "../../signal/vectors.ts";
import { type Direction, SECTOR_DEG } from "../../study/model/directions.ts";
import { colorBar, colorIn, type ColorScale, fitColorScale } from "../color-bar.ts";
import { DOT, dotLegend } from "../legend.ts";
import { type MapView, stationMap } from "../map/station-map.ts";
import { LINE, Panel } from "../panel.ts";
import { arc, type Point, type Shape, shapeMark, towards } from "../shapes.ts";
import {
  compassLetters,
  distanceBar,
  emptiestDirection,
  requirePlaced,
  ringsTo,
  sector,
  stationNames,
  textAt,
} from "./marks.ts";
import type { Selection } from "./selection.ts";
import { findResiduals, findTerms, type Residual } from "./solution.ts";

const LABEL = "Residual (s)";
/** The radius of a small polar plot on the map, in points: sectors show in the least. */
const ROSE = { least: 7, most: 14 };
/** It stands alone where a station has no room for its polar plot. */
const STATION = { r: 0.8, fill: "#555" };

/** A polar plot for each station that was named; else small ones on the map. */
export function directionsPanels(selection: Selection): Panel[] {
  const { named, stations, heading } = selection;
  const { directions } = findTerms(selection);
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
  const furthest = largestSize(picks.flat().map(({ distanceDeg }) => distanceDeg));
  return stations.map(stationName).map((name, n) =>
    polarPanel(`${name}, ${heading}`, picks[n], sectors(stations[n]), scale, furthest)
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
    width: LINE.thin,
  }));
}

/** Each event at its back-azimuth and distance, and the means of the sectors around the rim. */
function polarPanel(
  heading: string,
  picks: readonly Residual[],
  sectors: readonly Direction[],
  scale: ColorScale,
  furthestDeg: number,
): Panel {
  const [RIM, LETTERS, marginLeft, marginBottom] = [8, 11, 4, 2];
  const { edge, rings } = ringsTo(furthestDeg);
  const labelled = emptiestDirection(picks.map((pick) => pick.backazimuthDeg));
  const { marginRight } = colorBar(scale, 0);
  return new Panel(({ width, height }) => {
    const { marks: legend, marginTop } = dotLegend([
      { label: heading, bold: true },
      { label: "Events", count: picks.length, looks: DOT },
      { label: picks.length > 0 ? "Rim: mean of a sector" : "No kept pick" },
    ], width - 2 * LETTERS);
    const [across, down] = [width - marginLeft - marginRight, height - marginTop - marginBottom];
    const centre: Point = [marginLeft + across / 2, marginTop + down / 2];
    const outer = Math.max(2 * RIM, Math.min(across, down) / 2 - LETTERS);
    const [radius, corner] = [outer - RIM, [marginLeft + LETTERS + 3, marginTop] as const];
    const at = (azimuth: number, distance: number): Point =>
      towards(centre, azimuth, radius * distance / edge);
    const spokes = Array.from(
      { length: 360 / SECTOR_DEG },
      (_, n) => [centre, at(n * SECTOR_DEG, edge)],
    );
    const circles = rings.map((ring) => arc(centre, radius * ring / edge));
    const dots = picks.map((pick) => at(pick.backazimuthDeg, pick.distanceDeg));
    return {
      marginLeft: corner[0],
      marginTop,
      marginRight,
      marginBottom,
      x: { type: "identity", axis: null },
      y: { type: "identity", axis: null },
      marks: [
        shapeMark("directions", () => [
          { lines: [...spokes, ...circles], stroke: "#ccc", width: LINE.thin },
          { lines: [arc(centre, radius)], stroke: "#777", width: LINE.thin },
          ...sectorShapes(sectors, centre, [radius, outer], scale),
        ], { clip: false }),
        compassLetters(centre, outer + 6, corner),
        Plot.dot(dots, {
          ...DOT,
          r: picks.length > 200 ? 1.6 : 2.8,
          fill: { value: picks.map(({ value }) => colorIn(scale, value)), scale: null },
        }),
        rings.map((ring) =>
          textAt(`${ring}°`, towards(centre, labelled, radius * ring / edge - 7), corner)
        ),
        colorBar(scale, down).marks,
        legend,
      ],
    };
  }, (width) => Math.min(width - marginRight, 260) + 20);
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
    scale,
    legend: [
      { label: heading, bold: true },
      { label: "Stations", count: stations.length, looks: STATION },
      { label: "Sectors point towards the events" },
      { label: "No coordinates", count: all.length - stations.length },
    ],
    remarks: (mapView) => {
      const { length } = fitRoses(mapView, withSectors).shown;
      const label = `Room to plot only ${length} of ${withSectors} stations`;
      return length < withSectors ? [{ label }] : [];
    },
    marks: (mapView) => {
      const { shown, radius } = fitRoses(mapView, withSectors);
      const points = shown.map((n) => mapView.points[n]);
      const roses = shown.flatMap((n, k) =>
        sectorShapes(sectors(stations[n]), points[k], [0, radius], scale)
      );
      const circles = { lines: points.map((point) => arc(point, radius)), stroke: "#999" };
      return [
        distanceBar(mapView),
        Plot.dot(stations, { x: "longitude", y: "latitude", ...STATION }),
        shapeMark("directions", () => [{ ...circles, width: LINE.thin }, ...roses]),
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
