/** What each smoothing costs in misfit, and how well it predicts the sources that were left out. */
import * as Plot from "../observable-plot.ts";
import type { MantleImage } from "../../image/image.ts";
import { PALETTE } from "../drawing.ts";
import { type DotEntry, dotLegend } from "../legend.ts";
import { frame, LINE, MARGINS, note, Panel, xAxis, yAxis } from "../panel.ts";
import { FONT } from "../text.ts";
import { cautionsOn } from "./field.ts";

const LOOKS = {
  left_out_misfit_s: { r: 2, fill: PALETTE[0] },
  misfit_s: { r: 2, fill: "#777" },
  chosen: { r: 4.2, stroke: PALETTE[1], strokeWidth: LINE.bold },
};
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
  const panel = (x: Plot.ScaleOptions, entries: DotEntry[], marks: Plot.Markish[]): Panel =>
    new Panel(({ width }) => {
      const { marks: legend, marginTop } = dotLegend(entries, width - MARGINS.marginLeft);
      return {
        marginTop,
        x: { ...x, inset: 10 },
        y: { type: "linear", domain: [0, 1.12 * mostS] },
        marks: [marks, frame(), yAxis("Misfit (s)"), legend],
      };
    }, (width) => Math.min(0.75 * width, 200));
  return [
    panel({ type: "linear", zero: true }, [
      { label: "All sources, by smoothing", looks: LOOKS.misfit_s },
      { label: "This image", looks: { ...LOOKS.chosen, r: 3 } },
    ], [
      curve("roughness", "misfit_s"),
      Plot.text(trials, {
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
      { label: "Sources left out", looks: LOOKS.left_out_misfit_s },
      { label: "All sources", looks: LOOKS.misfit_s },
      ...cautionsOn(image).map((label) => ({ label })),
    ], [
      Plot.ruleY([termsLeftOutS], { strokeWidth: LINE.plain, strokeDasharray: "3 2" }),
      note("Left out, with station terms alone", {
        frameAnchor: "right",
        y: termsLeftOutS,
        lineAnchor: "bottom",
        dx: -4,
        dy: -3,
      }),
      curve("smoothing", "misfit_s"),
      curve("smoothing", "left_out_misfit_s"),
      xAxis("Smoothing", { ticks: smoothed.map(({ smoothing }) => smoothing) }),
    ]),
  ];
}
