/**
 * Whose a key is: the picker's, a field's or the notebook's. In a notebook the picker has the keys
 * only while it has the focus. A pointer that rests on it gives it none.
 */
import { type Html, html, type ReadonlySignal, signal as makeSignal } from "./ui.ts";

/** Says whether it has used the key. Ctrl+Z comes as u, and with Shift as U. */
export type KeyHandler = (key: string, event: KeyboardEvent) => boolean;

export interface Keyboard {
  /** Whether the keys come here. */
  state: ReadonlySignal<keyof typeof SIGNS>;
  /** Handlers are asked in the order in which they came. */
  listen(handler: KeyHandler, signal: AbortSignal): void;
}

const SIGNS = {
  on: ["Keys act here", "What you type goes to the picker"],
  off: ["Click for keys", "What you type goes elsewhere. Click here to use the picker's keys"],
};

export function KeySign({ keyboard }: { keyboard: Keyboard }): Html {
  const [words, title] = SIGNS[keyboard.state.value];
  return html`<span class="aimbat-keys" title=${title}>${words}</span>`;
}

const STILL = { preventScroll: true };

/** What keeps the keys to itself. */
const TYPED_IN = ":read-write, dialog *, [role=menu], [role=menu] *, iframe";

/** The key's name for a handler, or nothing for a shortcut of the browser or the notebook. */
function nameOf({ key, ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent): string | undefined {
  // Many keyboards need AltGr or Option for a bracket.
  if (altKey) return /^[[\]]$/.test(key) ? key : undefined;
  if (ctrlKey || metaKey) return key.toLowerCase() === "z" ? shiftKey ? "U" : "u" : undefined;
  return /^(.|Arrow.+|Escape)$/u.test(key) ? key : undefined;
}

/** With `alone`, `root` is all that the page is for, and has the keys without being asked. */
export function keyboardFor(root: HTMLElement, alone: boolean, signal: AbortSignal): Keyboard {
  const handlers = new Set<KeyHandler>();
  const state = makeSignal<keyof typeof SIGNS>("off");
  const options = { capture: true, signal };
  const focused = (): Element => document.activeElement ?? document.body;
  const hasFocus = (): boolean => alone || root.contains(focused());
  const pointsAtPlots = (): boolean => root.querySelector(".aimbat-plots:hover") !== null;

  function showState(): void {
    const isOn = document.hasFocus() && hasFocus() && !focused().matches(TYPED_IN);
    root.dataset.keys = state.value = isOn ? "on" : "off";
  }

  function isOurs(key: string, { ctrlKey, metaKey }: KeyboardEvent): boolean {
    if (!hasFocus()) return false;
    if (root.contains(focused()) && focused().matches("[inputmode=decimal]")) {
      // No number holds a t, and the digit after it must not end up in the field.
      return /^[a-df-z]$/i.test(key) && !ctrlKey && !metaKey && pointsAtPlots();
    }
    const isControl = focused().matches(key === " " ? "select, button, input" : "select");
    return !focused().matches(TYPED_IN) && (!isControl || pointsAtPlots());
  }

  addEventListener("keydown", (event) => {
    const key = nameOf(event);
    // JupyterLab gets its shortcuts, but no plain key: x would cut the cell, and m would clear it.
    // It looks for this mark from the focused element upwards, so one on the root alone comes late.
    for (const node of [root, ...root.querySelectorAll(":focus")]) {
      node.toggleAttribute("data-lm-suppress-shortcuts", key !== undefined);
    }
    if (key === undefined || !root.checkVisibility() || !isOurs(key, event)) return;
    const wasInside = root.contains(document.activeElement);
    const used = handlers.values().some((handler) => handler(key, event));
    if (used) event.preventDefault();
    if (used || !wasInside) event.stopImmediatePropagation();
    if (used && (!wasInside || document.activeElement!.matches("input, select"))) root.focus(STILL);
    if (!used && key === "Escape" && !alone) {
      (focused() as HTMLElement).blur();
      root.parentElement?.closest<HTMLElement>("[tabindex]")?.focus(STILL);
    }
  }, options);
  addEventListener("focusin", showState, options);
  for (const type of ["focusout", "focus", "blur"]) {
    addEventListener(type, () => setTimeout(showState), options);
  }
  keepFocusIn(root, signal);
  showState();

  return {
    state,
    listen(handler, signal) {
      handlers.add(handler);
      signal.addEventListener("abort", () => handlers.delete(handler));
    },
  };
}

/** A control that is disabled, hidden or removed while it has the focus hands it to its panel. */
function keepFocusIn(root: HTMLElement, signal: AbortSignal): void {
  let path: HTMLElement[] = [];
  const options = { capture: true, signal };
  addEventListener("focusin", (event) => {
    path = (event.composedPath() as HTMLElement[])
      .filter((node) => node instanceof HTMLElement && root.contains(node));
  }, options);
  addEventListener("pointerdown", ({ target }) => {
    if (!root.contains(target as Node)) path = [];
  }, options);
  const isUsable = (node: HTMLElement): boolean =>
    node.isConnected && !node.closest(":disabled, [hidden], [inert]");
  const observer = new MutationObserver(() => {
    if (path.length === 0 || isUsable(path[0])) return;
    path.find((node) => node.hasAttribute("tabindex") && isUsable(node))?.focus(STILL);
  });
  const attributeFilter = ["disabled", "hidden", "inert"];
  observer.observe(root, { subtree: true, childList: true, attributeFilter });
  signal.addEventListener("abort", () => observer.disconnect());
}
