/** A station's residuals against date, with the periods in which its clock or polarity was wrong. */
import { counted } from "../../counted.ts";
import * as Plot from "../observable-plot.ts";
import { AimbatError } from "../../errors.ts";
import { stationName } from "../../gather/trace.ts";
import { largestSize, thinned } from "../../signal/vectors.ts";
import { clockOffset, type ClockPeriod } from "../../study/model/clocks.ts";
import type { ReversedPeriod } from "../../study/model/polarities.ts";
import { PALETTE } from "../drawing.ts";
import { DASHED, errorBars, LINE, tickText, xAxis, yAxis } from "../marks.ts";
import type { Panel } from "../panel.ts";
import { type Point, rectangle, shapeMark } from "../shapes.ts";
import type { Selection } from "./selection.ts";
import { findResiduals, findTerms, type Residual } from "./solution.ts";

type Station = Selection["stations"][number];

/** How many stations are drawn if none is named: of those with a fault, and at least. */
const [MOST_FAULTY, FEWEST] = [6, 3];
/** A station is worth showing if it has this share of the picks of the busiest. */
const BUSY = 0.9;
const CLOCK = { fill: PALETTE[1], fillOpacity: 0.16 };
const REVERSED = { fill: "#882255", fillOpacity: 0.8 };
/** A change in where the earthquakes came from must not pass for one of the clock. */
const QUADRANTS = [
  { label: "From N", fill: PALETTE[0] },
  { label: "E", fill: PALETTE[2] },
  { label: "S", fill: PALETTE[4] },
  { label: "W", fill: "#000" },
];
const NO_DIRECTION = "#777";
/** In points. Reversed polarity is a strip along the top, so that it can overlap a clock's period. */
const STRIP = 4;
const FRAME_HEIGHT = 72;
/** Without a least span, a steady station would look as restless as a faulty one. */
const LEAST_REACH_S = 0.2;

/** For added marks, x is a date and y is in seconds. */
export function historyPanels(selection: Selection): Panel[] {
  const byStation = findResiduals(selection);
  const dates = [...new Set(selection.graded.map((row) => row.origin_utc))]
    .map((utc) => Date.parse(utc ?? "")).filter(Number.isFinite).sort((a, b) => a - b);
  if (dates.length < 2) {
    throw new AimbatError(
      `${dates.length === 0 ? "no event has" : "only one event has"} a date and kept picks.\n` +
        "A history needs two or more.",
    );
  }
  const spare = 0.03 * (dates.at(-1)! - dates[0]);
  const domain = [new Date(dates[0] - spare), new Date(dates.at(-1)! + spare)];
  if (byStation.size === 0) {
    throw new AimbatError("no kept pick has a residual.\nThat needs a predicted time.");
  }
  const all = findTerms(selection);
  const stations = selection.named ? all : mostInformative(all, selection.contents, byStation);
  return stations.map((station, n) => {
    const picks = byStation.get(stationName(station)) ?? [];
    const isLast = n === stations.length - 1;
    const panel = stationPanel(selection, station, picks, domain, isLast);
    const quadrants = QUADRANTS.map(({ label, fill }) => ({ label, dot: { r: 1.8, fill } }));
    return n === 0 ? { ...panel, legend: [...panel.legend!, ...quadrants] } : panel;
  });
}

/** Stations with a fault, the worst clock first; then, to compare with, some with many picks. */
function mostInformative(
  stations: Station[],
  { clocks, polarities }: Selection["contents"],
  picks: Map<string, Residual[]>,
): Station[] {
  const worst = clocks.toSorted((a, b) => Math.abs(b.offset_s ?? 0) - Math.abs(a.offset_s ?? 0));
  const faulty = [...new Set([...worst, ...polarities].map(stationName))]
    .filter((name) => picks.has(name));
  const most = largestSize([...picks.values()].map(({ length }) => length));
  const busy = stations.map(stationName)
    .filter((name) => (picks.get(name)?.length ?? 0) >= BUSY * most);
  const count = Math.max(FEWEST, Math.min(MOST_FAULTY, faulty.length));
  return [...new Set([...faulty, ...thinned(busy, FEWEST), ...picks.keys()])].slice(0, count)
    .flatMap((name) => stations.filter((station) => stationName(station) === name));
}

