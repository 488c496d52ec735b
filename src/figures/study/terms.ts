/** A value at each station: on a map and, where the stations form a line, along it. */
import * as Plot from "../observable-plot.ts";
import {
  greatCircle,
  KM_PER_DEGREE,
  type Place,
  RADIANS_PER_DEGREE,
} from "../../earth/distance.ts";
import { AimbatError } from "../../errors.ts";
import { byFrontEnd, message, option } from "../../remedies.ts";
import { largestSize } from "../../signal/vectors.ts";
import {
  ATTENUATION_TERMS,
  type AttenuationTerm,
  wasFitted,
} from "../../study/model/attenuation.ts";
import { colorIn, type ColorScale, divergingColor, fitColorScale } from "../color-bar.ts";
import { DESELECTED, DOT, type DotEntry, dotLegend } from "../legend.ts";
import { type MapView, stationMap } from "../map/station-map.ts";
import { frame, LINE, MARGINS, Panel, xAxis, yAxis } from "../panel.ts";
import { distanceBar, errorBars, requirePlaced, stationNames } from "./marks.ts";
import type { Selection } from "./selection.ts";
import { findAttenuationTerms, findTerms } from "./solution.ts";

interface StationValue {
  station: string;
  latitude: number | null;
  longitude: number | null;
  value: number | null;
  uncertainty: number | null;
  /** From 1. Values of two groups cannot be compared. */
  group?: number | null;
}

/** An array is a line if it has so many stations, and none lies further off it than this share of its length. */
const A_LINE = { stations: 8, aside: 0.2 };
/** Of the largest groups; the last is for all others. */
const SYMBOLS = ["circle", "square", "diamond", "triangle", "star"] as const;
const COMPASS = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"];

export function termsPanels(selection: Selection): Panel[] {
  const { stations } = findTerms(selection);
  if (stations.every(({ term_s }) => term_s === null)) {
    throw new AimbatError("no station has a term.\nA term needs kept picks with predicted times.");
  }
  const values = stations.map((one) => (
    { ...one, value: one.term_s, uncertainty: one.term_uncertainty_s }
  ));
  return valuePanels(values, "Station term (s)", selection.heading);
}

const LABELS = { tstar: "Station term of t* (s)", logAmplitude: "Station term of ln amplitude" };

export function attenuationPanels(selection: Selection, name: AttenuationTerm): Panel[] {
  const { term, uncertainty, group } = ATTENUATION_TERMS[name];
  const values = findAttenuationTerms(selection, name).map((one) => (
    { ...one, value: one[term], uncertainty: one[uncertainty], group: one[group] }
  ));
  if (values.every(({ value }) => value === null)) {
    const remedy = byFrontEnd({
      command: message`${option("attenuation")}, or { attenuation: true }`,
      library: "{ attenuation: true }",
    });
    throw new AimbatError(
      selection.rows.some(wasFitted)
        ? "no station has such a term.\nSee attenuation_reason and grade in arrivals.csv."
        : message`attenuation was not measured.\nMeasure the study with ${remedy}.`,
    );
  }
  return valuePanels(values, LABELS[name], selection.heading);
}

/** `label` names the quantity and its unit. Red is positive. */
function valuePanels(all: readonly StationValue[], label: string, heading: string): Panel[] {
  const stations = requirePlaced(all);
  const lacking = stations.filter(({ value }) => value === null);
  // The largest come last, and so lie on top where stations crowd.
  const valued = stations.filter(({ value }) => value !== null)
    .sort((a, b) => Math.abs(a.value!) - Math.abs(b.value!));
  const scale = fitColorScale(label, valued.map(({ value }) => value!));
  const at = { x: "longitude", y: "latitude" };
  const line = lineThrough(valued);
  const map = stationMap({
    stations,
    scale,
    legend: [
      { label: heading, bold: true },
      ...groupEntries(valued),
      { label: "No term", count: lacking.length, looks: DESELECTED },
      { label: "No coordinates", count: all.length - stations.length },
    ],
    marks: (mapView) => [
      distanceBar(mapView),
      Plot.dot(lacking, { ...at, ...DESELECTED }),
      dots(valued, scale, { ...at, r: radiusOn(mapView, line !== undefined) }),
      stationNames(stations.map(({ station }) => station), mapView, mapView.r),
    ],
  });
  return line ? [map, profilePanel(valued, line, scale)] : [map];
}

