/** How true the error bars are, by earthquakes that repeat each other. */
import * as Plot from "../observable-plot.ts";
import { counted } from "../../counted.ts";
import { AimbatError } from "../../errors.ts";
import { median, quantile, scatterOf, thinned } from "../../signal/vectors.ts";
import { repeatErrors } from "../../study/model/repeats.ts";
import { PALETTE } from "../drawing.ts";
import { DASHED, LINE, note, xAxis, yAxis } from "../marks.ts";
import type { Panel } from "../panel.ts";
import type { Point } from "../shapes.ts";
import type { Selection } from "./selection.ts";

/** Both in ms. */
interface RepeatComparison {
  stated: number;
  error: number;
}

/** More dots only darken the cloud and swell the file. Every pick counts in the figures. */
const MOST_DOTS = 3000;
/** A few wrong picks must not squeeze the others: the axis holds this share of the errors. */
const WITHIN_AXIS = 0.99;
/** The scatter of 50 picks is good to a sixth. */
const BINS = { most: 8, picks: 50 };
/** The histogram, in stated uncertainties. Its outer bars hold all that lies beyond. */
const HISTOGRAM = { reach: 5, step: 0.25 };
const frameHeight = (width: number): number => Math.min(0.78 * width, 170);

export function repeatsPanels({ heading, series, rows }: Selection): Panel[] {
  // The chosen picks are held against all the others.
  const wanted = new Set(rows);
  const compared = repeatErrors(series).filter(({ row }) => row.uncertainty_s && wanted.has(row));
  if (compared.length === 0) {
    throw new AimbatError(
      "no earthquakes repeat each other here.\n" +
        "That takes three within 1.5° of one epicentre, 33° or more away, each with 10 kept picks.",
    );
  }
  const picks = compared
    .map(({ row, error }) => ({ stated: 1000 * row.uncertainty_s!, error: 1000 * error }))
    .sort((a, b) => a.stated - b.stated);
  const events = counted(new Set(compared.map(({ row }) => row.event)).size, "event");
  return [errorsPanel(picks, `${heading}, ${events}`), histogramPanel(picks)];
}

/** For added marks, x and y are in ms. */
function errorsPanel(picks: readonly RepeatComparison[], heading: string): Panel {
  const count = Math.max(1, Math.min(BINS.most, Math.floor(picks.length / BINS.picks)));
  const bins = Array.from({ length: count }, (_, n) => {
    const bin = picks.slice(n * picks.length / count, (n + 1) * picks.length / count);
    const stated = median(bin.map((pick) => pick.stated));
    return { stated, error: scatterOf(bin.map((pick) => pick.error)) };
  });
  const across = [picks[0].stated / 1.3, 1.3 * picks.at(-1)!.stated];
  const usual = quantile(picks.map(({ error }) => Math.abs(error)), WITHIN_AXIS);
  const up = [across[0] / 5, 2 * Math.max(across[1], usual)];
  // Errors that the axis has no place for lie on the frame.
  const shown = (
    { stated, error }: RepeatComparison,
  ): Point => [stated, Math.max(up[0], Math.min(up[1], Math.abs(error)))];
  const above = picks.filter(({ error }) => Math.abs(error) > up[1]);
  const ABOVE = { symbol: "triangle", r: 1.8, fill: PALETTE[1] } as const;
  const PICK = { r: 0.9, fill: PALETTE[0], fillOpacity: 0.4 };
  const BIN = { r: 2.6, fill: PALETTE[4], stroke: "#000", strokeWidth: LINE.plain };
  const drawn = thinned(picks, MOST_DOTS);
  const label = drawn.length < picks.length ? `${drawn.length} of the picks` : "Picks";
  return {
    heading,
    legend: [
      { label, count: picks.length, dot: { ...PICK, r: 1.4 } },
      { label: "Their scatter", dot: BIN },
      { label: "Off the axis", count: above.length, dot: ABOVE },
    ],
    frameHeight,
    plot: () => ({
      x: { type: "log", domain: across },
      y: { type: "log", domain: up },
      marks: [
        Plot.dot(drawn.map(shown), PICK),
        Plot.line(across.map((ms) => [ms, ms]), DASHED),
        Plot.dot(bins.map(shown), BIN),
        Plot.dot(thinned(above, MOST_DOTS).map(shown), ABOVE),
        note("Dashed line 1:1", { dx: 4, dy: 4 }),
        xAxis("Stated uncertainty (ms)", { tickSpacing: 35 }),
        yAxis("Size of the error (ms)", { tickSpacing: 22 }),
      ],
    }),
  };
}

function histogramPanel(picks: readonly RepeatComparison[]): Panel {
  const { reach, step } = HISTOGRAM;
  const ratios = picks.map(({ error, stated }) => error / stated);
  const x = ratios.map((ratio) => Math.max(-reach, Math.min(reach - step / 2, ratio)));
  const percent = (some: number[]): number => 100 * some.length / ratios.length;
  const normal = Array.from({ length: 101 }, (_, n) => reach * (n / 50 - 1))
    .map((z): Point => [z, 100 * step * Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI)]);
  const within = Math.round(percent(ratios.filter((ratio) => Math.abs(ratio) < 1)));
  const scatter = Number(scatterOf(picks.map(({ error }) => error)).toPrecision(2));
  const BARS = { fill: PALETTE[0], fillOpacity: 0.55 };
  return {
    legend: [{ label: "Picks", looks: BARS }, {
      label: "If the error bars are true",
      looks: DASHED,
    }],
    frameHeight,
    plot: () => ({
      x: { domain: [-reach, reach] },
      y: { insetTop: 26 },
      marks: [
        Plot.rectY(x, { ...Plot.binX({ y: percent }, { interval: step }), ...BARS }),
        Plot.line(normal, DASHED),
        note(`Scatter ${scatter} ms`, { dx: 4, dy: 4 }),
        note(`${within}% within their uncertainty (68% if true)`, { dx: 4, dy: 13 }),
        xAxis("Error / stated uncertainty", { tickSpacing: 35 }),
        yAxis("Share of picks (%)"),
      ],
    }),
  };
}
