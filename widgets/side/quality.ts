import type { Part } from "../part.ts";
import type { Store } from "../store.ts";
import { linkedView } from "./linked.ts";
import { drawScatter, SCATTER_HEIGHT } from "./scatter.ts";

export function qualityView(store: Store): Part {
  return linkedView(store, "Quality: CCC against SNR", SCATTER_HEIGHT, () => [], (surface) => {
    const points = store.view.traces.flatMap((_, index) => {
      const { ccc, snr } = store.view.quality(index) ?? {};
      if (ccc === undefined || !snr) return [];
      return [{
        index,
        ratio: snr,
        value: ccc,
        words: `CCC ${ccc.toFixed(2)}, SNR ${snr.toFixed(2)}`,
      }];
    });
    return drawScatter(store, surface, points, "No quality factors yet");
  });
}
