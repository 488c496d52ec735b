/** The stack above the traces, and what the pointer does on them. */
import { inspect, moveWindowEdge, pickOnset, toggle, zoom } from "../commands.ts";
import { element } from "../dom.ts";
import type { Part } from "../part.ts";
import { stackMarks } from "../stack-marks.ts";
import { STACK, type Store } from "../store.ts";
import { linear } from "./canvas.ts";
import { legend, timeAxis } from "./labels.ts";
import { layoutOf, traceAt } from "./layout.ts";
import { stackPanel } from "./stack-panel.ts";
import { tracePanel } from "./trace-panel.ts";

/** The place that a key acts on: under the pointer, or where the arrow keys have moved it. */
export interface Cursor {
  time?: number;
  /** The trace, or STACK, under the pointer. */
  target?: number;
  moveTo(time: number | undefined): void;
}

/** Pixels within which a press takes hold of a line, and beyond which it is a drag. */
const GRIP = 5;

export function plots(store: Store, focus: () => void): Part & { cursor: Cursor } {
  const layout = layoutOf(store);
  const stack = store.mode === "align" ? stackPanel(store) : undefined;
  const traces = tracePanel(store, layout);
  const parts = [...stack ? [stack] : [], legend(store), traces, timeAxis(store)];
  const readout = element("span");
  const [rule, span] = [
    element("div", { class: "aimbat-rule", hidden: true }, readout),
    element("div", { hidden: true }),
  ];
  Object.assign(span.style, { background: store.style.span, opacity: store.style.spanOpacity });
  const overlay = element("div", { class: "aimbat-overlay" }, span, rule);
  const node = element(
    "div",
    { class: "aimbat-plots" },
    ...parts.map((part) => part.node),
    overlay,
  );

  const percent = (time: number): number => linear(store.screen.range, [0, 100])(time);
  const cursor: Cursor = {
    moveTo(time) {
      cursor.time = time;
      rule.hidden = time === undefined || !(percent(time) >= 0 && percent(time) <= 100);
      if (time === undefined) return;
      rule.style.left = `${percent(time)}%`;
      readout.textContent = time.toFixed(3).replace("-", "−");
    },
  };

  function locate(event: PointerEvent): { time: number; target?: number } {
    const box = traces.canvas.getBoundingClientRect();
    const time = linear([box.left, box.right], store.screen.range)(
      Math.max(box.left, Math.min(box.right, event.clientX)),
    );
    if (stack && event.clientY <= stack.node.getBoundingClientRect().bottom) {
      return { time, target: STACK };
    }
    const inside = event.clientY >= box.top && event.clientY <= box.bottom;
    return { time, target: inside ? traceAt(layout(), time, event.clientY - box.top) : undefined };
  }

  /** What letting go does, if the pointer is on the onset or an edge of the window. */
  function handleAt(
    { time, target }: ReturnType<typeof locate>,
  ): ((time: number) => void) | undefined {
    if (target !== STACK || !store.editable) return undefined;
    const { picks: { t2 }, window } = stackMarks(store);
    const near = (mark = NaN): boolean =>
      Math.abs(percent(mark) - percent(time)) / 100 * traces.canvas.clientWidth <= GRIP;
    if (near(t2)) return (to) => pickOnset(store, to);
    const edge = ([0, 1] as const).find((edge) => near(window[edge]));
    return edge === undefined ? undefined : (to) => moveWindowEdge(store, edge, to);
  }

  let press:
    | { x: number; time: number; target?: number; handle?: (time: number) => void }
    | undefined;
  const dragged = (event: PointerEvent): boolean =>
    !!press && Math.abs(event.clientX - press.x) > (press.handle ? 1 : GRIP);

  node.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    const place = locate(event);
    press = { x: event.clientX, ...place, handle: handleAt(place) };
    node.setPointerCapture(event.pointerId);
  });
  node.addEventListener("pointermove", (event) => {
    const place = locate(event);
    focus();
    cursor.target = place.target;
    cursor.moveTo(place.time);
    node.style.cursor = (press ? press.handle : handleAt(place)) ? "ew-resize" : "";
    span.hidden = !press || !!press.handle || !dragged(event);
    if (!press) return;
    const [left, right] = [press.time, place.time].map(percent).sort((a, b) => a - b);
    Object.assign(span.style, { left: `${left}%`, width: `${right - left}%` });
  });
  node.addEventListener("pointerup", (event) => {
    if (!press) return;
    const [{ time: from, target, handle }, { time }, moved] = [
      press,
      locate(event),
      dragged(event),
    ];
    press = undefined;
    span.hidden = true;
    if (moved && handle) handle(time);
    else if (moved) zoom(store, [Math.min(from, time), Math.max(from, time)]);
    else if (target === undefined) return;
    else if (target === STACK) store.choose(STACK);
    else if (event.altKey || store.screen.baseline === "zero") inspect(store, target);
    else toggle(store, target, event.shiftKey ? store.screen.chosen : null);
    cursor.moveTo(locate(event).time);
  });
  node.addEventListener("pointercancel", () => {
    press = undefined;
    span.hidden = true;
  });
  node.addEventListener("pointerleave", () => {
    cursor.target = undefined;
    cursor.moveTo(undefined);
  });

  return {
    node,
    cursor,
    update() {
      for (const part of parts) part.update();
      cursor.moveTo(cursor.time);
    },
  };
}
