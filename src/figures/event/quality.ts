import * as Plot from "../observable-plot.ts";
import { AimbatError } from "../../errors.ts";
import { labelsOf } from "../../gather/trace.ts";
import type { View } from "../../measurement/view.ts";
import { STYLE } from "../drawing.ts";
import { CROSS, DOT, LINE, xAxis, yAxis } from "../marks.ts";
import { MARGINS, type Panel } from "../panel.ts";
import { FONT, greatestWidth, shorten } from "../text.ts";
import { drawnIndices, type TraceOptions } from "./trace-content.ts";

const FACTORS = ["ccc", "snr", "coh"] as const;
const TICKS = 4;
/** Each axis holds at least its `span`, so that traces which are all good look alike. */
const SCALES = {
  ccc: { type: "linear", span: [0.9, 1], nice: TICKS },
  snr: { type: "log", span: [1, 10], nice: false },
  coh: { type: "linear", span: [0.9, 1], nice: TICKS },
} as const;
/** In points. */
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
  const isNamed = (width: number): boolean =>
    (width - MARGINS.left - MARGINS.right) / names.length >= FONT.small;
  const byName = { ticks: names.map((_, n) => n + 1), tickFormat: (x: number) => names[x - 1] };
  const looks = [{ ...DOT, fill: style.selected, stroke: "#fff" }, CROSS];

  return FACTORS.map((factor): Panel => {
    const dots = indices.map((i, n) => (
      { x: n + 1, y: view.quality(i)?.[factor] ?? NaN, selected: view.reason(i) === null }
    )).filter(({ y }) => Number.isFinite(y) && (factor !== "snr" || y > 0));
    const groups = [true, false].map((selected) => dots.filter((dot) => dot.selected === selected));
    const { span, ...scale } = SCALES[factor];
    const values = [...span, ...dots.map(({ y }) => y)];
    return {
      legend: [
        { label: "Selected", count: groups[0].length, dot: looks[0] },
        { label: "Deselected", count: groups[1].length, dot: looks[1] },
        { label: "No value", count: indices.length - dots.length },
      ],
      margins: (width) => isNamed(width) ? { bottom: greatestWidth(names) + 8 } : {},
      frameHeight: () => FRAME_HEIGHT,
      plot: (_, width) => ({
        x: { domain: [0.5, names.length + 0.5], inset: 3 },
        y: { ...scale, domain: [Math.min(...values), Math.max(...values)], inset: 4 },
        marks: [
          Plot.gridY({ ticks: TICKS, stroke: "#ddd", strokeOpacity: 1, strokeWidth: LINE.thin }),
          groups.map((group, n) => Plot.dot(group, { x: "x", y: "y", ...looks[n] })),
          isNamed(width) ? xAxis(null, { ...byName, tickRotate: -90 }) : xAxis("Trace number"),
          yAxis(factor.toUpperCase(), { ticks: TICKS, labelOffset: 27 }),
        ],
      }),
    };
  });
}
