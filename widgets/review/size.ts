import { useLayoutEffect, useSignal } from "../ui.ts";

/** The inner width or height of an element, in pixels. The component is drawn again when it changes. */
export function useSize(
  element: { current: HTMLElement | null },
  side: "clientWidth" | "clientHeight",
): number {
  const size = useSignal(0);
  useLayoutEffect(() => {
    const node = element.current!;
    const observer = new ResizeObserver(() => requestAnimationFrame(() => size.value = node[side]));
    observer.observe(node);
    size.value = node[side];
    return () => observer.disconnect();
  }, []);
  return size.value;
}
