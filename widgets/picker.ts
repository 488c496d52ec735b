import type { Opening } from "../src/picker/opening.ts";
import type { Host } from "../src/picker/protocol.ts";
import { type Keyboard, keyboardFor } from "./keyboard.ts";
import { keyHandler, KeyHelp } from "./keys.ts";
import type { Cursor } from "./plots/cursor.ts";
import { makePlots, type Plots } from "./plots/geometry.ts";
import { namesWidth } from "./plots/names.ts";
import { hasExpected } from "./plots/notes.ts";
import { PlotsView } from "./plots/plots.ts";
import { SidePanel } from "./side/side.ts";
import { Store } from "./store.ts";
import { CSS } from "./style.ts";
import { watchTheme } from "./theme.ts";
import { ActionBar, MessageBar, Notices, ProgressBar, ViewBar } from "./toolbar.ts";
import { type Html, html, render, useLayoutEffect, useRef } from "./ui.ts";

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
  const store = new Store(opening, host, typeof within !== "string", signal);
  const root = Object.assign(document.createElement("div"), { className: "aimbat", tabIndex: 0 });
  root.setAttribute("role", "application");
  root.setAttribute("aria-label", "Picker");
  root.style.setProperty("--left", `${namesWidth(store)}px`);
  const keyboard = typeof within === "string"
    ? keyboardFor(root, within === "page", signal)
    : within;
  const plots = makePlots(store, root, signal);
  keyboard.listen(keyHandler(store, plots), signal);
  parent.append(root);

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
  render(
    html`
      <style>${CSS}</style>
      <${Picker} ...${{ store, root, keyboard, plots }} />
    `,
    root,
  );
  const observer = new ResizeObserver(() => requestAnimationFrame(measure));
  observer.observe(root);
  signal.addEventListener("abort", () => {
    observer.disconnect();
    render(null, root);
    root.remove();
  });
  return { root, store, cursor: plots.cursor };
}

function Picker(
  { store, root, keyboard, plots }: {
    store: Store;
    root: HTMLElement;
    keyboard: Keyboard;
    plots: Plots;
  },
): Html {
  const { screen: { dark, range, closed }, pending } = store;
  const texts = useRef<HTMLElement>(null);
  root.toggleAttribute("data-expected", hasExpected(store));
  // After the plots are drawn, since drawing is what asks for excerpts.
  useLayoutEffect(() => {
    const loading = store.excerpts?.loading ?? false;
    Object.assign(root.dataset, { theme: dark ? "dark" : "light", range: range.join(" ") });
    root.toggleAttribute("data-loading", loading);
    root.setAttribute("aria-busy", `${loading || pending.length > 0}`);
  });
  if (closed) return html`<p role="status">The picker is closed.</p>`;

  // Texts come and go above the plots, and nothing may move under a person who picks.
  const onPoint = (isInside: boolean): void => {
    const box = texts.current!;
    box.style.height = isInside ? `${box.getBoundingClientRect().height}px` : "";
  };
  return html`
    ${!store.reviewing && html`<${ActionBar} store=${store} />`}
    <${ViewBar} store=${store} keyboard=${keyboard} />
    <${ProgressBar} store=${store} />
    <div class="aimbat-texts" ref=${texts}>
      <${MessageBar} store=${store} />
      <${Notices} store=${store} />
    </div>
    <div class="aimbat-body">
      <${PlotsView} store=${store} plots=${plots} onPoint=${onPoint} />
      ${store.mode !== "view" && html`<${SidePanel} store=${store} />`}
      <${KeyHelp} store=${store} />
    </div>
  `;
}
