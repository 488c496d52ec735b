/** What the figure of attenuation shows of each trace, whatever its size. */
import type { TimeWindow } from "../../align/window.ts";
import { AimbatError } from "../../errors.ts";
import { labelsOf } from "../../gather/trace.ts";
import type { Attenuation } from "../../measurement/steps/attenuation.ts";
import { type Reason, reasonHeading } from "../../measurement/steps/reasons.ts";
import type { View } from "../../measurement/view.ts";
import { byFrontEnd, message, option } from "../../remedies.ts";
import { type Curve, makeWiggles, withLevel } from "../drawing.ts";
import { summarizeReasons, tstarText } from "./attenuation-values.ts";
import { drawnIndices, keptOf, type TraceOptions } from "./trace-content.ts";

/** The curves' times count from T3. */
interface FitRow {
  label: string;
  /** Its t*, or the letter of its footnote. */
  value: string;
  /** A deselected trace may have no place in time. */
  seen?: Curve;
  /** A trace without t* has none. */
  model?: Curve;
}

export interface FitRows {
  rows: FitRow[];
  range: TimeWindow;
  window: TimeWindow;
  /** Why some traces have no t*. */
  footnotes: string[];
}

/** Of the window's length, on either side: what a fit's overlay holds. */
const MARGIN = 0.4;

/** `what` names the figure, for the error. */
export function requireAttenuation({ attenuation }: View, what: string): Attenuation {
  if (attenuation) return attenuation;
  const remedy = byFrontEnd({
    command: message`Give ${option("attenuation")} to measure and draw its event.aimbat, or call`,
    library: "Call",
  });
  throw new AimbatError(
    message`cannot draw ${what}: t* and amplitude were not measured.\n${remedy} event.attenuation() first.`,
  );
}

/** The kept traces from the least t* to the most, and then those without one. */
export function sortByTstar(view: View, { traces }: Attenuation): number[] {
  const tstar = (i: number): number => traces.get(i)?.tstar?.value ?? Number.MAX_VALUE;
  return view.selected.sort((i, j) => tstar(i) - tstar(j));
}

export function fitRows(view: View, options: TraceOptions): FitRows {
  const attenuation = requireAttenuation(view, "the fits");
  const { window } = attenuation;
  const pad = MARGIN * (window[1] - window[0]);
  const range = options.range ?? [window[0] - pad, window[1] + pad];
  const indices = options.indices ??
    (options.sort === undefined
      ? sortByTstar(view, attenuation)
      : keptOf(view, drawnIndices(view, options)));
  // Room is short, so a label need not tell a trace from one that is neither kept nor drawn.
  const traces = [...new Set([...indices, ...view.selected])].map((i) => view.traces[i]);
  const names = options.labels === "file" ? traces.map(({ file }) => file) : labelsOf(traces);
  const labelOf = (i: number): string => names[traces.indexOf(view.traces[i])];

  const reasonOf = (i: number): Reason => view.reason(i) ?? attenuation.traces.get(i)!.reason!;
  const reasons = indices.filter((i) => !attenuation.traces.get(i)?.tstar).map(reasonOf);
  const headings = [...new Set(reasons.map(reasonHeading))];
  const letter = (n: number): string => `(${String.fromCharCode(97 + n)})`;
  const overlays = attenuation.overlays();
  const rows = indices.map((i): FitRow => {
    const tstar = attenuation.traces.get(i)?.tstar;
    if (!tstar) {
      const value = `none ${letter(headings.indexOf(reasonHeading(reasonOf(i))))}`;
      return { label: labelOf(i), value, seen: makeWiggles(view, [i], "t3", range, {})[0] };
    }
    const overlay = overlays.get(i)!;
    const { mean, peak } = withLevel(overlay.seen, range);
    const [seen, model] = [overlay.seen, overlay.model].map((wave) => ({
      ...wave,
      mean,
      gain: 1 / (peak || 1),
    }));
    return { label: labelOf(i), value: tstarText(tstar), seen, model };
  });
  const footnotes = summarizeReasons(reasons).map((words, n) => `${letter(n)} ${words}`);
  return { rows, range, window, footnotes };
}