/** Only the last panel has the label of the dates. */
function stationPanel(
  { heading, contents }: Selection,
  station: Station,
  residuals: readonly Residual[],
  domain: Date[],
  isLast: boolean,
): Panel {
  const [name, term] = [stationName(station), station.term_s];
  const isOwn = (period: ReversedPeriod): boolean => stationName(period) === name;
  const [clocks, polarities] = [contents.clocks.filter(isOwn), contents.polarities.filter(isOwn)];
  const picks = residuals.filter(({ origin }) => Number.isFinite(origin)).map((pick) => ({
    x: new Date(pick.origin),
    y: pick.value,
    error: pick.uncertainty,
    reversed: pick.reversed,
    color: QUADRANTS[Math.round(pick.backazimuthDeg / 90) % 4]?.fill ?? NO_DIRECTION,
  }));
  const offsets = clocks.map((period) =>
    [period.start_utc, period.end_utc].map((utc) => ({
      x: new Date(utc),
      y: (term ?? 0) + clockOffset([period], period, utc),
    }))
  );
  const middle = term ?? 0;
  const heights = [
    ...picks.flatMap(({ y, error }) => [y - error, y + error]),
    ...offsets.flat().map(({ y }) => y),
  ];
  const [below, above] = [-1, 1].map((sign) =>
    largestSize([LEAST_REACH_S, ...heights.map((y) => Math.max(0, sign * (y - middle)))])
  );
  const spare = 0.12 * (below + above);
  const r = picks.length > 300 ? 1 : 1.8;
  const color = { value: "color", scale: null };
  const dots = (reversed: boolean, looks: Plot.DotOptions): Plot.Markish =>
    Plot.dot(picks.filter((pick) => pick.reversed === reversed), { x: "x", y: "y", r, ...looks });

  return {
    heading: `${name}, ${heading}, ${counted(picks.length, "event")}`,
    legend: [
      term !== null && { label: "Term", looks: DASHED },
      clocks.length > 0 && { label: clockWords(clocks), looks: CLOCK },
      polarities.length > 0 && { label: "Reversed", looks: REVERSED },
    ],
    // The right one holds half a date.
    margins: () => ({ right: 24, ...!isLast && { bottom: 16 } }),
    frameHeight: () => FRAME_HEIGHT,
    plot: ({ top, bottom }) => ({
      x: { type: "utc", domain },
      y: { domain: [middle - below - spare, middle + above + spare] },
      marks: [
        shapeMark("periods", ({ x }) => {
          // A period holds its first and last event, so it reaches past their dots.
          const span = ({ start_utc, end_utc }: ReversedPeriod, end: number): Point[] =>
            rectangle([x!(new Date(start_utc)) - 3, top], [x!(new Date(end_utc)) + 3, end]);
          return [
            { lines: clocks.map((period) => span(period, bottom)), ...CLOCK },
            { lines: polarities.map((period) => span(period, top + STRIP)), ...REVERSED },
          ];
        }),
        Plot.ruleY([term], DASHED),
        errorBars(picks, "#777", LINE.thin),
        dots(false, { fill: color }),
        dots(true, { fill: "#fff", stroke: color, strokeWidth: 0.4 * r }),
        offsets.map((ends) =>
          Plot.line(ends, { x: "x", y: "y", stroke: CLOCK.fill, strokeWidth: LINE.bold })
        ),
        xAxis(isLast ? "Origin time (UTC)" : null, { tickSpacing: 80, text: dateText }),
        yAxis("Residual (s)", { tickSpacing: 18 }),
      ],
    }),
  };
}

function clockWords([{ offset_s, drift_s_per_year }, ...others]: ClockPeriod[]): string {
  if (others.length > 0) return "Clock off";
  const signed = (value: number): string =>
    (value > 0 ? "+" : "") + tickText(Number(value.toPrecision(2)));
  return drift_s_per_year
    ? `Clock drifts ${signed(drift_s_per_year)} s/year`
    : `Clock ${signed(offset_s ?? 0)} s`;
}

/** The year, the month, the day or the minute: as much as the ticks need. */
function dateText(date: Date, _: number, ticks: readonly Date[] = [date]): string {
  const isRound = (length: number): boolean =>
    ticks.every((tick) => tick.toISOString().endsWith(new Date(0).toISOString().slice(length)));
  return date.toISOString().slice(0, [4, 7, 10].find(isRound) ?? 16).replace("T", " ");
}
