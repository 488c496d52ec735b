/** A dot for each trace, against a ratio on a logarithmic axis. */
import { ratioText, summarizeReasons } from "../../src/figures/event/attenuation-values.ts";
import { extent, line, linear, numeral, type Surface, ticks } from "../plots/canvas.ts";
import type { Store } from "../store.ts";
import { FAINT, ink } from "../theme.ts";
import { type Html, html } from "../ui.ts";
import { dot, LinkedView, type Spot, write } from "./linked.ts";

const SCATTER_HEIGHT = 170;
const AXIS = 16;

interface ScatterPoint {
  index: number;
  /** Across. */
  ratio: number;
  /** Up. */
  value: number;
  /** The two, for the line above the plot. */
  words: string;
}

export function QualityView({ store }: { store: Store }): Html {
  const { view } = store;
  const draw = (surface: Surface): Spot[] => {
    const points = view.traces.flatMap((_, index) => {
      const { ccc, snr } = view.quality(index) ?? {};
      if (ccc === undefined || !snr) return [];
      return {
        index,
        ratio: snr,
        value: ccc,
        words: `CCC ${ccc.toFixed(2)}, SNR ${snr.toFixed(2)}`,
      };
    });
    return drawScatter(store, surface, points, "No quality factors yet");
  };
  return html`<${LinkedView} caption="Quality: CCC against SNR" height=${SCATTER_HEIGHT} ...${{
    store,
    draw,
  }} />`;
}

/** Shown while attenuation is asked for. Under it stands why any kept trace has no dot. */
export function AttenuationView({ store }: { store: Store }): Html {
  if (!store.view.setup.decisions.get("attenuation")) return null;
  const { attenuation } = store.state;
  const draw = (surface: Surface): Spot[] => {
    const points = (attenuation ?? []).flatMap(({ tstar, logAmplitude }, index) => {
      if (!tstar || !logAmplitude) return [];
      const words = `t* ${numeral(+tstar.value.toFixed(2))} s, × ${ratioText(logAmplitude.value)}`;
      return { index, ratio: Math.exp(logAmplitude.value), value: tstar.value, words };
    });
    return drawScatter(
      store,
      surface,
      points,
      attenuation ? "No trace has both" : "Press MCCC to measure them",
    );
  };
  const reasons = (attenuation ?? []).flatMap(({ reason }) => reason ?? []);
  return html`
    <div>
      <${LinkedView} caption="t* (s) against amplitude ratio" height=${SCATTER_HEIGHT} ...${{
        store,
        draw,
      }} />
      <p class="aimbat-hint">${summarizeReasons(reasons).join(" ")}</p>
    </div>
  `;
}

/** Without points, it says `whyNone`. */
function drawScatter(
  { view, style, screen: { dark } }: Store,
  surface: Surface,
  points: readonly ScatterPoint[],
  whyNone: string,
): Spot[] {
  if (points.length === 0) {
    write(surface, whyNone, surface.width / 2, SCATTER_HEIGHT / 2, "center", dark);
    return [];
  }
  const levels = extent(points.map(({ ratio }) => Math.log10(ratio)), 0.08);
  const values = extent(points.map(({ value }) => value), 0.08);
  const bottom = SCATTER_HEIGHT - AXIS;
  const marked = ticks(values, 4);
  const left = 4 +
    Math.max(...marked.map((tick) => surface.context.measureText(numeral(tick)).width), 0);
  const [across, y] = [linear(levels, [left, surface.width]), linear(values, [bottom, 0])];
  const x = (ratio: number): number => across(Math.log10(ratio));
  for (const tick of marked.filter((tick) => y(tick) > 4)) {
    line(surface, [left, y(tick), surface.width, y(tick)], FAINT);
    write(surface, numeral(tick), left - 3, y(tick), "right", dark);
  }
  const digits = levels[1] - levels[0] > 0.7 ? 1 : 2;
  for (const ratio of new Set(ticks(levels, 4).map((at) => +(10 ** at).toPrecision(digits)))) {
    if (x(ratio) < left || x(ratio) > surface.width - 8) continue;
    line(surface, [x(ratio), 0, x(ratio), bottom], FAINT);
    write(surface, `${ratio}`, x(ratio), SCATTER_HEIGHT - 7, "center", dark);
  }
  return points.map(({ index, ratio, value, words }) => {
    const fill = view.reason(index) ? null : ink(style.selected, dark);
    dot(surface, x(ratio), y(value), 2, fill, dark);
    return { index, x: x(ratio), y: y(value), words };
  });
}
