import { timeLabel } from "../../src/figures/drawing.ts";
import { element } from "../dom.ts";
import { memo, type Part } from "../part.ts";
import type { Store } from "../store.ts";
import { linear, numeral, ticks } from "./canvas.ts";

/** Pixels between two numbers of the axis, and between two of its small ticks. */
export const NUMBER_PITCH = 70;
const TICK_PITCH = 12;

export interface TimeAxis extends Part {
  /** Shows the time of the cursor on the axis, or none. */
  point(time: number | undefined): void;
}

/** An axis that lies `side` a plot. Without `titled`, the legend beside it names the zero. */
export function timeAxis(store: Store, side: "above" | "below", titled = false): TimeAxis {
  const [marks, title] = [element("div"), element("p")];
  const readout = element("b", { class: "aimbat-time", hidden: true });
  const percent = (time: number): number => linear(store.screen.range, [0, 100])(time);
  const update = memo(
    () => [store.screen.range, store.screen.reference, store.screen.width],
    () => {
      const { range, reference } = store.screen;
      const numbered = ticks(range, marks.clientWidth / NUMBER_PITCH);
      const small = between(numbered, range, marks.clientWidth);
      const at = (time: number): { style: string } => ({ style: `left:${percent(time)}%` });
      marks.replaceChildren(
        ...small.map((time) => element("i", at(time))),
        ...numbered.map((time) => element("span", at(time), numeral(time))),
        readout,
      );
      title.textContent = timeLabel(reference, store.view);
    },
  );
  return {
    node: element("div", { class: "aimbat-axis", "data-side": side }, marks, titled && title),
    update,
    point(time) {
      readout.hidden = time === undefined;
      if (time === undefined) return;
      readout.style.left = `${percent(time)}%`;
      readout.textContent = `${time.toFixed(3).replace("-", "−")} s`;
    },
  };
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
