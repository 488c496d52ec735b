/** The picker as a picture, for where it cannot run: a saved notebook, or a file. */
import { withoutUndefined } from "../defined.ts";
import { arrayStack } from "../measurement/steps/array-stack.ts";
import { sortTraces } from "../measurement/sort.ts";
import type { View } from "../measurement/view.ts";
import { firstScreen } from "./first-screen.ts";
import { pagesOf } from "./pages.ts";
import type { PickerOptions } from "./protocol.ts";
import { Figure } from "../figures/figure.ts";
import type { Panel } from "../figures/panel.ts";
import { stackPanel } from "../figures/event/stack-panel.ts";
import type { TraceOptions } from "../figures/event/trace-content.ts";
import { tracePanel } from "../figures/event/trace-panel.ts";

/** That of a screen, which keeps a notebook small. */
const STILL_DPI = 96;

export function stillPng(view: View, options: PickerOptions): Promise<Uint8Array> {
  return stillFigure(view, options).png(STILL_DPI, { compact: true });
}

export function stillFigure(view: View, options: PickerOptions): Figure {
  const given = withoutUndefined(options);
  const { mode = "align" } = options;
  if (mode === "view") return new Figure(tracePanel(view, { ...given, lenient: true }));
  const marked = { picks: true, window: true, lenient: true };
  if (mode === "pick") {
    return new Figure(firstPage(view, { ...marked, ...given }, options.perPage ?? [25, 5]));
  }

  const relativeTo = firstScreen(view, options).reference ?? view.lastPick;
  const drawing = { ...marked, range: [-30, 30], fill: 1, sort: "1", ...given } as TraceOptions;
  const notes = { heading: "CCC", of: (i: number) => view.quality(i)?.ccc.toFixed(2) ?? "" };
  const page = firstPage(view, { ...drawing, relativeTo, notes }, options.perPage ?? [37, 3]);
  if (!arrayStack(view, relativeTo, { within: [0, 0] })) return new Figure(page);
  const stack = stackPanel(view, { ...drawing, relativeTo });
  return new Figure([{ ...stack, margins: page.margins }, page], { letters: false });
}

function firstPage(view: View, options: TraceOptions, perPage: readonly [number, number]): Panel {
  const order = sortTraces(view, options.sort ?? "i", options.style?.qualityWeights);
  const [indices] = pagesOf(view, order, perPage);
  return tracePanel(view, { ...options, baseline: "index", indices });
}
