/** The doubt about each trace, and what a study expected of its station. */
import { LEAST_OFFSET } from "../../src/auto/parameters.ts";
import type { Store } from "../store.ts";
import { ink } from "../theme.ts";
import { type Html, html } from "../ui.ts";
import { band, linear, signed, type Surface } from "./canvas.ts";
import type { Layout } from "./layout.ts";

const COLOR = "#882255";
/** In standard deviations: how far the bar reaches, and from where an offset is stressed. */
const [BAR, FAR] = [2, 3];
const OFFSET = "The pick less the time that the station's other events lead one to expect";

export const hasExpected = ({ state }: Store): boolean =>
  state.notes?.some(({ expected, polarity }) => expected || polarity) ?? false;

/** They lie over the end of the trace, and leave the seconds before the onset clear. */
export function noteLabels(store: Store, index: number, byHand: readonly string[]): Html {
  const { view, state } = store;
  const { doubt, expected, polarity } = state.notes?.[index] ?? {};
  const offset = (view.pick(index, view.lastPick) ?? NaN) - (expected?.time ?? NaN);
  const isOther = polarity !== undefined && polarity !== view.polarity(index);
  const isFar = expected && Math.abs(offset) > Math.max(FAR * expected.spread, LEAST_OFFSET);
  const hand = byHand.length > 0 && `${byHand.join(", ").toUpperCase()} by hand`;
  // A trace without quality factors has its reason in their place.
  const words = [view.quality(index) && doubt?.heading, hand].filter(Boolean).join(" · ");
  const usual = `In other events this station is ${polarity === -1 ? "reversed" : "normal"}`;
  const sign = html`<span data-off=${isOther || null} title=${usual}>${
    isOther ? "⇅! " : "⇅ "
  }</span>`;
  const delay = html`<span data-off=${isFar || null} title=${OFFSET}>${signed(offset)} s</span>`;
  const marks = [(isOther || polarity === -1) && sign, Number.isFinite(offset) && delay];
  return html`
    ${words && html`<span class="aimbat-doubt">${words}</span>`}
    ${hasExpected(store) && html`<span class="aimbat-usual">${marks}</span>`}
  `;
}

export function expectedKey(store: Store): Html {
  return hasExpected(store) &&
    html`<span><b style=${{ color: ink(COLOR, store.screen.dark) }}>▲</b>expected</span>`;
}

/** Under each trace, a pointer at the expected time, on a bar for its spread. */
export function drawExpected(
  { state, screen }: Store,
  surface: Surface,
  { placed, spacing }: Layout,
): void {
  if (!state.notes || spacing === 0) return;
  const [x, color] = [linear(screen.range, [0, surface.width]), ink(COLOR, screen.dark)];
  const { context } = surface;
  for (const { wiggle: { index, zero }, y } of placed) {
    const { expected } = state.notes[index];
    if (!expected) continue;
    const [time, reach, foot] = [expected.time - zero, BAR * expected.spread, y + spacing / 2 - 1];
    band(surface, [x(time - reach), foot - 2, x(time + reach), foot], color, 0.5);
    context.beginPath();
    for (const [dx, dy] of [[-4, 0], [0, -7], [4, 0]]) context.lineTo(x(time) + dx, foot + dy);
    context.fill();
  }
}
