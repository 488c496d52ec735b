/** The stack above the traces, with the cursor over both. */
import type { TimeWindow } from "../../src/align/window.ts";
import { element } from "../dom.ts";
import { memo, type Part } from "../part.ts";
import { STACK, type Store } from "../store.ts";
import { linear } from "./canvas.ts";
import { type Cursor, cursorOn, type Locate } from "./cursor.ts";
import { listenForGestures } from "./gestures.ts";
import { legend } from "./labels.ts";
import { layoutOf, traceAt } from "./layout.ts";
import { stackPanel } from "./stack-panel.ts";
import { timeAxis } from "./time-axis.ts";
import { tracePanel } from "./trace-panel.ts";
import { undrawnNote } from "./undrawn.ts";

export interface Plots extends Part {
  cursor: Cursor;
  /** Scrolls to a trace of this page, or to the stack. */
  reveal(target: number): void;
}

export function plots(store: Store, signal: AbortSignal): Plots {
  const layout = layoutOf(store);
  const stack = store.mode === "align" ? stackPanel(store) : undefined;
  const traces = tracePanel(store, layout);
  const axes = [timeAxis(store, stack ? "below" : "above"), timeAxis(store, "below", true)];
  const head = stack ? [stack, axes[0], legend(store)] : [legend(store), axes[0]];
  const parts = [undrawnNote(store, layout), ...head, traces, axes[1]];
  const [rule, span] = [
    element("div", { class: "aimbat-rule", hidden: true }),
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

  const locate: Locate = ({ clientX, clientY }) => {
    const box = traces.canvas.getBoundingClientRect();
    const x = Math.max(box.left, Math.min(box.right, clientX));
    const time = linear([box.left, box.right], store.screen.range)(x);
    const target = stack && clientY <= stack.node.getBoundingClientRect().bottom
      ? STACK
      : clientY >= box.top && clientY <= box.bottom
      ? traceAt(layout(), time, clientY - box.top)
      : undefined;
    return { time, target, beside: x !== clientX };
  };

  function showCursor(): void {
    const { time } = cursor;
    rule.hidden = time === undefined;
    for (const axis of axes) axis.point(time);
    traces.point(cursor.target);
    if (time !== undefined) rule.style.left = `${percent(time)}%`;
  }
  const cursor = cursorOn(node, store, locate, showCursor, signal);

  function shade(range?: TimeWindow): void {
    span.hidden = !range;
    const [left, right] = range?.map(percent) ?? [0, 0];
    Object.assign(span.style, { left: `${left}%`, width: `${right - left}%` });
  }
  listenForGestures(store, { node, cursor, locate, shade, width: () => traces.canvas.clientWidth });

  const heightOf = (target: number | null): number | undefined =>
    layout().rows.find(({ index }) => index === target)?.y;
  function reveal(target: number): void {
    if (target === STACK) return stack?.node.scrollIntoView({ block: "nearest" });
    // A crowded plot has no element for each row.
    const mark = element("div", { class: "aimbat-reveal", style: `top:${heightOf(target)}px` });
    traces.node.append(mark);
    mark.scrollIntoView({ block: "nearest" });
    mark.remove();
  }
  const followChosen = memo(() => [heightOf(store.screen.chosen)], () => {
    const { chosen } = store.screen;
    if (cursor.steered && heightOf(chosen) !== undefined) reveal(chosen!);
  });

  return {
    node,
    cursor,
    reveal,
    update() {
      for (const part of parts) part.update();
      followChosen();
      showCursor();
    },
  };
}
