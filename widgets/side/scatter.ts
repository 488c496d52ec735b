/** A dot for each trace, against a ratio on a logarithmic axis. */
import { ratioText, summarizeReasons } from "../../src/figures/event/attenuation-values.ts";
import { extent, line, linear, numeral, type Surface, ticks, write } from "../plots/canvas.ts";
import type { Store } from "../store.ts";
import { FAINT, ink } from "../theme.ts";
import { type Html, html } from "../ui.ts";
import { dot, LinkedView, type Spot } from "./linked.ts";

const SCATTER_HEIGHT = 170;
const AXIS = 16;

interface ScatterPoint {
  /** Across. */
  ratio: number;
  /** Up. */
  value: number;
  /** The two, for the line above the plot. */
  words: string;
}

export function QualityView({ store }: { store: Store }): Html {
  const pointOf = (index: number): ScatterPoint | undefined => {
    const { ccc, snr } = store.view.quality(index) ?? {};
    if (ccc === undefined || !snr) return;
    return { ratio: snr, value: ccc, words: `CCC ${ccc.toFixed(2)}, SNR ${snr.toFixed(2)}` };
  };
  return scatter(store, "Quality: CCC against SNR", pointOf, "No quality factors yet");
}

/** Shown while attenuation is asked for. Under it stands why any kept trace has no dot. */
export function AttenuationView({ store }: { store: Store }): Html {
  if (!store.view.setup.decisions.get("attenuation")) return null;
  const { attenuation } = store.state;
  const pointOf = (index: number): ScatterPoint | undefined => {
    const { tstar, logAmplitude } = attenuation?.[index] ?? {};
    if (!tstar || !logAmplitude) return;
    const words = `t* ${numeral(+tstar.value.toFixed(2))} s, × ${ratioText(logAmplitude.value)}`;
    return { ratio: Math.exp(logAmplitude.value), value: tstar.value, words };
  };
  const whyNone = attenuation ? "No trace has both" : "Press MCCC to measure them";
  const reasons = (attenuation ?? []).flatMap(({ reason }) => reason ?? []);
  return html`
    <div>
      ${scatter(store, "t* (s) against amplitude ratio", pointOf, whyNone)}
      <p class="aimbat-hint">${summarizeReasons(reasons).join(" ")}</p>
    </div>
  `;
}

/** Without points, it says `whyNone`. */
function scatter(
  store: Store,
  caption: string,
  pointOf: (index: number) => ScatterPoint | undefined,
  whyNone: string,
): Html {
  const draw = (surface: Surface): Spot[] => {
    const points = store.view.traces.map((_, index) => pointOf(index));
    if (points.some(Boolean)) return drawScatter(store, surface, points);
    write(surface, whyNone, [surface.width / 2, SCATTER_HEIGHT / 2]);
    return [];
  };
  return html`<${LinkedView} height=${SCATTER_HEIGHT} ...${{ store, caption, draw }} />`;
}

function drawScatter(
  { view, style }: Store,
  surface: Surface,
  byTrace: (ScatterPoint | undefined)[],
): Spot[] {
  const points = byTrace.flatMap((point, index) => point ? { ...point, index } : []);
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
    write(surface, numeral(tick), [left - 3, y(tick)], "right");
  }
  const digits = levels[1] - levels[0] > 0.7 ? 1 : 2;
  for (const ratio of new Set(ticks(levels, 4).map((at) => +(10 ** at).toPrecision(digits)))) {
    if (x(ratio) < left || x(ratio) > surface.width - 8) continue;
    line(surface, [x(ratio), 0, x(ratio), bottom], FAINT);
    write(surface, `${ratio}`, [x(ratio), SCATTER_HEIGHT - 7]);
  }
  return points.map(({ index, ratio, value, words }) => {
    const fill = view.reason(index) ? null : ink(style.selected, surface.dark);
    dot(surface, x(ratio), y(value), 2, fill);
    return { index, x: x(ratio), y: y(value), words };
  });
}
