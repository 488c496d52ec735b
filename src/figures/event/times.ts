/** Measured arrival times against predicted ones. */
import * as Plot from "../observable-plot.ts";
import { AimbatError } from "../../errors.ts";
import type { View } from "../../measurement/view.ts";
import { largestSize, mean, rms } from "../../signal/vectors.ts";
import { counted } from "../../counted.ts";
import { roundLimit } from "../color-bar.ts";
import { STYLE } from "../drawing.ts";
import { DASHED, DOT, xAxis, yAxis } from "../marks.ts";
import type { Panel } from "../panel.ts";
import type { TraceOptions } from "./trace-content.ts";

/** In seconds. Each has a mean of zero over the selected traces. */
interface RelativeTime {
  index: number;
  predicted: number;
  measured: number;
  residual: number;
}

/** Of the selected traces that have both T0 and T3. */
export function relativeTimes(view: View): RelativeTime[] {
  // Without MCCC, the T3 header may hold the predicted time of another phase.
  if (!view.results.mccc) return [];
  const times = view.selected.map((index) => {
    const [t0, t3] = (["t0", "t3"] as const)
      .map((pick) => (view.pick(index, pick) ?? NaN) + view.traces[index].clock);
    return { index, t0, t3 };
  }).filter(({ t0, t3 }) => Number.isFinite(t3 - t0));
  const [meanT0, meanT3] = [mean(times.map(({ t0 }) => t0)), mean(times.map(({ t3 }) => t3))];
  return times.map(({ index, t0, t3 }) => {
    const [predicted, measured] = [t0 - meanT0, t3 - meanT3];
    return { index, predicted, measured, residual: measured - predicted };
  });
}

export function residualLimit(times: readonly RelativeTime[]): number {
  return roundLimit(largestSize(times.map(({ residual }) => residual)));
}

/** T3 against T0, and their difference. For added marks, x and y are seconds from the mean. */
export function timesPanels(view: View, options: TraceOptions = {}): Panel[] {
  const wanted = options.indices ?? view.selected;
  const times = relativeTimes(view).filter(({ index }) => wanted.includes(index));
  if (times.length === 0) {
    const used = view.selected.filter((i) => wanted.includes(i));
    const lacksT0 = used.length > 0 && used.every((i) => view.pick(i, "t0") === undefined);
    throw new AimbatError(
      `cannot draw the times: no selected trace has ${lacksT0 ? "T0" : "T3"}.\n` +
        (lacksT0 ? "Name the header of the predicted time as the pick." : "Run MCCC first."),
    );
  }
  const all = times.flatMap(({ predicted, measured }) => [predicted, measured]);
  const [least, most] = [Math.min(...all), Math.max(...all)];
  const spare = 0.05 * (most - least) || 1;
  const domain = [least - spare, most + spare];
  const limit = residualLimit(times);
  const size = rms(times.map(({ residual }) => residual));
  const dot = { ...DOT, fill: options.style?.selected ?? STYLE.selected, stroke: "#fff" };

  const panel = (y: keyof RelativeTime, label: string, span: number[], remark: string): Panel => ({
    legend: [{ label: remark }],
    frameHeight: (width) => Math.min(0.85 * width, 170),
    plot: () => ({
      x: { domain },
      y: { domain: span },
      marks: [
        Plot.line(domain.map((time) => [time, y === "measured" ? time : 0]), DASHED),
        Plot.dot(times, { x: "predicted", y, ...dot }),
        xAxis("Relative predicted time, T0 (s)", { tickSpacing: 35 }),
        yAxis(label, { tickSpacing: 24 }),
      ],
    }),
  });
  const scatter = `RMS ${size.toFixed(size < 0.1 ? 3 : 2)} s`;
  const count = counted(times.length, "selected trace");
  return [
    panel("measured", "Relative measured time, T3 (s)", domain, `${count}; dashed line 1:1`),
    panel("residual", "Relative residual, T3 − T0 (s)", [-1.08 * limit, 1.08 * limit], scatter),
  ];
}
