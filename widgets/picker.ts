import type { Opening } from "../src/picker/opening.ts";
import type { Host } from "../src/picker/protocol.ts";
import { element } from "./dom.ts";
import { type Keyboard, keyboardFor } from "./keyboard.ts";
import { keyHandler, keyHelp } from "./keys.ts";
import { namesWidth } from "./plots/names.ts";
import { hasExpected } from "./plots/notes.ts";
import type { Cursor } from "./plots/cursor.ts";
import { plots } from "./plots/plots.ts";
import { progressBar } from "./progress.ts";
import { sidePanel } from "./side/side.ts";
import { fixedHeightBox } from "./fixed-height.ts";
import { Store } from "./store.ts";
import { CSS } from "./style.ts";
import { watchTheme } from "./theme.ts";
import { actionBar, messageBar, noticeList, viewBar } from "./toolbar.ts";

export interface MountedPicker {
  root: HTMLElement;
  store: Store;
  cursor: Cursor;
}

/**
 * Shows the picker in `parent` until `signal` aborts. In a notebook it shares the keys with the
 * cells, and in a review it uses the review's keyboard.
 */
export function mountPicker(
  parent: HTMLElement,
  opening: Opening,
  host: Host,
  signal: AbortSignal = new AbortController().signal,
  within: "page" | "notebook" | Keyboard = "page",
): MountedPicker {
  const store = new Store(opening, host);
  const root = element("div", {
    class: "aimbat",
    tabindex: 0,
    role: "application",
    "aria-label": "Picker",
    "data-expected": hasExpected(store),
    style: `--left:${namesWidth(store)}px`,
  });
  const keyboard = typeof within === "string"
    ? keyboardFor(root, within === "page", signal)
    : within;
  const main = plots(store, signal);
  const bars = [
    ...store.reviewing ? [] : [actionBar(store)],
    viewBar(store, element("span")),
    progressBar(store),
  ];
  const texts = [messageBar(store), noticeList(store)];
  const body = [main, ...store.mode === "view" ? [] : [sidePanel(store)], keyHelp(store)];
  root.append(
    element("style", {}, CSS),
    ...bars.map(({ node }) => node),
    fixedHeightBox(main.node, ...texts.map(({ node }) => node)),
    element("div", { class: "aimbat-body" }, ...body.map(({ node }) => node)),
  );
  keyboard.listen(keyHandler(store, main), signal);
  parent.append(root);

  store.onchange = () => {
    const { dark, range, closed, width } = store.screen;
    Object.assign(root.dataset, { theme: dark ? "dark" : "light", range: range.join(" ") });
    if (closed) {
      root.replaceChildren(
        element("style", {}, CSS),
        element("p", { role: "status" }, "The picker is closed."),
      );
    } // A notebook builds an output before it puts it on the page.
    else if (width > 0) { for (const part of [...bars, ...texts, ...body]) part.update(); }
    const loading = store.excerpts?.loading ?? false;
    root.toggleAttribute("data-loading", loading);
    root.setAttribute("aria-busy", `${loading || store.pending.length > 0}`);
  };
  const measure = (): void => {
    const width = root.clientWidth * devicePixelRatio;
    if (width !== store.screen.width) store.show({ width });
  };
  watchTheme((dark) => {
    // JupyterLab hides the page while it changes the theme, too briefly for the observer to tell.
    store.show({ dark, width: 0 });
    requestAnimationFrame(measure);
  }, signal);
  measure();
  const observer = new ResizeObserver(() => requestAnimationFrame(measure));
  observer.observe(root);
  signal.addEventListener("abort", () => {
    observer.disconnect();
    store.onchange = () => {};
    root.remove();
  });
  return { root, store, cursor: main.cursor };
}