const symbolOf = ({ group }: StationValue): typeof SYMBOLS[number] =>
  SYMBOLS[Math.min(group ?? 1, SYMBOLS.length) - 1];

function dots(
  stations: readonly StationValue[],
  scale: ColorScale,
  place: Plot.DotOptions,
): Plot.Markish {
  const fill = { value: ({ value }: StationValue) => colorIn(scale, value!), scale: null };
  return [...Map.groupBy(stations, symbolOf)].map(([symbol, group]) =>
    Plot.dot(group, { ...DOT, ...place, symbol, fill })
  );
}

/** In points. Dots shrink where they would cover each other: on a line, and in their thousands. */
function radiusOn({ r, box, points }: MapView, isLine: boolean): number {
  const spacing = (box.right - box.left) / Math.sqrt(points.length);
  return Math.min(r, isLine ? 3 : spacing / 3);
}

function groupEntries(stations: readonly StationValue[]): DotEntry[] {
  const groups = Map.groupBy(stations, symbolOf);
  const nameGroup = (n: number) => n < SYMBOLS.length - 1 ? `Group ${n + 1}` : "Other groups";
  const entries = SYMBOLS.map((symbol, n) => ({
    label: groups.size === 1 ? "Stations" : nameGroup(n),
    count: groups.get(symbol)?.length ?? 0,
    looks: { ...DOT, symbol, fill: divergingColor(0) },
  }));
  return groups.size === 1 ? entries : [...entries, { label: "Groups share no event" }];
}

interface Line<T> {
  /** The western end. */
  start: T;
  azimuthDeg: number;
  /** Of each station. */
  alongKm: number[];
}

function lineThrough<T extends Place>(stations: readonly T[]): Line<T> | undefined {
  if (stations.length < A_LINE.stations) return undefined;
  const furthestFrom = (from: T): T =>
    stations.reduce((a, b) =>
      greatCircle(from, b).distanceDeg > greatCircle(from, a).distanceDeg ? b : a
    );
  const ends = [furthestFrom(stations[0]), furthestFrom(furthestFrom(stations[0]))];
  const [start, end] = greatCircle(ends[0], ends[1]).azimuthDeg < 180 ? ends : ends.reverse();
  const { azimuthDeg, distanceDeg: length } = greatCircle(start, end);
  const kmBy = (share: (angle: number) => number): number[] =>
    stations.map((station) => greatCircle(start, station)).map((path) =>
      KM_PER_DEGREE * path.distanceDeg * share((path.azimuthDeg - azimuthDeg) * RADIANS_PER_DEGREE)
    );
  const isLine = largestSize(kmBy(Math.sin)) < A_LINE.aside * length * KM_PER_DEGREE;
  return isLine ? { start, azimuthDeg, alongKm: kmBy(Math.cos) } : undefined;
}

/** For added marks, x is the distance along the line in km. */
function profilePanel(
  stations: readonly StationValue[],
  { start, azimuthDeg, alongKm }: Line<StationValue>,
  scale: ColorScale,
): Panel {
  const bars = stations.map((one, n) => ({
    ...one,
    x: alongKm[n],
    y: one.value!,
    error: one.uncertainty ?? 0,
  }));
  const length = largestSize(alongKm);
  const reach = 1.1 * (largestSize(bars.map(({ y, error }) => Math.abs(y) + error)) || scale.limit);
  const towards = COMPASS[Math.round(azimuthDeg / 45) % COMPASS.length];
  return new Panel(({ width }) => ({
    x: { type: "linear", domain: [-0.02 * length, 1.02 * length] },
    y: { type: "linear", domain: [-reach, reach] },
    marks: [
      Plot.ruleY([0], { stroke: "#aaa", strokeWidth: LINE.thin }),
      errorBars(bars, "#000", LINE.plain),
      dots(bars, scale, { x: "x", y: "y" }),
      frame(),
      xAxis(`Distance ${towards} of ${start.station} (km)`),
      yAxis(scale.label, { tickSpacing: 20 }),
      dotLegend([{ label: "Bars: one standard error" }], width - MARGINS.marginLeft).marks,
    ],
  }), (width) => Math.min(0.6 * width, 160));
}
