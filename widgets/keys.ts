/** The keyboard, and the help that lists it. */
import { PICKS } from "../src/measurement/recipe/settings.ts";
import {
  flip,
  inspect,
  moveWindowEdge,
  pick,
  setWindow,
  toggle,
  turnPage,
  zoom,
  zoomBack,
} from "./commands.ts";
import { element } from "./dom.ts";
import type { Part } from "./part.ts";
import type { Cursor } from "./plots/plots.ts";
import { runStep } from "./steps.ts";
import { STACK, type Store } from "./store.ts";
import { toggleOverlay } from "./toolbar.ts";

type Mode = Store["mode"];
const [ALL, EDITING, ALIGNING]: Mode[][] = [["align", "pick", "view"], ["align", "pick"], [
  "align",
]];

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
  ["n b", "next page, page before", EDITING],
  ["p", "lay the traces over each other", ALL],
  ["u U", "undo, redo", EDITING],
  ["?", "these keys", ALL],
];

export function keyHelp(store: Store): Part {
  const entries = HELP.filter(([, , modes]) => modes.includes(store.mode))
    .flatMap(([keys, does]) => [element("dt", {}, keys), element("dd", {}, does)]);
  const node = element("dl", {
    class: "aimbat-help",
    role: "note",
    "aria-label": "Keys and clicks",
  }, ...entries);
  return { node, update: () => void (node.hidden = !store.screen.help) };
}

/** Keys act on the panel under the pointer, and without a pointer on the chosen trace. */
export function keyHandler(store: Store, cursor: Cursor): (event: KeyboardEvent) => void {
  let picking = false;
  const target = (): number | undefined =>
    cursor.target ?? store.screen.chosen ?? (store.mode === "align" ? STACK : undefined);
  const onTrace = (command: (store: Store, index: number) => void) => (): void => {
    const index = target();
    if (index !== undefined && index !== STACK) command(store, index);
  };
  const time = (): number => {
    const [start, end] = store.screen.range;
    return cursor.time !== undefined && cursor.time >= start && cursor.time <= end
      ? cursor.time
      : (start + end) / 2;
  };
  const nudge = (direction: number) => ({ shiftKey }: KeyboardEvent): void => {
    const [start, end] = store.screen.range;
    const step = (end - start) / (shiftKey ? 500 : 50);
    cursor.moveTo(Math.max(start, Math.min(end, time() + direction * step)));
  };
  const magnify = (factor: number) => (): void => {
    const [at, [start, end]] = [time(), store.screen.range];
    zoom(store, [at + (start - at) / factor, at + (end - at) / factor]);
  };
  const climb = (by: number) => (): void => {
    const { mode, screen: { chosen, page }, pages, shown } = store;
    const all = mode === "view" ? shown : [...mode === "align" ? [STACK] : [], ...pages.flat()];
    const next = chosen === null
      ? (mode === "view" ? shown : pages[page])[0]
      : all[all.indexOf(chosen) + by];
    cursor.target = undefined;
    if (next !== undefined) inspect(store, next);
  };

  const anywhere: Record<string, (event: KeyboardEvent) => void> = {
    z: () => zoomBack(store),
    p: () => toggleOverlay(store),
    "+": magnify(2),
    "=": magnify(2),
    "-": magnify(0.5),
    ArrowLeft: nudge(-1),
    ArrowRight: nudge(1),
    ArrowUp: climb(-1),
    ArrowDown: climb(1),
    "?": () => store.show({ help: !store.screen.help }),
    Escape: () => store.show({ help: false, message: null }),
  };
  const editing: typeof anywhere = {
    t: () => {
      picking = true;
      store.say("Now type the pick's number, 0 to 9.");
    },
    w: () => setWindow(store, store.screen.range),
    x: onTrace(toggle),
    " ": onTrace(toggle),
    f: onTrace(flip),
    n: () => turnPage(store, 1),
    b: () => turnPage(store, -1),
    u: () => store.send({ type: "undo" }),
    U: () => store.send({ type: "redo" }),
  };
  const aligning: typeof anywhere = {
    "[": () => moveWindowEdge(store, 0, time()),
    "]": () => moveWindowEdge(store, 1, time()),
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

  return (event) => {
    const focused = event.target as HTMLElement;
    if (
      focused.matches("input, select, textarea") || event.key === " " && focused.matches("button")
    ) return;
    if (event.key === "Shift") return;
    const modified = (event.ctrlKey || event.metaKey) && !event.altKey;
    if (modified && event.key.toLowerCase() !== "z") return;
    const key = modified ? event.shiftKey ? "U" : "u" : event.key;
    const [name, index] = [picking && /^\d$/.test(key) ? PICKS[Number(key)] : undefined, target()];
    picking = false;
    if (name && index !== undefined) pick(store, index, name, time());
    else if (name) store.say("Point at a trace, or choose one with the arrow keys.", "error");
    else if (Object.hasOwn(keys, key)) keys[key](event);
    else return;
    event.preventDefault();
    event.stopPropagation();
  };
}
