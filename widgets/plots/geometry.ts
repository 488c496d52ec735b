/** Where things are on the plots, for the keys and the pointer. */
import type { TimeWindow } from "../../src/align/window.ts";
import { STACK, type Store } from "../store.ts";
import { type Signal, signal } from "../ui.ts";
import { linear } from "./canvas.ts";
import { type Cursor, cursorOn, type Locate } from "./cursor.ts";
import { type Layout, layoutOf, traceAt } from "./layout.ts";

export interface Plots {
  layout(): Layout;
  locate: Locate;
  cursor: Cursor;
  /** The range that a drag would zoom to. */
  dragged: Signal<TimeWindow | undefined>;
  /** Scrolls to a trace of this page, or to the stack. */
  reveal(target: number): void;
}

export function makePlots(store: Store, root: HTMLElement, closed: AbortSignal): Plots {
  const layout = layoutOf(store);
  const part = (name: string): Element | null => root.querySelector(`.aimbat-${name}`);
  const locate: Locate = ({ clientX, clientY }) => {
    const box = part("traces canvas")!.getBoundingClientRect();
    const x = Math.max(box.left, Math.min(box.right, clientX));
    const time = linear([box.left, box.right], store.screen.range)(x);
    const target = clientY <= (part("stack")?.getBoundingClientRect().bottom ?? -Infinity)
      ? STACK
      : clientY >= box.top && clientY <= box.bottom
      ? traceAt(layout(), time, clientY - box.top)
      : undefined;
    return { time, target, beside: x !== clientX };
  };
  function reveal(target: number): void {
    // A crowded plot has no element for each row, so one mark is moved to it.
    const mark = part(target === STACK ? "stack" : "reveal") as HTMLElement | null;
    if (mark && target !== STACK) mark.style.top = `${rowHeight(layout(), target)}px`;
    mark?.scrollIntoView({ block: "nearest" });
  }
  const cursor = cursorOn(() => part("plots"), store, locate, closed);
  return { layout, locate, cursor, reveal, dragged: signal(undefined) };
}

export const rowHeight = ({ rows }: Layout, target: number | null): number | undefined =>
  rows.find(({ index }) => index === target)?.y;
