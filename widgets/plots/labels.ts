/** The text around the traces. It is in the page, not on the canvas, for search and screen readers. */
import { timeLabel } from "../../src/figures/drawing.ts";
import { isGiven } from "../../src/measurement/recipe/actions.ts";
import { PICKS } from "../../src/measurement/recipe/settings.ts";
import { reasonHeading } from "../../src/measurement/steps/reasons.ts";
import { describe } from "../commands.ts";
import { stackMarks } from "../stack-marks.ts";
import type { Store } from "../store.ts";
import { ink } from "../theme.ts";
import { type Html, html, useMemo } from "../ui.ts";
import { numeral } from "./canvas.ts";
import type { Cursor } from "./cursor.ts";
import { type Layout, LOWEST_LABEL } from "./layout.ts";
import { rowName, shortName } from "./names.ts";
import { expectedKey, hasExpected, noteLabels } from "./notes.ts";

const factors = (texts: string[]): Html =>
  html`<span class="aimbat-factors">${texts.map((text) => html`<span>${text}</span>`)}</span>`;

function rowLabel(store: Store, index: number, y: number, height: number): Html {
  const { view } = store;
  const [quality, reason] = [view.quality(index), view.reason(index)];
  const figures = quality &&
    [quality.ccc, quality.snr, quality.coh].map((value) =>
      value?.toFixed(value >= 10 ? 0 : 2) ?? "–"
    );
  const byHand = PICKS.filter((pick) =>
    isGiven(view.setup.decisions.action(pick, view.traces[index].id))
  );
  return html`
    <div class="aimbat-row" key=${index} role="checkbox" aria-label=${rowName(store, index)}
      aria-checked=${reason === null} data-chosen=${index === store.screen.chosen || null}
      data-index=${index} title=${describe(store, index)}
      style=${`top:${y - height / 2}px;height:${height}px`}>
      <span class="aimbat-name">${shortName(store, index)}${view.polarity(index) < 0 &&
        html`<i>${" ⇅"}</i>`}</span>
      ${noteLabels(store, index, byHand)}
      ${figures
        ? factors(figures)
        : reason && html`<span class="aimbat-reason">${reasonHeading(reason)}</span>`}
    </div>
  `;
}

interface LabelProps {
  store: Store;
  layout: Layout;
  cursor: Cursor;
}

export function TraceLabels(props: LabelProps): Html {
  const { store, layout: { rows, spacing, axis } } = props;
  const every = Math.ceil(LOWEST_LABEL / spacing);
  const named = spacing > 0 ? rows.filter((_, row) => row % every === 0) : [];
  return html`
    <div class="aimbat-labels" data-thinned=${every > 1 ? "" : undefined}>
      ${named.map(({ index, y }) => rowLabel(store, index, y, spacing * every))}
      ${axis?.ticks.map(({ value, y }) =>
        html`<span class="aimbat-tick" style=${`top:${y}px`}>${numeral(value)}</span>`
      )}
      ${axis && html`<span class="aimbat-axis-label">${axis.label}</span>`}
      ${every > 1 && html`<${PointedName} ...${props} />`}
    </div>
  `;
}

/** Where not every trace has its name beside it, names the one under the pointer. */
function PointedName({ store, layout, cursor }: LabelProps): Html {
  const target = cursor.shownTarget.value;
  const row = layout.rows.find(({ index }) => index === target);
  return row &&
    html`<b class="aimbat-tag" style=${`top:${row.y}px`}>${rowName(store, row.index)}</b>`;
}

function pickKeys(store: Store): Html[] {
  const { view, style, mode, options, screen: { dark } } = store;
  const onStack = mode === "align" ? stackMarks(store).picks : {};
  return (options.picks ?? mode !== "view" ? style.picks : []).map(({ color, dash }, n) => {
    const pick = PICKS[n];
    const line = dash.length === 0 ? "solid" : dash[0] > 2 ? "dashed" : "dotted";
    const isSet = onStack[pick] !== undefined ||
      view.traces.some((_, i) => view.pick(i, pick) !== undefined);
    return isSet &&
      html`<span><i style=${{
        borderLeft: `2px ${line} ${ink(color, dark)}`,
      }} />${pick.toUpperCase()}</span>`;
  });
}

/** What time counts from, the picks' legend, and the heads of the quality columns. */
export function Legend({ store }: { store: Store }): Html {
  const { view, screen: { dark, baseline, reference } } = store;
  const keys = useMemo(() => pickKeys(store), [view, dark]);
  const isRated = baseline === "index" && view.traces.some((_, i) => view.quality(i));
  return html`
    <div class="aimbat-legend">
      <span />
      <div>
        <p>${timeLabel(reference, view)}${view !== store.decided &&
          html`<b>Filter not applied yet</b>`}</p>
        ${keys}${expectedKey(store)}
      </div>
      <span class="aimbat-heads">
        ${hasExpected(store) && html`<span class="aimbat-usual">vs. usual</span>`}
        ${factors(isRated ? ["CCC", "SNR", "COH"] : [])}
      </span>
    </div>
  `;
}
