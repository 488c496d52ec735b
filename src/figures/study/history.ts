/** A station's residuals against date, with the periods in which its clock or polarity was wrong. */
import { counted } from "../../counted.ts";
import * as Plot from "../observable-plot.ts";
import { AimbatError } from "../../errors.ts";
import { stationName } from "../../gather/trace.ts";
import { largestSize, thinned } from "../../signal/vectors.ts";
import { clockOffset, type ClockPeriod } from "../../study/model/clocks.ts";
import type { ReversedPeriod } from "../../study/model/polarities.ts";
import { PALETTE } from "../drawing.ts";
import { legend, type LegendEntry } from "../legend.ts";
import { frame, LINE, MARGINS, Panel, tickText, xAxis, yAxis } from "../panel.ts";
import { type Point, rectangle, type Shape, shapeMark } from "../shapes.ts";
import { textWidth } from "../text.ts";
import type { Selection } from "./selection.ts";
import { errorBars } from "./marks.ts";
import { findResiduals, findTerms, type Residual } from "./solution.ts";

type Station = Selection["stations"][number];
type DatedResidual = { x: Date; y: number; error: number; reversed: boolean; color: string };

/** How many stations are drawn if none is named: of those with a fault, and at least. */
const [MOST_FAULTY, FEWEST] = [6, 3];
/** A station is worth showing if it has this share of the picks of the busiest. */
const BUSY = 0.9;
const CLOCK = { fill: PALETTE[1], opacity: 0.16 };
const REVERSED = { fill: "#882255", opacity: 0.8 };
/** A change in where the earthquakes came from must not pass for one of the clock. */
const QUADRANTS = [
  { label: "From N", fill: PALETTE[0] },
  { label: "E", fill: PALETTE[2] },
  { label: "S", fill: PALETTE[4] },
  { label: "W", fill: "#000" },
];
const NO_DIRECTION = "#777";
const TERM = { stroke: "#000", width: LINE.plain, dash: [3, 2] };
/** In points. Reversed polarity is a strip along the top, so that it can overlap a clock's period. */
const STRIP = 4;
const FRAME_HEIGHT = 72;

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
  const all = findTerms(selection).stations;
  const stations = selection.named ? all : mostInformative(all, selection.contents, byStation);
  return stations.map((station, n) => {
    const isOwn = (period: ReversedPeriod): boolean => stationName(period) === stationName(station);
    const dated = (byStation.get(stationName(station)) ?? [])
      .filter(({ origin }) => Number.isFinite(origin))
      .map(({ origin, value, uncertainty, reversed, backazimuthDeg }) => ({
        x: new Date(origin),
        y: value,
        error: uncertainty,
        reversed,
        color: QUADRANTS[Math.round(backazimuthDeg / 90) % 4]?.fill ?? NO_DIRECTION,
      }));
    return stationPanel(`${stationName(station)}, ${selection.heading}`, dated, {
      term: station.term_s,
      clocks: selection.contents.clocks.filter(isOwn),
      polarities: selection.contents.polarities.filter(isOwn),
      domain,
      isFirst: n === 0,
      isLast: n === stations.length - 1,
    });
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

interface History {
  term: number | null;
  clocks: ClockPeriod[];
  polarities: ReversedPeriod[];
  domain: Date[];
  isFirst: boolean;
  isLast: boolean;
}

function stationPanel(heading: string, picks: DatedResidual[], history: History): Panel {
  const { term, clocks, polarities, domain } = history;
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
  // Without a least span, a steady station would look as restless as a faulty one.
  const LEAST_REACH_S = 0.2;
  const [below, above] = [-1, 1].map((sign) =>
    largestSize([LEAST_REACH_S, ...heights.map((y) => Math.max(0, sign * (y - middle)))])
  );
  const spare = 0.12 * (below + above);
  const entries: LegendEntry[] = [
    ...term === null ? [] : [{ label: "Term", ...TERM }],
    ...clocks.length > 0 ? [{ label: clockWords(clocks), ...CLOCK }] : [],
    ...polarities.length > 0 ? [{ label: "Reversed", ...REVERSED }] : [],
    ...history.isFirst ? QUADRANTS.map((quadrant) => ({ ...quadrant, r: 1.8 })) : [],
  ];
  const r = picks.length > 300 ? 1 : 1.8;
  const color = { value: "color", scale: null };
  const dots = (reversed: boolean, looks: Plot.DotOptions): Plot.Markish =>
    Plot.dot(picks.filter((pick) => pick.reversed === reversed), { x: "x", y: "y", r, ...looks });

  const legendAt = (width: number) =>
    legend(entries, width - MARGINS.marginLeft, `${heading}, ${counted(picks.length, "event")}`);
  const marginBottom = history.isLast ? MARGINS.marginBottom : 16;

  return new Panel(({ width }) => {
    const { marks, marginTop } = legendAt(width);
    return {
      marginTop,
      x: { type: "utc", domain },
      y: { type: "linear", domain: [middle - below - spare, middle + above + spare] },
      marks: [
        shapeMark("periods", ({ x, y }, { height }): Shape[] => {
          // A period holds its first and last event, so it reaches past their dots.
          const span = ({ start_utc, end_utc }: ReversedPeriod, bottom: number): Point[] =>
            rectangle([x!(new Date(start_utc)) - 3, marginTop], [
              x!(new Date(end_utc)) + 3,
              bottom,
            ]);
          const level = term === null ? [] : [domain.map((date): Point => [x!(date), y!(term)])];
          return [
            { lines: clocks.map((period) => span(period, height - marginBottom)), ...CLOCK },
            { lines: polarities.map((period) => span(period, marginTop + STRIP)), ...REVERSED },
            { lines: level, ...TERM },
          ];
        }),
        errorBars(picks, "#777", LINE.thin),
        dots(false, { fill: color }),
        dots(true, { fill: "#fff", stroke: color, strokeWidth: 0.4 * r }),
        offsets.map((ends) =>
          Plot.line(ends, { x: "x", y: "y", stroke: CLOCK.fill, strokeWidth: LINE.bold })
        ),
        frame(),
        dateAxis(history.isLast ? "Origin time (UTC)" : null, domain, width),
        yAxis("Residual (s)", { tickSpacing: 18 }),
        marks,
      ],
      marginBottom,
    };
  }, (width) => FRAME_HEIGHT + legendAt(width).marginTop + marginBottom);
}

function clockWords([{ offset_s, drift_s_per_year }, ...others]: ClockPeriod[]): string {
  if (others.length > 0) return "Clock off";
  const signed = (value: number): string =>
    (value > 0 ? "+" : "") + tickText(Number(value.toPrecision(2)));
  return drift_s_per_year
    ? `Clock drifts ${signed(drift_s_per_year)} s/year`
    : `Clock ${signed(offset_s ?? 0)} s`;
}

/** From the longest down, each with how many characters of an ISO date tell its ticks apart. */
const DATE_STEPS = ([
  [4, "20 years", "10 years", "5 years", "2 years", "year"],
  [7, "6 months", "3 months", "2 months", "month"],
  [10, "2 weeks", "week", "3 days", "day"],
  [16, "12 hours", "6 hours", "3 hours", "hour", "15 minutes", "5 minutes", "minute"],
] as const).flatMap(([length, ...steps]) => steps.map((step) => ({ step, length })));
/** Points between labels, at least. */
const DATE_GAP = 8;

/** The bottom axis of a panel that is `width` wide, with as many round dates as fit. */
function dateAxis(label: string | null, [from, to]: Date[], width: number): Plot.Markish {
  const length = width - MARGINS.marginLeft - MARGINS.marginRight;
  const xOf = (date: Date): number => MARGINS.marginLeft + length * (+date - +from) / (+to - +from);
  let axis = xAxis(label, { ticks: [] });
  for (const { step, length } of DATE_STEPS) {
    const tickFormat = (date: Date): string =>
      date.toISOString().slice(0, length).replace("T", " ");
    const room = textWidth(tickFormat(from));
    const ticks = Plot.utcInterval(step).range(from, to).filter((date) =>
      xOf(date) + room / 2 < width
    );
    if (ticks.some((date, n) => n > 0 && xOf(date) - xOf(ticks[n - 1]) < room + DATE_GAP)) break;
    axis = xAxis(label, { ticks, tickFormat });
  }
  return axis;
}
