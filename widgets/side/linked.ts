/** What the linked views share: a caption, a canvas, and the nearest trace under the pointer. */
import { inspect } from "../commands.ts";
import { element } from "../dom.ts";
import { memo, type Part } from "../part.ts";
import { type Surface, surfaceOf } from "../plots/canvas.ts";
import { stationLabels } from "../plots/names.ts";
import type { Store } from "../store.ts";
import { FOREGROUND, ink, MUTED } from "../theme.ts";

/** Where a trace is drawn. Without `x`, it is a whole row. */
export interface Spot {
  index: number;
  x?: number;
  y: number;
  /** The values that the view shows of it, in words. */
  words?: string;
}

export function linkedView(
  store: Store,
  caption: string,
  height: number,
  inputs: () => unknown[],
  draw: (surface: Surface) => Spot[],
): Part {
  const canvas = element("canvas", { role: "img", "aria-label": caption });
  const marker = element("div", { class: "aimbat-marker" });
  const readout = element("p", { class: "aimbat-spot" });
  const spots = memo(() => [store.view, store.screen.dark, store.screen.width, ...inputs()], () => {
    const surface = surfaceOf(canvas, canvas.clientWidth, height);
    surface.context.font = "10px system-ui, sans-serif";
    return draw(surface);
  });
  const nearest = ({ offsetX, offsetY }: MouseEvent): Spot | undefined => {
    const distance = ({ x = offsetX, y }: Spot): number => Math.hypot(x - offsetX, y - offsetY);
    return spots().reduce<Spot | undefined>(
      (best, spot) => best && distance(best) <= distance(spot) ? best : spot,
      undefined,
    );
  };
  canvas.addEventListener("click", (event) => {
    const spot = nearest(event);
    if (spot) inspect(store, spot.index);
  });
  let pointed: number | undefined;
  /** Marks the trace under the pointer, or else the chosen one, and gives its values. */
  const update = (): void => {
    const spot = spots().find(({ index }) => index === (pointed ?? store.screen.chosen));
    marker.hidden = !spot;
    marker.dataset.shape = spot?.x === undefined ? "row" : "ring";
    Object.assign(marker.style, { left: `${spot?.x ?? 0}px`, top: `${spot?.y ?? 0}px` });
    readout.textContent = spot
      ? [stationLabels(store)[spot.index], spot.words].filter(Boolean).join(": ")
      : "";
  };
  canvas.addEventListener("pointermove", (event) => {
    pointed = nearest(event)?.index;
    update();
  });
  canvas.addEventListener("pointerleave", () => {
    pointed = undefined;
    update();
  });
  return {
    node: element(
      "figure",
      {},
      element("figcaption", {}, caption),
      readout,
      element("div", {}, canvas, marker),
    ),
    update,
  };
}

export function write(
  { context }: Surface,
  text: string,
  x: number,
  y: number,
  align: CanvasTextAlign,
  dark: boolean,
): void {
  context.fillStyle = ink(MUTED, dark);
  context.textAlign = align;
  context.textBaseline = "middle";
  context.fillText(text, x, y);
}

/** A filled dot for a selected trace, and a cross for one that is not. */
export function dot(
  { context }: Surface,
  x: number,
  y: number,
  radius: number,
  fill: string | null,
  dark: boolean,
): void {
  context.beginPath();
  if (fill === null) {
    for (const side of [-1, 1]) {
      context.moveTo(x - 3, y - 3 * side);
      context.lineTo(x + 3, y + 3 * side);
    }
  } else {
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.fillStyle = fill;
    context.fill();
  }
  context.strokeStyle = ink(fill === null ? FOREGROUND : MUTED, dark);
  context.lineWidth = fill === null ? 1.2 : 0.4;
  if (fill === null || radius > 2) context.stroke();
}
