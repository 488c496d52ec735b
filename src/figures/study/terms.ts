/** A value at each station: on a map and, where the stations form a line, along it. */
import * as Plot from "../observable-plot.ts";
import type { Place } from "../../earth/distance.ts";
import { AimbatError } from "../../errors.ts";
import { byFrontEnd, type Message, message, option } from "../../remedies.ts";
import { largestSize } from "../../signal/vectors.ts";
import { ATTENUATION_TERMS, wasFitted } from "../../study/model/attenuation.ts";
import { TIME_TERM } from "../../study/model/stations.ts";
import { colorIn, type ColorScale, divergingColor, fitColorScale } from "../color-bar.ts";
import type { LegendEntry } from "../legend.ts";
import { axisOf, isLinear } from "../map/line.ts";
import { distanceBar, requirePlaced, stationMap, stationNames } from "../map/station-map.ts";
import { AT_PLACE, CROSS, DOT, errorBars, LINE, xAxis, yAxis } from "../marks.ts";
import type { Panel } from "../panel.ts";
import type { Selection } from "./selection.ts";
import { findTerms } from "./solution.ts";

interface StationValue extends Place {
  station: string;
  value: number | null;
  uncertainty: number | null;
  /** From 1. Values of two groups cannot be compared. */
  group: number | null;
}

/** Fewer stations may lie on a line by chance. */
const FEWEST_ON_A_LINE = 8;
/** A profile of terms also suits a swath, such as Kaapvaal's, where a section would miss most rays. */
const SWATH_ASIDE = 0.2;
/** Of the largest groups; the last is for all others. */
const SYMBOLS = ["circle", "square", "diamond", "triangle", "star"] as const;

const TERMS = {
  time: { ...TIME_TERM, label: "Station term (s)" },
  tstar: { ...ATTENUATION_TERMS.tstar, label: "Station term of t* (s)" },
  logAmplitude: { ...ATTENUATION_TERMS.logAmplitude, label: "Station term of ln amplitude" },
};

function whyNoTerms({ rows }: Selection, name: keyof typeof TERMS): Message {
  if (name === "time") {
    return "no station has a term.\nA term needs kept picks with predicted times.";
  }
  if (rows.some(wasFitted)) {
    return "no station has such a term.\nSee attenuation_reason and grade in arrivals.csv.";
  }
  const remedy = byFrontEnd({
    command: message`${option("attenuation")}, or { attenuation: true }`,
    library: "{ attenuation: true }",
  });
  return message`attenuation was not measured.\nMeasure the study with ${remedy}.`;
}

/** Red is positive. */
export function termsPanels(selection: Selection, name: keyof typeof TERMS): Panel[] {
  const { term, uncertainty, group, label } = TERMS[name];
  const all = findTerms(selection, TERMS[name]).map((one) => (
    { ...one, value: one[term], uncertainty: one[uncertainty], group: one[group] }
  ));
  if (all.every(({ value }) => value === null)) throw new AimbatError(whyNoTerms(selection, name));
  const stations = requirePlaced(all);
  const lacking = stations.filter(({ value }) => value === null);
  // The largest come last, and so lie on top where stations crowd.
  const valued = stations.filter(({ value }) => value !== null)
    .sort((a, b) => Math.abs(a.value!) - Math.abs(b.value!));
  const scale = fitColorScale(label, valued.map(({ value }) => value!));
  const isLine = valued.length >= FEWEST_ON_A_LINE && isLinear(valued, SWATH_ASIDE);
  const map = stationMap({
    stations,
    colorScale: scale,
    heading: selection.heading,
    legend: [
      ...groupEntries(valued),
      { label: "No term", count: lacking.length, dot: CROSS },
      { label: "No coordinates", count: all.length - stations.length },
    ],
    marks(mapView) {
      // Dots shrink where they would cover each other: on a line, and in their thousands.
      const r = Math.min(
        mapView.r,
        isLine ? 3 : mapView.frame.width / Math.sqrt(stations.length) / 3,
      );
      return [
        distanceBar(mapView),
        Plot.dot(lacking, { ...AT_PLACE, ...CROSS }),
        dots(valued, scale, { ...AT_PLACE, r }),
        stationNames(stations.map(({ station }) => station), mapView, mapView.r),
      ];
    },
  });
  return isLine ? [map, profilePanel(valued, scale)] : [map];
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

function groupEntries(stations: readonly StationValue[]): LegendEntry[] {
  const groups = Map.groupBy(stations, symbolOf);
  const nameGroup = (n: number) => n < SYMBOLS.length - 1 ? `Group ${n + 1}` : "Other groups";
  const entries = SYMBOLS.map((symbol, n) => ({
    label: groups.size === 1 ? "Stations" : nameGroup(n),
    count: groups.get(symbol)?.length ?? 0,
    dot: { ...DOT, symbol, fill: divergingColor(0) },
  }));
  return groups.size === 1 ? entries : [...entries, { label: "Groups share no event" }];
}

/** For added marks, x is the distance along the line in km. */
function profilePanel(stations: readonly StationValue[], scale: ColorScale): Panel {
  const line = axisOf(stations, 0);
  const bars = stations.map((one) => (
    { ...one, x: line.offsetsOf(one).alongKm, y: one.value!, error: one.uncertainty ?? 0 }
  ));
  const start = bars.reduce((a, b) => b.x < a.x ? b : a);
  const reach = 1.1 * (largestSize(bars.map(({ y, error }) => Math.abs(y) + error)) || scale.limit);
  return {
    legend: [{ label: "Bars: one standard error" }],
    frameHeight: (width) => Math.min(0.5 * width, 116),
    plot: () => ({
      x: { domain: [0, line.lengthKm], inset: 8 },
      y: { domain: [-reach, reach] },
      marks: [
        Plot.ruleY([0], { stroke: "#aaa", strokeWidth: LINE.thin }),
        errorBars(bars, "#000", LINE.plain),
        dots(bars, scale, { x: "x", y: "y" }),
        xAxis(`Distance ${line.towards} of ${start.station} (km)`),
        yAxis(scale.label, { tickSpacing: 20 }),
      ],
    }),
  };
}
