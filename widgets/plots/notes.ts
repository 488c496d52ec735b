/** In a review: the doubt about each trace, and what the study expected of its station. */
import { LEAST_OFFSET } from "../../src/auto/expected.ts";
import { element } from "../dom.ts";
import type { Store } from "../store.ts";
import { ink } from "../theme.ts";
import { band, linear, type Surface } from "./canvas.ts";
import type { Layout } from "./layout.ts";

const COLOR = "#882255";
/** In standard deviations: how far the bar reaches, and from where an offset is stressed. */
const [BAR, FAR] = [2, 3];

export const hasExpected = ({ state }: Store): boolean =>
  state.notes?.some(({ expected, polarity }) => expected || polarity) ?? false;

export function noteLabels(store: Store, index: number): (HTMLElement | false | undefined)[] {
  const { view, state } = store;
  const { doubt, expected, polarity } = state.notes![index];
  const offset = (view.pick(index, view.lastPick) ?? NaN) - (expected?.time ?? NaN);
  const isOther = polarity !== undefined && polarity !== view.polarity(index);
  return [
    doubt && element("span", { class: "aimbat-doubt" }, doubt.heading),
    hasExpected(store) && element(
      "span",
      { class: "aimbat-usual" },
      (isOther || polarity === -1) && element("span", {
        "data-off": isOther,
        title: `In other events this station is ${polarity === -1 ? "reversed" : "normal"}`,
      }, isOther ? "⇅! " : "⇅ "),
      Number.isFinite(offset) && element("span", {
        "data-off": Math.abs(offset) > Math.max(FAR * expected!.spread, LEAST_OFFSET),
        title: "The pick less the time that the station's other events lead one to expect",
      }, `${offset <= -0.005 ? "−" : "+"}${Math.abs(offset).toFixed(2)} s`),
    ),
  ];
}

export function expectedKey(store: Store): HTMLElement | false {
  const style = `color:${ink(COLOR, store.screen.dark)}`;
  return hasExpected(store) && element("span", {}, element("b", { style }, "▲"), "expected");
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
