/** The text around the traces. It is in the page, not on the canvas, for search and screen readers. */
import { timeLabel } from "../../src/figures/drawing.ts";
import { PICKS } from "../../src/measurement/recipe/settings.ts";
import { describe } from "../commands.ts";
import { element } from "../dom.ts";
import { memo, type Part } from "../part.ts";
import { stackMarks } from "../stack-marks.ts";
import type { Store } from "../store.ts";
import { ink } from "../theme.ts";
import { linear, numeral, ticks } from "./canvas.ts";
import { type Layout, LOWEST_LABEL } from "./layout.ts";
import { expectedKey, hasExpected, noteLabels } from "./notes.ts";
import { headingOf } from "../../src/measurement/steps/reasons.ts";

const factors = (texts: string[]): HTMLElement =>
  element("span", { class: "aimbat-factors" }, ...texts.map((text) => element("span", {}, text)));

function rowLabel(store: Store, index: number, y: number, height: number): HTMLElement {
  const { view, options } = store;
  const [trace, quality, reason] = [view.traces[index], view.quality(index), view.reason(index)];
  const name = options.labels === "file" ? trace.file : trace.name;
  const figures = quality &&
    [quality.ccc, quality.snr, quality.coh].map((value) =>
      value?.toFixed(value >= 10 ? 0 : 2) ?? "–"
    );
  return element(
    "div",
    {
      class: "aimbat-row",
      role: "checkbox",
      "aria-label": name,
      "aria-checked": `${reason === null}`,
      "data-index": index,
      title: describe(store, index),
      style: `top:${y - height / 2}px;height:${height}px`,
    },
    element(
      "span",
      { class: "aimbat-name" },
      name,
      view.polarity(index) < 0 && element("i", {}, " ⇅"),
    ),
    ...store.reviewing ? noteLabels(store, index) : [],
    figures
      ? factors(figures)
      : reason && element("span", { class: "aimbat-reason" }, headingOf(reason)),
  );
}

export function traceLabels(store: Store, layout: () => Layout): Part {
  const node = element("div", { class: "aimbat-labels" });
  const build = memo(() => [layout()], () => {
    const { rows, spacing, axis } = layout();
    const every = Math.ceil(LOWEST_LABEL / spacing);
    const named = spacing > 0 ? rows.filter((_, row) => row % every === 0) : [];
    node.replaceChildren(
      ...named.map(({ index, y }) => rowLabel(store, index, y, spacing * every)),
      ...axis?.ticks.map(({ value, y }) =>
        element("span", { class: "aimbat-tick", style: `top:${y}px` }, numeral(value))
      ) ?? [],
      ...axis ? [element("span", { class: "aimbat-axis-label" }, axis.label)] : [],
    );
  });
  return {
    node,
    update() {
      build();
      for (const row of node.querySelectorAll<HTMLElement>(".aimbat-row")) {
        row.toggleAttribute("data-chosen", Number(row.dataset.index) === store.screen.chosen);
      }
    },
  };
}

/** The picks' legend, and the heads of the quality columns. */
export function legend(store: Store): Part {
  const node = element("div", { class: "aimbat-legend" });
  const update = memo(() => [store.view, store.screen.dark, store.screen.baseline], () => {
    const { view, style, mode, options, screen: { dark, baseline } } = store;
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
    const rated = baseline === "index" && view.traces.some((_, i) => view.quality(i));
    node.replaceChildren(
      element("span"),
      element("div", {}, ...keys, expectedKey(store)),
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

export function timeAxis(store: Store): Part {
  const [marks, label] = [element("div"), element("p")];
  const update = memo(
    () => [store.screen.range, store.screen.reference, store.screen.width],
    () => {
      const { range, reference } = store.screen;
      const percent = linear(range, [0, 100]);
      marks.replaceChildren(
        ...ticks(range, marks.clientWidth / 70).map((time) =>
          element("span", { style: `left:${percent(time)}%` }, numeral(time))
        ),
      );
      label.textContent = timeLabel(reference, store.view);
    },
  );
  return { node: element("div", { class: "aimbat-axis" }, marks, label), update };
}
