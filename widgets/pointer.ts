/** Where the mouse or the pen rests. What lies under it is looked up each time, as the page moves. */
export interface Pointer {
  /** In the window's pixels. Absent outside the window, and after a touch. */
  place?: { clientX: number; clientY: number };
  under(): Element | null;
}

/** `onchange` is told whether the person moved the pointer, or only the page under it changed. */
export function trackPointer(onchange: (moved: boolean) => void, signal: AbortSignal): Pointer {
  const pointer: Pointer = {
    under: () =>
      pointer.place
        ? document.elementFromPoint(pointer.place.clientX, pointer.place.clientY)
        : null,
  };
  const options = { capture: true, passive: true, signal };
  for (const type of ["pointerover", "pointermove", "pointerdown"] as const) {
    addEventListener(type, ({ clientX, clientY, pointerType }) => {
      pointer.place = pointerType === "touch" ? undefined : { clientX, clientY };
      onchange(type !== "pointerover");
    }, options);
  }
  addEventListener("pointerout", ({ relatedTarget }) => {
    if (relatedTarget) return;
    pointer.place = undefined;
    onchange(false);
  }, options);
  addEventListener("wheel", () => onchange(true), options);
  addEventListener("scroll", () => onchange(false), options);
  return pointer;
}

/** Whether a finger is the main pointer, as on a tablet. */
export const byTouch = (): boolean => globalThis.matchMedia?.("(pointer: coarse)").matches ?? false;
