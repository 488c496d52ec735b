import * as Plot from "../observable-plot.ts";
import { AimbatError } from "../../errors.ts";
import { labelsOf } from "../../gather/trace.ts";
import type { View } from "../../measurement/view.ts";
import { DESELECTED, dotLegend, selectedDot } from "../legend.ts";
import { STYLE } from "../drawing.ts";
import { frame, LINE, MARGINS, Panel, tickText, xAxis, yAxis } from "../panel.ts";
import { FONT, greatestWidth, shorten } from "../text.ts";
import { drawnIndices, type TraceOptions } from "./trace-content.ts";

const FACTORS = ["ccc", "snr", "coh"] as const;
const [FRAME_HEIGHT, LONGEST_NAME] = [72, 50];

/**
 * CCC, SNR and COH of each trace in the order of `sort`, by name where the names fit. For added
 * marks, x is the trace's number from 1.
 */
export function qualityPanels(view: View, options: TraceOptions = {}): Panel[] {
  const style = { ...STYLE, ...options.style };
  const indices = drawnIndices(view, options);
  if (!indices.some((i) => view.quality(i))) {
    throw new AimbatError(
      "cannot draw the quality: no trace has CCC, SNR and COH.\nAlign the traces first.",
    );
  }
  const labels = labelsOf(view.traces);
  const names = indices.map((i) => shorten(labels[i], LONGEST_NAME));
  const innerOf = (width: number): number => width - MARGINS.marginLeft - MARGINS.marginRight;
  const named = (width: number): boolean => innerOf(width) / names.length >= FONT.small;
  const bottomAt = (width: number): number =>
    named(width) ? greatestWidth(names) + 8 : MARGINS.marginBottom;

  return FACTORS.map((factor) => {
    const dots = indices.map((i, n) => (
      { x: n + 1, y: view.quality(i)?.[factor] ?? NaN, selected: view.reason(i) === null }
    )).filter(({ y }) => Number.isFinite(y) && (factor !== "snr" || y > 0));
    const values = dots.map(({ y }) => y);
    const groups = [true, false].map((selected) => dots.filter((dot) => dot.selected === selected));
    const looks = [selectedDot(style), DESELECTED];
    const { ticks, ...y } = factor === "snr" ? ratioScale(values) : unitScale(values);
    const legendAt = (width: number) =>
      dotLegend([
        { label: "Selected", count: groups[0].length, looks: looks[0] },
        { label: "Deselected", count: groups[1].length, looks: looks[1] },
        { label: "No value", count: indices.length - dots.length },
      ], innerOf(width));

    return new Panel(({ width }) => {
      const key = legendAt(width);
      const byName = { ticks: names.map((_, n) => n + 1), tickFormat: (x: number) => names[x - 1] };
      return {
        marginTop: key.marginTop,
        marginBottom: bottomAt(width),
        x: { type: "linear", domain: [0.5, names.length + 0.5], inset: 3 },
        y: { ...y, inset: 4 },
        marks: [
          Plot.ruleY(ticks, { stroke: "#ddd", strokeWidth: LINE.thin }),
          groups.map((group, n) => Plot.dot(group, { x: "x", y: "y", ...looks[n] })),
          frame(),
          named(width) ? xAxis(null, { ...byName, tickRotate: -90 }) : xAxis("Trace number"),
          yAxis(factor.toUpperCase(), { ticks, text: tickText, labelOffset: 27 }),
          key.marks,
        ],
      };
    }, (width) => legendAt(width).marginTop + FRAME_HEIGHT + bottomAt(width));
  });
}

type Scale = { type: "linear" | "log"; domain: number[]; ticks: number[] };

/** From a round number under the least value, up to 1. */
function unitScale(values: number[]): Scale {
  const spread = 1 - Math.min(0.9, ...values);
  const step = [0.02, 0.05, 0.1, 0.2].find((step) => spread <= 5 * step) ?? 0.5;
  const ticks = Array.from({ length: Math.ceil(spread / step) + 1 }, (_, n) => 1 - n * step);
  return { type: "linear", domain: [ticks.at(-1)!, 1], ticks };
}

/** Logarithmic, between the steps of 1, 3, 10, 30 that hold the values and 1 to 10. */
function ratioScale(values: number[]): Scale {
  const [least, most] = [Math.min(1, ...values), Math.max(10, ...values)];
  const [low, high] = [Math.floor(Math.log10(least)), Math.ceil(Math.log10(most))];
  const steps = Array.from({ length: high - low + 1 }, (_, n) => 10 ** (low + n))
    .flatMap((decade) => [decade, 3 * decade])
    .filter((_, n, all) => !(all[n + 1] <= least || all[n - 1] >= most));
  const ticks = steps.filter((_, n) => n % Math.ceil(steps.length / 7) === 0);
  return { type: "log", domain: [steps[0], steps.at(-1)!], ticks };
}
