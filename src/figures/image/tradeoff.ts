/** What each smoothing costs in misfit, and how well it predicts the sources that were left out. */
import * as Plot from "../observable-plot.ts";
import type { MantleImage, Trial } from "../../image/image.ts";
import { PALETTE } from "../drawing.ts";
import { DASHED, LINE, tickText, xAxis, yAxis } from "../marks.ts";
import type { Panel } from "../panel.ts";
import { FONT } from "../text.ts";
import { cautionOn } from "./field.ts";

const LOOKS = {
  left_out_misfit_s: { r: 2, fill: PALETTE[0] },
  misfit_s: { r: 2, fill: "#777" },
  chosen: { r: 4.2, stroke: PALETTE[1], strokeWidth: LINE.bold },
};
/** What a label covers, as shares of the axes. */
const LABEL_ROOM = { across: 0.08, up: 0.06 };
const TERMS = { ...DASHED, stroke: PALETTE[0], strokeWidth: LINE.bold };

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
  const panel = (x: Plot.ScaleOptions, legend: Panel["legend"], marks: Plot.Markish[]): Panel => ({
    legend,
    frameHeight: (width) => Math.min(0.7 * width, 156),
    plot: () => ({
      x: { inset: 10, ...x },
      y: { domain: [0, 1.12 * mostS] },
      marks: [marks, yAxis("Misfit (s)")],
    }),
  });
  const beside = { fontSize: FONT.small, textAnchor: "start", dx: 4, dy: -5 } as const;
  return [
    panel({ zero: true, insetRight: 24 }, [
      { label: "All sources, with their smoothing", dot: LOOKS.misfit_s },
      { label: "This image", dot: { ...LOOKS.chosen, r: 3 } },
    ], [
      curve("roughness", "misfit_s"),
      Plot.text(labelled, { x: "roughness", y: "misfit_s", text: "smoothing", ...beside }),
      xAxis("Roughness (%)"),
    ]),
    panel({ type: "log" }, [
      { label: "All sources", dot: LOOKS.misfit_s },
      { label: "Left out", dot: LOOKS.left_out_misfit_s },
      { label: "Left out, station terms alone", looks: TERMS },
      cautionOn(image),
    ], [
      Plot.ruleY([termsLeftOutS], TERMS),
      curve("smoothing", "misfit_s"),
      curve("smoothing", "left_out_misfit_s"),
      xAxis("Smoothing", { ticks: smoothed.map(({ smoothing }) => smoothing), text: tickText }),
    ]),
  ];
}
