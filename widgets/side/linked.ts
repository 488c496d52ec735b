/** What the linked views share: a caption, a canvas, and the nearest trace under the pointer. */
import { inspect } from "../commands.ts";
import { type Surface, useCanvas } from "../plots/canvas.ts";
import { stationLabels } from "../plots/names.ts";
import type { Store } from "../store.ts";
import { FOREGROUND, ink, MUTED } from "../theme.ts";
import { type Html, html, useSignal } from "../ui.ts";

/** Where a trace is drawn. Without `x`, it is a whole row. */
export interface Spot {
  index: number;
  x?: number;
  y: number;
  /** The values that the view shows of it, in words. */
  words?: string;
}

interface LinkedViewProps {
  store: Store;
  caption: string;
  height: number;
  /** What `draw` reads besides the view. */
  inputs?: unknown[];
  draw(surface: Surface): Spot[];
}

/** It marks the trace under the pointer, or else the chosen one, and gives its values. */
export function LinkedView({ store, caption, height, inputs = [], draw }: LinkedViewProps): Html {
  const [spots, pointed] = [useSignal<Spot[]>([]), useSignal<number | undefined>(undefined)];
  const canvas = useCanvas(store.screen, height, [store.view, caption, ...inputs], (surface) => {
    surface.context.font = "10px system-ui, sans-serif";
    spots.value = draw(surface);
  });
  const nearest = ({ offsetX, offsetY }: MouseEvent): number | undefined => {
    const distance = ({ x = offsetX, y }: Spot): number => Math.hypot(x - offsetX, y - offsetY);
    return spots.value.reduce<Spot | undefined>(
      (best, spot) => best && distance(best) <= distance(spot) ? best : spot,
      undefined,
    )?.index;
  };
  const listeners = {
    onClick: (event: MouseEvent) => spots.value.length > 0 && inspect(store, nearest(event)!),
    onPointerMove: (event: MouseEvent) => pointed.value = nearest(event),
    onPointerLeave: () => pointed.value = undefined,
  };
  const spot = spots.value.find(({ index }) => index === (pointed.value ?? store.screen.chosen));
  return html`
    <figure>
      <figcaption>${caption}</figcaption>
      <p class="aimbat-spot">${spot &&
        [stationLabels(store)[spot.index], spot.words].filter(Boolean).join(": ")}</p>
      <div>
        <canvas ref=${canvas} role="img" aria-label=${caption} ...${listeners} />
        ${spot &&
          html`<div class="aimbat-marker" data-shape=${
            spot.x === undefined ? "row" : "ring"
          } style=${`left:${spot.x ?? 0}px;top:${spot.y}px`} />`}
      </div>
    </figure>
  `;
}

/** A filled dot for a selected trace, and a cross for one that is not. */
export function dot(
  { context, dark }: Surface,
  x: number,
  y: number,
  radius: number,
  fill: string | null,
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
