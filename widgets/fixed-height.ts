import { element } from "./dom.ts";

/**
 * A box for texts that come and go above `plots`. It keeps its height while the pointer is on the
 * plots, so that nothing moves under a person who picks.
 */
export function fixedHeightBox(plots: HTMLElement, ...texts: HTMLElement[]): HTMLElement {
  const box = element("div", { class: "aimbat-texts" }, ...texts);
  plots.addEventListener("pointerenter", () => {
    box.style.height ||= `${box.getBoundingClientRect().height}px`;
  });
  plots.addEventListener("pointerleave", () => box.style.height = "");
  return box;
}
