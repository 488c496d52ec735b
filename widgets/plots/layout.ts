/** Where each trace of the screen lies. */
import type { TimeWindow } from "../../src/align/window.ts";
import { PALETTE, PLACES, valueAt, type Wiggle } from "../../src/figures/drawing.ts";
import { byTouch } from "../pointer.ts";
import type { Store } from "../store.ts";
import { ink } from "../theme.ts";
import { extent, linear, ticks } from "./canvas.ts";
import { wigglesIn } from "./on-axis.ts";
import type { PlacedWiggle } from "./wiggles.ts";

/** Pixels. A finger needs a taller row than a mouse. */
export const ROW = byTouch() ? 30 : 18;
const MARGIN = 8;
const TALLEST = 720;
const PLAIN_HEIGHT = 540;
export const LOWEST_LABEL = 13;

export interface Layout {
  height: number;
  /** Pixels between two traces; 0 where they do not lie in rows. */
  spacing: number;
  /** Each trace of the screen, with or without a wiggle. */
  rows: { index: number; y: number }[];
  placed: PlacedWiggle[];
  /** The vertical axis of a record section. */
  axis?: { label: string; ticks: { value: number; y: number }[] };
}

function rowsOf(
  { shown, screen: { baseline }, view, mode, reviewing }: Store,
): Omit<Layout, "placed"> & { reach: number } {
  if (baseline === "index") {
    const roomy = reviewing && mode !== "view"
      ? ROW
      : Math.min(48, Math.max(ROW, PLAIN_HEIGHT / shown.length));
    const spacing = mode === "view" ? Math.min(roomy, TALLEST / shown.length) : roomy;
    const rows = shown.map((index, row) => ({ index, y: MARGIN + (row + 0.5) * spacing }));
    return {
      height: shown.length * spacing + 2 * MARGIN,
      spacing,
      rows,
      reach: Math.max(spacing, 2),
    };
  }
  const height = PLAIN_HEIGHT + 2 * MARGIN;
  if (baseline === "zero") {
    return {
      height,
      spacing: 0,
      rows: shown.map((index) => ({ index, y: height / 2 })),
      reach: height * 0.45,
    };
  }
  const { label, of } = PLACES[baseline];
  const known = shown.filter((index) => of(view.traces[index]) !== undefined);
  const domain = extent(known.map((index) => of(view.traces[index])!), 0.05);
  const y = linear(domain, [height, 0]);
  return {
    height,
    spacing: 0,
    rows: known.map((index) => ({ index, y: y(of(view.traces[index])!) })),
    reach: Math.min(30, Math.max(8, height / known.length)),
    axis: {
      label: known.length > 0 ? label : "No coordinates",
      ticks: known.length > 0 ? ticks(domain, 8).map((value) => ({ value, y: y(value) })) : [],
    },
  };
}

/** `compute`, run again only when one of `inputs` is no longer the same. */
function memo<T>(inputs: () => unknown[], compute: () => T): () => T {
  let last: { inputs: unknown[]; value: T } | undefined;
  return () => {
    const now = inputs();
    if (!last || now.some((input, i) => input !== last!.inputs[i])) {
      last = { inputs: now, value: compute() };
    }
    return last.value;
  };
}

export function layoutOf(store: Store): () => Layout {
  const scaledIn = (): TimeWindow => {
    const { range, earlierRanges } = store.screen;
    return store.options.rescaleOnZoom ? range : earlierRanges[0] ?? range;
  };
  // Whole records serve every zoom, and excerpts only the range that they were taken for.
  const stretches =
    (): unknown[] => [scaledIn(), store.excerpts && store.screen.range, store.excerpts?.answers];
  const onScreen = (): unknown[] => {
    const { page, baseline, closer, reference, dark } = store.screen;
    return [store.view, store.pages, page, baseline, closer, reference, dark, ...stretches()];
  };
  const wigglesAt = (indices: readonly number[]): Wiggle[] => {
    const { options, screen: { reference, range } } = store;
    return wigglesIn(store, indices, reference, range, { ...options, scaledIn: scaledIn() });
  };
  // Sorting keeps the wiggles of a plain view, where every trace is on the screen.
  const everyWiggle = memo(
    () => [store.view, store.screen.reference, ...stretches()],
    () => wigglesAt([...store.view.traces.keys()]),
  );
  return memo(onScreen, () => {
    const { view, options, style, screen: { dark, baseline } } = store;
    const { reach, ...layout } = rowsOf(store);
    const wiggles = store.mode === "view" ? everyWiggle() : wigglesAt(store.shown);
    const byIndex = new Map<number, Wiggle>(wiggles.map((wiggle) => [wiggle.index, wiggle]));
    const height = reach * (baseline === "zero" ? 1 : (options.scale || 2) / 2);
    const placed = layout.rows.flatMap(({ index, y }) => {
      const wiggle = byIndex.get(index);
      const own = options.colors ? PALETTE[index % PALETTE.length] : style.selected;
      return wiggle
        ? [{ wiggle, y, height, color: ink(view.reason(index) ? style.deselected : own, dark) }]
        : [];
    });
    return { ...layout, placed };
  });
}

/** The trace of the row at `y`; where there are no rows, the one that passes nearest. */
export function traceAt(
  { rows, placed, spacing }: Layout,
  time: number,
  y: number,
): number | undefined {
  const distances = spacing > 0
    ? rows.map((row) => [row.index, Math.abs(row.y - y)])
    : placed.map((p) => [p.wiggle.index, Math.abs(p.y - p.height * valueAt(p.wiggle, time) - y)]);
  return distances.filter(([, distance]) => distance >= 0).sort((a, b) => a[1] - b[1])[0]?.[0];
}
