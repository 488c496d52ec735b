/** Says why traces of the screen are not to be seen, so that no plot is empty without a word. */
import { outOfRange, PLACES } from "../../src/figures/drawing.ts";
import type { Store } from "../store.ts";
import { type Html, html } from "../ui.ts";
import type { Layout } from "./layout.ts";

export function UndrawnNote({ store, layout }: { store: Store; layout: Layout }): Html {
  const { view, shown, screen: { baseline, reference, range } } = store;
  const { rows, placed } = layout;
  const sentences = [];
  const have = (count: number): string => count === 1 ? "1 trace has" : `${count} traces have`;
  if (baseline !== "index" && baseline !== "zero" && rows.length < shown.length) {
    const { needs } = PLACES[baseline];
    sentences.push(`${have(shown.length - rows.length)} no ${needs}, and cannot be drawn.`);
  }
  // While aligning, each row gives its own reason.
  if (reference && store.mode !== "align") {
    const pick = reference.toUpperCase();
    const hung = placed.filter(({ wiggle }) => view.pick(wiggle.index, reference) === undefined);
    const lost = rows.length - placed.length;
    if (hung.length > 0) {
      sentences.push(`${have(hung.length)} no ${pick}, so T0 stands in for it.`);
    }
    if (lost > 0) sentences.push(`${have(lost)} no ${pick}, and cannot be drawn.`);
  }
  const beyond = outOfRange(view, placed.map(({ wiggle }) => wiggle), range);
  if (beyond) sentences.push(`The plot is empty: ${beyond}.`);
  return html`<p class="aimbat-undrawn">${sentences.length > 0 && sentences.join(" ")}</p>`;
}
