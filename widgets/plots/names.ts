/** What each trace is called on the screen, and the room that the names need. */
import { labelsOf } from "../../src/gather/trace.ts";
import type { Store } from "../store.ts";

/** The most letters of a name in the margin: `NET.STA LOC CHA`, or a file's usual name. */
const LONGEST = { station: 17, file: 24 };
/** In pixels: the narrowest margin, and the room for the sign of a reversed trace. */
const [NARROWEST, SIGN] = [78, 16];

const known = new WeakMap<Store, string[]>();

/** By station, with what tells the traces of one station apart. */
export function stationLabels(store: Store): string[] {
  if (!known.has(store)) known.set(store, labelsOf(store.view.traces));
  return known.get(store)!;
}

export function rowName(store: Store, index: number): string {
  const { options, view } = store;
  return options.labels === "file" ? view.traces[index].file : stationLabels(store)[index];
}

/** A long name loses its middle, because names differ at either end. */
export function shortName(store: Store, index: number): string {
  const letters = [...rowName(store, index)];
  const most = LONGEST[store.options.labels ?? "station"];
  if (letters.length <= most) return letters.join("");
  const half = (most - 1) >> 1;
  return [...letters.slice(0, half), "…", ...letters.slice(-half)].join("");
}

/** The width of the margin left of the traces, in pixels. */
export function namesWidth(store: Store): number {
  const context = new OffscreenCanvas(1, 1).getContext("2d")!;
  context.font = '11px system-ui, "Segoe UI", Helvetica, Arial, sans-serif';
  return store.view.traces.reduce(
    (most, _, i) =>
      Math.max(most, Math.ceil(context.measureText(shortName(store, i)).width) + SIGN),
    NARROWEST,
  );
}
