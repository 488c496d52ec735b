/** The stack above the traces, with the cursor over both. */
import type { Store } from "../store.ts";
import { type Html, html, useLayoutEffect, useRef } from "../ui.ts";
import { type Plots, rowHeight } from "./geometry.ts";
import { listenForGestures } from "./gestures.ts";
import { Legend } from "./labels.ts";
import { StackPanel } from "./stack-panel.ts";
import { percentOfAxis, TimeAxis } from "./time-axis.ts";
import { TracePanel } from "./trace-panel.ts";
import { UndrawnNote } from "./undrawn.ts";

export function PlotsView(
  { store, plots, onPoint }: { store: Store; plots: Plots; onPoint(isInside: boolean): void },
): Html {
  const { screen, mode } = store;
  const [{ cursor }, layout, node] = [plots, plots.layout(), useRef<HTMLElement>(null)];
  useLayoutEffect(() => listenForGestures(store, node.current!, plots), []);
  const chosenAt = rowHeight(layout, screen.chosen);
  useLayoutEffect(() => {
    if (cursor.steered && chosenAt !== undefined) plots.reveal(screen.chosen!);
  }, [chosenAt]);
  useLayoutEffect(cursor.follow);

  const axis = (side: string, titled = false): Html =>
    html`<${TimeAxis} ...${{ store, cursor, side, titled }} />`;
  const legend = html`<${Legend} store=${store} />`;
  return html`
    <div class="aimbat-plots" ref=${node} onPointerEnter=${() =>
      onPoint(true)} onPointerLeave=${() => onPoint(false)}>
      <${UndrawnNote} store=${store} layout=${layout} />
      ${mode === "align"
        ? [html`<${StackPanel} store=${store} />`, axis("below"), legend]
        : [legend, axis("above")]}
      <${TracePanel} ...${{ store, layout, cursor }} />
      ${axis("below", true)}
      <${Overlay} store=${store} plots=${plots} />
    </div>
  `;
}

function Overlay({ store, plots: { cursor, dragged } }: { store: Store; plots: Plots }): Html {
  const [time, { span, spanOpacity }] = [cursor.shownTime.value, store.style];
  const [left, right] = dragged.value?.map((edge) => percentOfAxis(store, edge)) ?? [];
  const shade = {
    left: `${left}%`,
    width: `${right - left}%`,
    background: span,
    opacity: spanOpacity,
  };
  return html`
    <div class="aimbat-overlay">
      ${dragged.value && html`<div style=${shade} />`}
      ${time !== undefined &&
        html`<div class="aimbat-rule" style=${`left:${percentOfAxis(store, time)}%`} />`}
    </div>
  `;
}
