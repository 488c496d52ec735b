import { timeLabel } from "../../src/figures/drawing.ts";
import type { Store } from "../store.ts";
import { type Html, html, useLayoutEffect, useRef, useSignal } from "../ui.ts";
import { linear, numeral, ticks } from "./canvas.ts";
import type { Cursor } from "./cursor.ts";

/** Pixels between two numbers of the axis, and between two of its small ticks. */
export const NUMBER_PITCH = 70;
const TICK_PITCH = 12;

export const percentOfAxis = ({ screen }: Store, time: number): number =>
  linear(screen.range, [0, 100])(time);

interface AxisProps {
  store: Store;
  cursor: Cursor;
  side: "above" | "below";
  /** Without it, the legend beside the axis names the zero. */
  titled: boolean;
}

export function TimeAxis({ store, cursor, side, titled }: AxisProps): Html {
  const { range, reference, width } = store.screen;
  const [marks, pixels] = [useRef<HTMLElement>(null), useSignal(0)];
  useLayoutEffect(() => void (pixels.value = marks.current!.clientWidth), [width]);
  const numbered = pixels.value > 0 ? ticks(range, pixels.value / NUMBER_PITCH) : [];
  const at = (time: number): string => `left:${percentOfAxis(store, time)}%`;
  const time = cursor.shownTime.value;
  return html`
    <div class="aimbat-axis" data-side=${side}>
      <div ref=${marks}>
        ${between(numbered, range, pixels.value).map((time) => html`<i style=${at(time)} />`)}
        ${numbered.map((time) => html`<span style=${at(time)}>${numeral(time)}</span>`)}
        ${time !== undefined &&
          html`<b class="aimbat-time" style=${at(time)}>${numeral(time, 3)} s</b>`}
      </div>
      ${titled && html`<p>${timeLabel(reference, store.view)}</p>`}
    </div>
  `;
}

/** Ticks that cut the step between two numbers into round parts, as many as have room. */
function between(
  [first, second]: readonly number[],
  [start, end]: readonly number[],
  width: number,
): number[] {
  if (second === undefined) return [];
  const whole = +(second - first).toPrecision(1);
  const parts = whole.toExponential().startsWith("2") ? [4, 2] : [10, 5];
  const step = whole /
    (parts.find((n) => whole / n / (end - start) * width >= TICK_PITCH) ?? parts[1]);
  const from = Math.ceil(start / step);
  return Array.from({ length: Math.floor(end / step) - from + 1 }, (_, i) => (from + i) * step);
}
