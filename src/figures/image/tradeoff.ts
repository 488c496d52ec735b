/** What each smoothing costs in misfit, and how well it predicts the sources that were left out. */
import * as Plot from "../observable-plot.ts";
import type { MantleImage, Trial } from "../../image/image.ts";
import { PALETTE } from "../drawing.ts";
import { legend, type LegendEntry } from "../legend.ts";
import { frame, LINE, MARGINS, Panel, tickText, xAxis, yAxis } from "../panel.ts";
import { FONT } from "../text.ts";
import { cautionsOn } from "./field.ts";

const LOOKS = {
  left_out_misfit_s: { r: 2, fill: PALETTE[0] },
  misfit_s: { r: 2, fill: "#777" },
  chosen: { r: 4.2, stroke: PALETTE[1], strokeWidth: LINE.bold },
};
/** What a label covers, as shares of the axes. */
const LABEL_ROOM = { across: 0.08, up: 0.06 };
const DASH = [3, 2];

type Misfit = "misfit_s" | "left_out_misfit_s";

/** For added marks, x is the roughness in the first and the smoothing in the second. y is in seconds. */
export function tradeoffPanels(image: MantleImage): Panel[] {
  const { trials, summary: { settings, termsLeftOutS } } = image;
  const chosen = trials.filter(({ smoothing }) => smoothing === settings.smoothing);
  // A logarithmic axis has no place for a smoothing of 0.
  const smoothed = trials.filter(({ smoothing }) => smoothing > 0);
  const curve = (x: "roughness" | "smoothing", y: Misfit): Plot.Markish => {
    const shown = x === "smoothing" ? smoothed : trials;
    return [
      Plot.line(shown, { x, y, stroke: LOOKS[y].fill, strokeWidth: LINE.bold }),
      Plot.dot(shown, { x, y, ...LOOKS[y] }),
      Plot.dot(chosen.filter((trial) => shown.includes(trial)), { x, y, ...LOOKS.chosen }),
    ];
  };
  const mostS = Math.max(
    termsLeftOutS,
    ...trials.flatMap((t) => [t.misfit_s, t.left_out_misfit_s]),
  );
  const roughest = Math.max(...trials.map(({ roughness }) => roughness));
  const isApart = (a: Trial, b: Trial): boolean =>
    Math.abs(a.roughness - b.roughness) > LABEL_ROOM.across * roughest ||
    Math.abs(a.misfit_s - b.misfit_s) > LABEL_ROOM.up * mostS;
  const labelled = trials.reduce(
    (kept, trial) => kept.every((other) => isApart(trial, other)) ? [...kept, trial] : kept,
    chosen,
  );
  const panel = (
    x: Plot.ScaleOptions,
    entries: LegendEntry[],
    marks: Plot.Markish[],
    heading?: string,
  ): Panel =>
    new Panel(({ width }) => {
      const { marks: key, marginTop } = legend(entries, width - MARGINS.marginLeft, heading);
      return {
        marginTop,
        x: { inset: 10, ...x },
        y: { type: "linear", domain: [0, 1.12 * mostS] },
        marks: [marks, frame(), yAxis("Misfit (s)"), key],
      };
    }, (width) => Math.min(0.75 * width, 200));
  return [
    panel({ type: "linear", zero: true, insetRight: 24 }, [
      { label: "All sources, with their smoothing", ...LOOKS.misfit_s },
      { label: "This image", r: 3, stroke: LOOKS.chosen.stroke, width: LINE.bold },
    ], [
      curve("roughness", "misfit_s"),
      Plot.text(labelled, {
        x: "roughness",
        y: "misfit_s",
        text: ({ smoothing }) => String(smoothing),
        fontSize: FONT.small,
        textAnchor: "start",
        dx: 4,
        dy: -5,
      }),
      xAxis("Roughness (%)"),
    ]),
    panel({ type: "log" }, [
      { label: "All sources", ...LOOKS.misfit_s },
      { label: "Left out", ...LOOKS.left_out_misfit_s },
      { label: "Left out, station terms alone", stroke: PALETTE[0], width: LINE.bold, dash: DASH },
    ], [
      Plot.ruleY([termsLeftOutS], {
        stroke: PALETTE[0],
        strokeWidth: LINE.bold,
        strokeDasharray: DASH.join(" "),
      }),
      curve("smoothing", "misfit_s"),
      curve("smoothing", "left_out_misfit_s"),
      xAxis("Smoothing", { ticks: smoothed.map(({ smoothing }) => smoothing), text: tickText }),
    ], cautionsOn(image)[0]),
  ];
}
