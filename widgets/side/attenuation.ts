import { ratioText, summarizeReasons } from "../../src/figures/event/attenuation-values.ts";
import { element } from "../dom.ts";
import type { Part } from "../part.ts";
import { numeral } from "../plots/canvas.ts";
import type { Store } from "../store.ts";
import { linkedView } from "./linked.ts";
import { drawScatter, SCATTER_HEIGHT } from "./scatter.ts";

/** Shown while attenuation is asked for. Under it stands why any kept trace has no dot. */
export function attenuationView(store: Store): Part {
  const caption = "t* (s) against amplitude ratio";
  const scatter = linkedView(store, caption, SCATTER_HEIGHT, () => [], (surface) => {
    const { attenuation } = store.state;
    const points = (attenuation ?? []).flatMap(({ tstar, logAmplitude }, index) =>
      tstar && logAmplitude
        ? [{
          index,
          ratio: Math.exp(logAmplitude.value),
          value: tstar.value,
          words: `t* ${numeral(+tstar.value.toFixed(2))} s, × ${ratioText(logAmplitude.value)}`,
        }]
        : []
    );
    const whyNone = attenuation ? "No trace has both" : "Press MCCC to measure them";
    return drawScatter(store, surface, points, whyNone);
  });
  const lacking = element("p", { class: "aimbat-hint" });
  const node = element("div", {}, scatter.node, lacking);
  return {
    node,
    update() {
      node.hidden = !store.view.setup.decisions.get("attenuation");
      if (node.hidden) return;
      scatter.update();
      const reasons = (store.state.attenuation ?? []).flatMap(({ reason }) => reason ?? []);
      lacking.textContent = summarizeReasons(reasons).join(" ");
    },
  };
}
