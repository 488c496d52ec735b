import { button, element } from "./dom.ts";
import type { Part } from "./part.ts";
import type { Store } from "./store.ts";

/** How far a long step has come, and the way out of it. It lies over the end of the message bar. */
export function progressBar(store: Store): Part {
  const stage = element("span");
  const bar = element("progress", { max: 1, "aria-label": "Progress" });
  const cancel = button("Cancel", "Stop, and change nothing", () => store.cancel());
  const node = element("div", { class: "aimbat-progress" }, element("div", {}, stage, bar, cancel));
  return {
    node,
    update() {
      const { progress } = store.screen;
      node.hidden = !progress;
      stage.textContent = progress?.stage ?? "";
      if (progress?.stage) bar.value = progress.fraction;
      else bar.removeAttribute("value");
    },
  };
}
