/** What each key does, and the help that lists them. */
import { type PickName, PICKS } from "../src/measurement/recipe/settings.ts";
import {
  flip,
  inspect,
  moveWindowEdge,
  pick,
  setWindow,
  toggle,
  toggleOverlay,
  turnPage,
  zoom,
  zoomBack,
} from "./commands.ts";
import type { KeyHandler } from "./keyboard.ts";
import type { Plots } from "./plots/geometry.ts";
import { runStep } from "./steps.ts";
import { STACK, type Store } from "./store.ts";
import { type Html, html } from "./ui.ts";

type Mode = Store["mode"];
const ALIGNING: Mode[] = ["align"];
const EDITING: Mode[] = [...ALIGNING, "pick"];
const ALL: Mode[] = [...EDITING, "view"];

const HELP: [string, string, Mode[]][] = [
  ["click", "deselect a trace, or bring it back", EDITING],
  ["Shift click", "the same, for all since the last click", EDITING],
  ["Alt click", "only show a trace's file", EDITING],
  ["drag", "zoom", ALL],
  ["drag a handle", "move the onset or an edge of the window", ALIGNING],
  ["z", "zoom back", ALL],
  ["t 0…9", "pick at the cursor; t 2 on the stack is the onset", EDITING],
  ["w", "make the time range the window", EDITING],
  ["[ ]", "start or end the window at the cursor", ALIGNING],
  ["A S B M", "ICCS-A, Sync, ICCS-B, MCCC", ALIGNING],
  ["↑ ↓", "choose a trace, or the stack above them", ALL],
  ["← →", "move the cursor; finely with Shift", ALL],
  ["+ −", "zoom in and out around the cursor", ALL],
  ["x, Space", "deselect or bring back", EDITING],
  ["f", "flip the polarity", EDITING],
  ["n b", "next page, page before", ALL],
  ["p", "lay the traces over each other", ALL],
  ["u U", "undo, redo", EDITING],
  ["?", "these keys", ALL],
  ["tap the stack", "buttons for the onset and the window", ALIGNING],
  ["hold a trace", "buttons to flip it or pick on it", EDITING],
];

export function KeyHelp({ store }: { store: Store }): Html {
  const entries = HELP.filter(([, , modes]) => modes.includes(store.mode));
  return store.screen.help && html`
    <dl class="aimbat-help" role="note" aria-label="Keys and clicks">
      ${entries.map(([keys, does]) =>
        html`
          <dt>${keys}</dt>
          <dd>${does}</dd>
        `
      )}
    </dl>
  `;
}

const NO_TRACE = "Point at a trace, or choose one with ↑ ↓.";
const NO_TIME = "Point at a time, or move the cursor there with ← →.";
const WHICH_PICK = "Now type the pick's number, 0 to 9.";

/** Keys act on the panel under the pointer, and without a pointer on the chosen trace. */
export function keyHandler(store: Store, { cursor, reveal }: Plots): KeyHandler {
  let picking = false;
  const onTrace = (command: (store: Store, index: number) => void) => (): void => {
    const { target } = cursor;
    if (target === undefined || target === STACK) return store.say(NO_TRACE, "error");
    if (!cursor.pointed) reveal(target);
    command(store, target);
  };
  const atTime = (command: (time: number) => void) => (): void =>
    cursor.time === undefined ? store.say(NO_TIME, "error") : command(cursor.time);
  function pickHere(name: PickName): void {
    const { target } = cursor;
    if (target === undefined) return store.say(NO_TRACE, "error");
    atTime((time) => pick(store, target, name, time))();
    if (!cursor.pointed) reveal(target);
  }
  const timeOrMiddle = (): number =>
    cursor.time ?? (store.screen.range[0] + store.screen.range[1]) / 2;
  const nudge = (direction: number) => ({ shiftKey }: KeyboardEvent): void => {
    const [start, end] = store.screen.range;
    const step = (end - start) / (shiftKey ? 500 : 50);
    cursor.moveTo(Math.max(start, Math.min(end, timeOrMiddle() + direction * step)));
  };
  const magnify = (factor: number) => (): void => {
    const [at, [start, end]] = [timeOrMiddle(), store.screen.range];
    zoom(store, [at + (start - at) / factor, at + (end - at) / factor]);
  };
  const climb = (by: number) => (): void => {
    const { mode, screen: { chosen }, pages, shown } = store;
    const traces = store.paged ? pages.flat() : shown;
    const all = mode === "align" ? [STACK, ...traces] : traces;
    const next = chosen !== null && shown.includes(chosen)
      ? all[all.indexOf(chosen) + by] ?? chosen
      : chosen === STACK && by < 0
      ? STACK
      : shown[0];
    if (next === undefined) return;
    cursor.steer();
    inspect(store, next);
    reveal(next);
  };

  const anywhere: Record<string, (event: KeyboardEvent) => void> = {
    z: () => zoomBack(store),
    p: () => toggleOverlay(store),
    n: () => turnPage(store, 1),
    b: () => turnPage(store, -1),
    "+": magnify(2),
    "=": magnify(2),
    "-": magnify(0.5),
    ArrowLeft: nudge(-1),
    ArrowRight: nudge(1),
    ArrowUp: climb(-1),
    ArrowDown: climb(1),
    "?": () => store.show({ help: !store.screen.help }),
  };
  const editing: typeof anywhere = {
    t: () => {
      picking = true;
      store.say(WHICH_PICK);
    },
    w: () => setWindow(store, store.screen.range),
    x: onTrace(toggle),
    " ": onTrace(toggle),
    f: onTrace(flip),
    u: () => store.send({ type: "undo" }),
    U: () => store.send({ type: "redo" }),
  };
  const aligning: typeof anywhere = {
    "[": atTime((time) => moveWindowEdge(store, 0, time)),
    "]": atTime((time) => moveWindowEdge(store, 1, time)),
    A: () => runStep(store, "align"),
    S: () => runStep(store, "sync"),
    B: () => runStep(store, "refine"),
    M: () => runStep(store, "mccc"),
  };
  const keys = {
    ...anywhere,
    ...store.mode !== "view" && editing,
    ...store.mode === "align" && aligning,
  };

  return (key, event) => {
    const wasPicking = picking;
    picking = false;
    if (store.screen.closed) return false;
    if (store.screen.message?.text === WHICH_PICK) store.show({ message: null });
    if (wasPicking && /^\d$/.test(key)) pickHere(PICKS[Number(key)]);
    else if (key === "Escape") {
      const wasOpen = wasPicking || store.screen.help;
      store.show({ help: false, message: null });
      return wasOpen;
    } else if (Object.hasOwn(keys, key)) keys[key](event);
    else return false;
    return true;
  };
}
