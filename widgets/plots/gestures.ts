/** What a mouse, a pen or a finger does on the plots. */
import type { TimeWindow } from "../../src/align/window.ts";
import { PICKS } from "../../src/measurement/recipe/settings.ts";
import {
  describe,
  flip,
  inspect,
  moveWindowEdge,
  pick,
  pickOnset,
  setWindow,
  toggle,
  zoom,
} from "../commands.ts";
import { stackMarks } from "../stack-marks.ts";
import { type Message, STACK, type Store } from "../store.ts";
import { numeral } from "./canvas.ts";
import type { CursorPosition } from "./cursor.ts";
import type { Plots } from "./geometry.ts";

/**
 * Pixels within which a press takes hold of a line, and beyond which it is a drag. A finger's grip
 * is half of the 44 that WCAG 2.5.5 asks of a target.
 */
const MOUSE = { grip: 5, slack: 5, slackOnHandle: 1 };
const FINGER = { grip: 22, slack: 10, slackOnHandle: 4 };

/** The usual length of a long press on a tablet. */
const HOLD_MS = 500;

interface Handle {
  time: number;
  drop(time: number): void;
}

interface Press extends CursorPosition {
  id: number;
  x: number;
  reach: typeof MOUSE;
  handle?: Handle;
  dragged?: boolean;
  held?: boolean;
}

export function listenForGestures(store: Store, node: HTMLElement, plots: Plots): void {
  const { cursor, locate } = plots;
  const width = (): number => node.querySelector("canvas")!.clientWidth;
  let press: Press | undefined;
  let holding: ReturnType<typeof setTimeout> | undefined;

  /** The nearest of the onset and the window's edges, if it is within `grip` pixels. */
  function handleAt({ time, target }: CursorPosition, grip: number): Handle | undefined {
    if (target !== STACK || !store.editable) return undefined;
    const { picks: { t2 = NaN }, window } = stackMarks(store);
    const [start, end] = store.screen.range;
    const handles: Handle[] = [
      { time: t2, drop: (to) => pickOnset(store, to) },
      { time: window[0], drop: (to) => moveWindowEdge(store, 0, to) },
      { time: window[1], drop: (to) => moveWindowEdge(store, 1, to) },
    ];
    const away = (handle: Handle): number => Math.abs(handle.time - time) / (end - start) * width();
    return handles.filter((handle) => away(handle) <= grip).sort((a, b) => away(a) - away(b))[0];
  }

  /** A handle moves as far as the pointer does, and so does not jump to a finger beside it. */
  const carried = ({ handle, time: from }: Press, time: number): number =>
    handle ? handle.time + time - from : time;
  const between = (a: number, b: number): TimeWindow => [Math.min(a, b), Math.max(a, b)];

  function endPress(): void {
    press = undefined;
    clearTimeout(holding);
    plots.dragged.value = undefined;
  }

  node.addEventListener("pointerdown", (event) => {
    // A second finger calls the gesture off: a pinch must not deselect a trace.
    endPress();
    if (event.button !== 0 || !event.isPrimary) return;
    const [place, reach] = [locate(event), event.pointerType === "mouse" ? MOUSE : FINGER];
    const handle = handleAt(place, reach.grip);
    const begun: Press = press = { ...place, id: event.pointerId, x: event.clientX, reach, handle };
    node.setPointerCapture(event.pointerId);
    if (reach === MOUSE || place.target === undefined) return;
    holding = setTimeout(() => {
      [begun.held, begun.handle] = [true, undefined];
      cursor.moveTo(place.time);
      store.choose(place.target!);
    }, HOLD_MS);
  });
  node.addEventListener("pointermove", (event) => {
    const place = locate(event);
    node.style.cursor = (press ? press.handle : handleAt(place, MOUSE.grip)) ? "ew-resize" : "";
    if (press?.id !== event.pointerId) return;
    const { handle, held, reach } = press;
    press.dragged ||= Math.abs(event.clientX - press.x) > reach[handle ? "slackOnHandle" : "slack"];
    if (press.dragged) clearTimeout(holding);
    if (press.dragged || held) cursor.moveTo(carried(press, place.time));
    if (press.dragged && !handle && !held) plots.dragged.value = between(press.time, place.time);
  });
  node.addEventListener("pointerup", (event) => {
    if (press?.id !== event.pointerId) return;
    const { time: from, target, handle, dragged, held, reach } = press;
    const time = carried(press, locate(event).time);
    endPress();
    cursor.moveTo(undefined);
    if (held) offerAt(target!, time);
    else if (dragged && handle) handle.drop(time);
    else if (dragged) zoom(store, between(from, time));
    else if (target === undefined) return;
    else if (target === STACK && reach === FINGER) offerAt(STACK, from);
    else if (target === STACK) store.choose(STACK);
    else if (event.altKey || store.screen.baseline === "zero") inspect(store, target);
    else toggle(store, target, event.shiftKey ? store.screen.chosen : null);
  });
  node.addEventListener("pointercancel", endPress);
  // The click that follows a tap must not press a button that has just come under the finger.
  node.addEventListener("touchend", (event) => {
    if (store.screen.message?.offers && event.cancelable) event.preventDefault();
  });
  node.addEventListener("contextmenu", (event) => {
    if (press?.reach !== FINGER) return;
    event.preventDefault();
    event.stopPropagation();
  });

  /** A finger has no keys, so what they would do at this place is offered as buttons. */
  function offerAt(target: number, time: number): void {
    cursor.moveTo(time);
    store.choose(target);
    const text = `${target === STACK ? "Array stack" : describe(store, target)}, at ${
      numeral(time, 2)
    } s`;
    store.show({ message: { text, offers: store.editable ? offers(store, target, time) : {} } });
  }
}

function offers(store: Store, target: number, time: number): Message["offers"] {
  if (target === STACK) {
    return {
      "Onset here": () => pickOnset(store, time),
      "Window starts here": () => moveWindowEdge(store, 0, time),
      "Window ends here": () => moveWindowEdge(store, 1, time),
    };
  }
  return {
    Flip: () => flip(store, target),
    ...Object.fromEntries(
      PICKS.map((name) => [name.toUpperCase(), () => pick(store, target, name, time)]),
    ),
    ...store.mode === "pick" && { "Window as shown": () => setWindow(store, store.screen.range) },
  };
}
