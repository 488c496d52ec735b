/** The text around the traces. It is in the page, not on the canvas, for search and screen readers. */
import { timeLabel } from "../../src/figures/drawing.ts";
import { PICKS } from "../../src/measurement/recipe/settings.ts";
import { describe } from "../commands.ts";
import { element } from "../dom.ts";
import { memo, type Part } from "../part.ts";
import { stackMarks } from "../stack-marks.ts";
import type { Store } from "../store.ts";
import { ink } from "../theme.ts";
import { numeral } from "./canvas.ts";
import { type Layout, LOWEST_LABEL } from "./layout.ts";
import { rowName, shortName } from "./names.ts";
import { expectedKey, hasExpected, noteLabels } from "./notes.ts";
import { reasonHeading } from "../../src/measurement/steps/reasons.ts";

const factors = (texts: string[]): HTMLElement =>
  element("span", { class: "aimbat-factors" }, ...texts.map((text) => element("span", {}, text)));

function rowLabel(store: Store, index: number, y: number, height: number): HTMLElement {
  const { view } = store;
  const [quality, reason] = [view.quality(index), view.reason(index)];
  const figures = quality &&
    [quality.ccc, quality.snr, quality.coh].map((value) =>
      value?.toFixed(value >= 10 ? 0 : 2) ?? "–"
    );
  return element(
    "div",
    {
      class: "aimbat-row",
      role: "checkbox",
      "aria-label": rowName(store, index),
      "aria-checked": `${reason === null}`,
      "data-index": index,
      title: describe(store, index),
      style: `top:${y - height / 2}px;height:${height}px`,
    },
    element(
      "span",
      { class: "aimbat-name" },
      shortName(store, index),
      view.polarity(index) < 0 && element("i", {}, " ⇅"),
    ),
    ...store.reviewing ? noteLabels(store, index) : [],
    figures
      ? factors(figures)
      : reason && element("span", { class: "aimbat-reason" }, reasonHeading(reason)),
  );
}

export interface TraceLabels extends Part {
  /** Where not every trace has its name beside it, names the one under the pointer. */
  point(index: number | undefined): void;
}

export function traceLabels(store: Store, layout: () => Layout): TraceLabels {
  const node = element("div", { class: "aimbat-labels" });
  const tag = element("b", { class: "aimbat-tag", hidden: true });
  const build = memo(() => [layout()], () => {
    const { rows, spacing, axis } = layout();
    const every = Math.ceil(LOWEST_LABEL / spacing);
    const named = spacing > 0 ? rows.filter((_, row) => row % every === 0) : [];
    node.toggleAttribute("data-thinned", every > 1);
    node.replaceChildren(
      ...named.map(({ index, y }) => rowLabel(store, index, y, spacing * every)),
      ...axis?.ticks.map(({ value, y }) =>
        element("span", { class: "aimbat-tick", style: `top:${y}px` }, numeral(value))
      ) ?? [],
      ...axis ? [element("span", { class: "aimbat-axis-label" }, axis.label)] : [],
      tag,
    );
  });
  return {
    node,
    point(index) {
      const { rows, spacing } = layout();
      const row = spacing >= LOWEST_LABEL ? undefined : rows.find((row) => row.index === index);
      tag.hidden = !row;
      if (!row) return;
      tag.textContent = rowName(store, row.index);
      tag.style.top = `${row.y}px`;
    },
    update() {
      build();
      for (const row of node.querySelectorAll<HTMLElement>(".aimbat-row")) {
        row.toggleAttribute("data-chosen", Number(row.dataset.index) === store.screen.chosen);
      }
    },
  };
}

/** It stands in the legend, where no message takes its place and it moves nothing. */
const PREVIEWED = "Filter not applied yet";

/** What time counts from, the picks' legend, and the heads of the quality columns. */
export function legend(store: Store): Part {
  const node = element("div", { class: "aimbat-legend" });
  const update = memo(() => {
    const { dark, baseline, reference } = store.screen;
    return [store.view, dark, baseline, reference];
  }, () => {
    const { view, style, mode, options, screen: { dark, baseline, reference } } = store;
    const onStack = mode === "align" ? stackMarks(store).picks : {};
    const keys = (options.picks ?? mode !== "view" ? style.picks : []).flatMap(
      ({ color, dash }, n) => {
        const pick = PICKS[n];
        if (
          onStack[pick] === undefined &&
          view.traces.every((_, i) => view.pick(i, pick) === undefined)
        ) return [];
        const border = `2px ${dash.length === 0 ? "solid" : dash[0] > 2 ? "dashed" : "dotted"} ${
          ink(color, dark)
        }`;
        const sample = element("i");
        sample.style.borderLeft = border;
        return [element("span", {}, sample, pick.toUpperCase())];
      },
    );
    const isPreview = view !== store.decided;
    const rated = baseline === "index" && view.traces.some((_, i) => view.quality(i));
    node.replaceChildren(
      element("span"),
      element(
        "div",
        {},
        element("p", {}, timeLabel(reference, view), isPreview && element("b", {}, PREVIEWED)),
        ...keys,
        expectedKey(store),
      ),
      element(
        "span",
        { class: "aimbat-heads" },
        hasExpected(store) && element("span", { class: "aimbat-usual" }, "vs. usual"),
        factors(rated ? ["CCC", "SNR", "COH"] : []),
      ),
    );
  });
  return { node, update };
}
