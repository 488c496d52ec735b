/**
 * Whose a key is: the picker's, a field's or the notebook's. This is decided as the key goes down,
 * so a pointer that only passes over the picker never moves the focus.
 */
import { element } from "./dom.ts";
import { trackPointer } from "./pointer.ts";

/** Says whether it has used the key. Ctrl+Z comes as u, and with Shift as U. */
export type KeyHandler = (key: string, event: KeyboardEvent) => boolean;

export interface Keyboard {
  /** Says on the screen whether the keys come here. */
  sign: HTMLElement;
  /** Handlers are asked in the order in which they came. */
  listen(handler: KeyHandler, signal: AbortSignal): void;
}

const SIGNS = {
  on: ["Keys act here", "What you type goes to the picker"],
  off: ["Point for keys", "Point at the plots, or click here, to use the picker's keys"],
  typing: ["Click for keys", "What you type goes elsewhere. Click here to use the picker's keys"],
};

const STILL = { preventScroll: true };

/** What keeps the keys wherever the pointer is. */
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
  const sign = element("span", { class: "aimbat-keys" });
  const options = { capture: true, signal };
  /** Whether the pointer has moved since the focus did: the later of the two says what is meant. */
  let pointing = false;
  const pointer = trackPointer((moved) => {
    pointing ||= moved;
    showState();
  }, signal);
  const pointsAt = (selector: string): Element | null | undefined =>
    pointing ? pointer.under()?.closest(selector) : undefined;
  const pointsAtPlots = (): boolean => root.contains(pointsAt(".aimbat-plots") ?? null);

  function state(): keyof typeof SIGNS {
    const focused = document.activeElement ?? document.body;
    if (focused.matches(TYPED_IN)) return "typing";
    if (focused.matches("select") && !pointsAtPlots()) return "off";
    const pointed = pointsAt("[data-keys]");
    return (pointed ? pointed === root : alone || root.contains(focused)) ? "on" : "off";
  }

  function showState(): void {
    const now = document.hasFocus() ? state() : "typing";
    if (root.dataset.keys === now) return;
    root.dataset.keys = now;
    [sign.textContent, sign.title] = SIGNS[now];
  }

  function isOurs(key: string, { ctrlKey, metaKey }: KeyboardEvent): boolean {
    const focused = document.activeElement;
    if (root.contains(focused) && focused!.matches("[type=number]")) {
      // No number holds a t, and the digit after it must not end up in the field.
      return /^[a-df-z]$/i.test(key) && !ctrlKey && !metaKey && pointsAtPlots();
    }
    if (key === " " && focused?.matches("button, input") && !pointsAtPlots()) return false;
    return state() === "on";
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
      pointing = false;
      if (wasInside) root.parentElement?.closest<HTMLElement>("[tabindex]")?.focus(STILL);
      showState();
    }
  }, options);
  addEventListener("focusin", () => {
    pointing = false;
    showState();
  }, options);
  for (const type of ["focusout", "focus", "blur"]) {
    addEventListener(type, () => setTimeout(showState), options);
  }
  keepFocusIn(root, signal);
  showState();

  return {
    sign,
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
