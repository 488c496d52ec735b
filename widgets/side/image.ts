import { diverging, valueAt } from "../../src/figures/drawing.ts";
import { IMAGE } from "../../src/picker/excerpts.ts";
import { imageContent } from "../../src/picker/first-screen.ts";
import { linear, numeral, type Surface, ticks, write } from "../plots/canvas.ts";
import { wigglesIn } from "../plots/on-axis.ts";
import type { Store } from "../store.ts";
import { type Html, html } from "../ui.ts";
import { LinkedView, type Spot } from "./linked.ts";

const [HEIGHT, AXIS] = [190, 14];

/** All selected traces as rows of colour, aligned on their last picks, in the order of the pages. */
export function ImageView({ store }: { store: Store }): Html {
  const inputs = [store.order, store.excerptCount];
  const draw = (surface: Surface): Spot[] => drawImage(store, surface);
  return html`<${LinkedView} caption="All traces, aligned" height=${HEIGHT} ...${{
    store,
    inputs,
    draw,
  }} />`;
}

function drawImage(store: Store, surface: Surface): Spot[] {
  const { context, width } = surface;
  const { window: range, all: rows, drawn } = imageContent(store.view, store.order);
  const wiggles = wigglesIn(store, drawn, store.view.lastPick, range, { columns: IMAGE.columns });
  const [columns, lines, height] = [Math.ceil(width), wiggles.length, HEIGHT - AXIS];
  if (lines === 0 || columns === 0) return [];

  const image = new ImageData(columns, lines);
  const colors = Uint32Array.from({ length: 129 }, (_, level) => {
    const [red, green, blue] = diverging(level / 64 - 1);
    return 0xff000000 | blue << 16 | green << 8 | red;
  });
  const pixels = new Uint32Array(image.data.buffer);
  const time = linear([0, columns], range);
  for (let line = 0; line < lines; line++) {
    const wiggle = wiggles[line];
    for (let column = 0; column < columns; column++) {
      const value = Math.max(-1, Math.min(1, valueAt(wiggle, time(column + 0.5)) || 0));
      pixels[line * columns + column] = colors[Math.round(64 + 64 * value)];
    }
  }
  const layer = new OffscreenCanvas(columns, lines);
  layer.getContext("2d")!.putImageData(image, 0, 0);
  context.imageSmoothingEnabled = false;
  context.drawImage(layer, 0, 0, width, height);

  const x = linear(range, [0, width]);
  for (const tick of ticks(range, 4).filter((tick) => x(tick) > 12 && x(tick) < width - 12)) {
    write(surface, `${numeral(tick)} s`, [x(tick), height + 8]);
  }
  return rows.map((index, row) => ({ index, y: (row + 0.5) / rows.length * height }));
}
