/** A station's trace in one event, over that event's stack. */
import type { TimeWindow } from "../../src/align/window.ts";
import type { StationEvent, StationTrace } from "../../src/study/station-history.ts";
import { line, linear, type Surface, ticks, useCanvas } from "../plots/canvas.ts";
import { FAINT, ink, MUTED } from "../theme.ts";
import { type Html, html } from "../ui.ts";

export const ROW_HEIGHT = 36;
export const COLORS = { stack: "#8c8c8c", kept: "#0072b2", reversed: "#d55e00", aside: "#882255" };

export const timeTicks = (range: TimeWindow): number[] => ticks(range, 9);

interface TraceProps {
  event: StationEvent;
  /** Absent until it is loaded. */
  loaded?: StationTrace;
  range: TimeWindow;
  /** Of the view, in pixels. */
  width: number;
  dark: boolean;
}

export function TraceCanvas({ event, loaded, range, width, dark }: TraceProps): Html {
  const draw = (surface: Surface): void => loaded && drawTrace(surface, event, loaded, range);
  const canvas = useCanvas({ dark, width }, ROW_HEIGHT, [event, loaded, ...range], draw);
  return html`<canvas ref=${canvas} height="1" role="img" aria-label=${`Trace in ${event.name}`} />`;
}

function drawTrace(
  surface: Surface,
  { kept, polarity }: StationEvent,
  { span, trace, stack, pick }: StationTrace,
  range: TimeWindow,
): void {
  const { context, width, dark } = surface;
  const xOf = linear(range, [0, width]);
  for (const time of timeTicks(range)) {
    line(surface, [xOf(time), 0, xOf(time), ROW_HEIGHT], time === 0 ? ink(MUTED, dark) : FAINT);
  }
  const wiggle = (values: (number | null)[], color: string, lineWidth: number): void => {
    const timeOf = linear([0, values.length - 1], span);
    const seen = values.filter((_, i) => timeOf(i) >= range[0] && timeOf(i) <= range[1]);
    const peak = Math.max(...seen.map((value) => Math.abs(value ?? 0))) || 1;
    const yOf = linear([-peak, peak], [ROW_HEIGHT - 2, 2]);
    context.beginPath();
    values.forEach((value, i) => value !== null && context.lineTo(xOf(timeOf(i)), yOf(value)));
    Object.assign(context, { strokeStyle: color, lineWidth });
    context.stroke();
  };
  const color = ink(!kept ? COLORS.aside : polarity < 0 ? COLORS.reversed : COLORS.kept, dark);
  wiggle(stack, COLORS.stack + (dark ? "a0" : "80"), 3);
  wiggle(trace, color, 1.25);
  if (kept && pick !== null) line(surface, [xOf(pick), 5, xOf(pick), ROW_HEIGHT - 5], color, 2);
}
