/** What a picker shows when it opens. The host works it out too, to send that much first. */
import type { TimeWindow } from "../align/window.ts";
import { fullRange, placeOnAxis } from "../figures/drawing.ts";
import type { PickName } from "../measurement/recipe/settings.ts";
import { sortTraces } from "../measurement/sort.ts";
import { lastResult } from "../measurement/steps/results.ts";
import type { View } from "../measurement/view.ts";
import { columnsFor, type ExcerptRequest, IMAGE, MOST_COLUMNS, widened } from "./excerpts.ts";
import { pagesOf } from "./pages.ts";
import type { PickerOptions } from "./protocol.ts";

export interface FirstScreen {
  reference: PickName | null;
  range: TimeWindow;
  sort: string;
}

export function firstScreen(view: View, options: PickerOptions): FirstScreen {
  const aligning = (options.mode ?? "align") === "align";
  const asked = options.relativeTo;
  const isMade = asked && view.traces.some((_, i) => view.pick(i, asked) !== undefined);
  const reference = isMade ? asked : aligning ? view.lastPick : null;
  const window = view.setup.decisions.get("window");
  return {
    reference,
    range: options.range ?? (aligning ? widened(window, 1 / 4) : wholeRange(view, reference)),
    sort: options.sort ?? (aligning ? "1" : "i"),
  };
}

/** All of the records. A stray one without T0 does not stretch the axis of those with it. */
export function wholeRange(view: View, reference: PickName | null): TimeWindow {
  const started = [...view.traces.keys()].filter((i) => view.pick(i, "t0") !== undefined);
  return fullRange(view, reference, started.length > view.traces.length / 2 ? started : undefined);
}

/** The most selected and deselected traces on a page. A plain view does not set the two apart. */
const PER_PAGE = { align: [27, 3], pick: [25, 5], view: [30, 0] } as const;

export const perPageOf = ({ perPage, mode = "align" }: PickerOptions): readonly [number, number] =>
  perPage ?? PER_PAGE[mode];

/** The stack is always one of aligned traces, also on an axis that counts from T0. */
export function stackPlace(
  view: View,
  reference: PickName | null,
): { pick: PickName; shift: number } {
  const pick = (["t1", "t2", "t3"] as const)
    .find((pick) => pick === reference && pick <= view.lastPick) ?? view.lastPick;
  return { pick, shift: view.meanOffset(pick, reference ?? "t0") ?? 0 };
}

/** The image of all traces shows the last step's window, and as many of them as it has rows. */
export function imageContent(
  view: View,
  order: readonly number[],
): { window: TimeWindow; all: number[]; drawn: number[] } {
  const selected = order.filter((index) => view.reason(index) === null);
  const all = placeOnAxis(view, selected, view.lastPick).map(({ index }) => index);
  const window = lastResult(view.results)?.window ?? view.setup.decisions.get("window");
  return { window, all, drawn: all.length > IMAGE.rows ? sampleOf(all) : all };
}

/** Steps of the golden ratio spread any run of indices evenly. */
const lot = (index: number): number => index * (Math.sqrt(5) - 1) / 2 % 1;

/**
 * For each row of the image, the nearest in `order` of some traces chosen by lot. The lot stays the
 * same through clicks and sorting, so those need no new excerpts.
 */
function sampleOf(order: readonly number[]): number[] {
  const highest = order.map(lot).sort((a, b) => a - b)[IMAGE.rows - 1];
  const places = [...order.keys()].filter((place) => lot(order[place]) <= highest);
  let n = 0;
  return Array.from({ length: IMAGE.rows }, (_, row) => {
    const place = (row + 0.5) * order.length / IMAGE.rows;
    while (n + 1 < places.length && places[n + 1] - place < place - places[n]) n++;
    return order[places[n]];
  });
}

/** If this misses something that is drawn, the picker asks for it, at the cost of a round trip. */
export function firstWanted(view: View, options: PickerOptions): ExcerptRequest {
  const { mode = "align" } = options;
  const { reference, range, sort } = firstScreen(view, options);
  const order = sortTraces(view, sort, options.style?.qualityWeights);
  const shown = mode === "view" ? order : pagesOf(view, order, perPageOf(options))[0];
  const spans = (indices: number[], pick: PickName | null, window: TimeWindow, columns: number) =>
    placeOnAxis(view, indices, pick).map(({ index, zero }) => (
      { index, window: moved(window, zero), columns }
    ));
  const columns = columnsFor(shown.length);
  const windows = (options.scaleInWindow ? shown : []).flatMap((index) => {
    const window = view.window(index);
    return window ? [{ index, window, columns }] : [];
  });
  const filter = view.setup.decisions.get("filter");
  const traces = [...spans(shown, reference, range, columns), ...windows];
  if (mode !== "align") return { filter, traces };

  const { window, drawn } = imageContent(view, order);
  const { pick, shift } = stackPlace(view, reference);
  return {
    filter,
    traces: [...traces, ...spans([...new Set(drawn)], view.lastPick, window, IMAGE.columns)],
    stack: { pick, window: moved(range, -shift), columns: MOST_COLUMNS },
  };
}

export const moved = ([start, end]: TimeWindow, by: number): TimeWindow => [start + by, end + by];
