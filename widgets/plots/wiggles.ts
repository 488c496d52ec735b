/** Traces on a canvas, reduced to their lowest and highest sample in each pixel. */
import type { TimeWindow } from "../../src/align/window.ts";
import { interpolateCurve, type Wiggle } from "../../src/figures/drawing.ts";
import { outline } from "../../src/signal/envelope.ts";
import type { Surface } from "./canvas.ts";

export interface PlacedWiggle {
  wiggle: Wiggle;
  /** Pixels from the top to the zero line. */
  y: number;
  /** Pixels from the zero line to the peak. */
  height: number;
  color: string;
}

export interface Pen {
  width?: number;
  opacity?: number;
  fill?: number;
  fillOpacity?: number;
}

const sampleAt = ({ begin, delta }: Wiggle, time: number): number => (time - begin) / delta;

export function drawWiggle(
  surface: Surface,
  { wiggle: sampled, y, height, color }: PlacedWiggle,
  range: TimeWindow,
  pen: Pen,
): void {
  const { context, width, ratio } = surface;
  const wiggle = interpolateCurve(sampled, range, width);
  const [first, last] = range.map((time) => sampleAt(wiggle, time));
  const indices = outline(wiggle.samples, [first, last], width * ratio);
  if (indices.length === 0) return;
  const x = (i: number): number => (i - first) / (last - first) * width;
  const rise = (i: number): number => height * wiggle.gain * (wiggle.samples[i] - wiggle.mean);
  context.fillStyle = context.strokeStyle = color;

  if (pen.fill) {
    context.beginPath();
    context.moveTo(x(indices[0]), y);
    let before = indices[0];
    for (const i of indices) {
      const [from, to] = [rise(before), rise(i)];
      // A lobe ends where the line crosses zero, which at few samples is far from either.
      if (from * to < 0) context.lineTo(x(before + (i - before) * from / (from - to)), y);
      context.lineTo(x(i), y - pen.fill * Math.max(0, pen.fill * to));
      before = i;
    }
    context.lineTo(x(indices.at(-1)!), y);
    context.globalAlpha = pen.fillOpacity ?? 1;
    context.fill();
  }
  context.beginPath();
  for (const i of indices) context.lineTo(x(i), y - rise(i));
  context.globalAlpha = pen.opacity ?? 1;
  // A line of one device pixel is drawn many times faster than a wider one.
  context.lineWidth = pen.width ?? (indices.length > width * ratio ? 1 / ratio : 1);
  context.stroke();
  context.globalAlpha = 1;
}

/**
 * Hundreds of traces in one colour, as a count of how many cross each pixel. Stroking as many paths
 * would take seconds. With `fill`, it draws their lobes of that sign in place of their lines.
 */
export function drawCrowd(
  surface: Surface,
  crowd: readonly PlacedWiggle[],
  range: TimeWindow,
  opacity: number,
  fill = 0,
): void {
  if (crowd.length === 0) return;
  // Thousands of traces are a haze at any density, and device pixels would only slow them.
  const ratio = crowd.length > 400 ? 1 : surface.ratio;
  const [columns, rows] = [Math.ceil(surface.width * ratio), Math.ceil(surface.height * ratio)];
  // A trace adds 1 at the top of its run in a column and takes 1 off under it: the sum down is the count.
  const steps = new Int32Array(columns * (rows + 1));
  for (const placed of crowd) {
    const inPixels = { ...placed, y: placed.y * ratio, height: placed.height * ratio };
    addRuns(steps, columns, rows, inPixels, range, fill);
  }

  const image = new ImageData(columns, rows);
  const cover = Uint8Array.from({ length: 256 }, (_, count) => 255 * (1 - (1 - opacity) ** count));
  for (let column = 0; column < columns; column++) {
    for (let row = 0, count = 0; row < rows; row++) {
      count += steps[column * (rows + 1) + row];
      image.data[4 * (row * columns + column) + 3] = cover[Math.min(255, count)];
    }
  }
  const layer = new OffscreenCanvas(columns, rows);
  const context = layer.getContext("2d")!;
  context.putImageData(image, 0, 0);
  context.globalCompositeOperation = "source-in";
  context.fillStyle = crowd[0].color;
  context.fillRect(0, 0, columns, rows);
  surface.context.drawImage(layer, 0, 0, columns / ratio, rows / ratio);
}

function addRuns(
  steps: Int32Array,
  columns: number,
  rows: number,
  placed: PlacedWiggle,
  range: TimeWindow,
  fill: number,
): void {
  const { wiggle, wiggle: { samples, mean }, y } = placed;
  const scale = placed.height * wiggle.gain;
  const first = sampleAt(wiggle, range[0]);
  const perColumn = (sampleAt(wiggle, range[1]) - first) / columns;
  let before = NaN;
  for (let column = 0; column <= columns; column++) {
    const position = first + column * perColumn;
    if (position < 0 || position >= samples.length - 1) continue;
    const i = position | 0;
    const value = samples[i] + (position - i) * (samples[i + 1] - samples[i]);
    if (before === before) {
      let low = before < value ? before : value;
      let high = before < value ? value : before;
      for (let k = ((position - perColumn) | 0) + 1; k <= i; k++) {
        if (samples[k] < low) low = samples[k];
        if (samples[k] > high) high = samples[k];
      }
      const a = y - scale * (low - mean), b = y - scale * (high - mean);
      const upper = fill < 0 ? y : a < b ? a : b, lower = fill > 0 ? y : a < b ? b : a;
      const top = Math.max(0, upper) | 0, bottom = Math.min(rows - 1, lower);
      if (top <= bottom && upper <= lower) {
        steps[(column - 1) * (rows + 1) + top]++;
        steps[(column - 1) * (rows + 1) + (bottom | 0) + 1]--;
      }
    }
    before = value;
  }
}
