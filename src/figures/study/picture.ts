/**
 * A small picture of an event's alignment, for lists of events. From the top: the stack with its
 * window and onset, the kept traces as rows of colour, and those set aside as rows of grey. A good
 * alignment shows as straight upright stripes. A study draws thousands, so it sets pixels itself.
 */
import { encode } from "npm:fast-png@8.0.0";
import type { TimeWindow } from "../../align/window.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { lastResult } from "../../measurement/steps/results.ts";
import { View } from "../../measurement/view.ts";
import { stretchOf } from "../../study/stretch.ts";

export const [PICTURE_WIDTH, PICTURE_HEIGHT] = [240, 120];
/** Pixels: of the stack's strip, and between the kept traces and the others. */
const [STACK_HEIGHT, GAP] = [34, 4];
/** What is shown before and after the window, in lengths of it. */
const [BEFORE, AFTER] = [0.4, 0.6];

/** Sixteen colours make a pixel half a byte. Each ramp runs from down to up. */
const KEPT = [0x2166ac, 0x67a9cf, 0xd1e5f0, 0xffffff, 0xfddbc7, 0xef8a62, 0xb2182b];
const ASIDE = [0xffffff, 0xe8e8e8, 0xcccccc, 0x999999, 0x555555];
const COLORS = [...KEPT, ...ASIDE, 0x111111, 0xfdf0c2, 0xd55e00];
const [PAPER, INK, WINDOW, ONSET] = [3, 12, 13, 14];
const PALETTE = COLORS.map((color) => [color >> 16, color >> 8 & 255, color & 255]);

/** The bytes of a PNG. They depend on the measurement alone. */
export function drawThumbnail(measurement: Measurement): Uint8Array {
  const view = new View(measurement.setup, measurement.results());
  const window = lastResult(view.results)?.window ?? measurement.decisions.get("window");
  const length = window[1] - window[0];
  const span: TimeWindow = [window[0] - BEFORE * length, window[1] + AFTER * length];
  const column = (time: number): number =>
    Math.round((time - span[0]) / (span[1] - span[0]) * (PICTURE_WIDTH - 1));

  const usualDelay = view.meanOffset(view.lastPick, "t0") ?? 0;
  const rowOf = (index: number): Float32Array | undefined => {
    const time = view.pick(index, view.lastPick) ?? (view.pick(index, "t0") ?? NaN) + usualDelay;
    const row = stretchOf(view.waveform(index), time, span, PICTURE_WIDTH, window);
    return view.polarity(index) > 0 ? row : row?.map((value) => -value);
  };
  const likeness = view.traces.map((_, i) => Math.abs(view.quality(i)?.ccc ?? 0));
  const bestFirst = [...view.traces.keys()].sort((a, b) => likeness[b] - likeness[a]);
  const kept = bestFirst.filter((i) => view.reason(i) === null);
  const aside = bestFirst.filter((i) => view.reason(i) !== null);

  const room = PICTURE_HEIGHT - STACK_HEIGHT - (aside.length > 0 ? GAP : 0);
  const asideHeight = Math.ceil(room * aside.length / bestFirst.length);
  const keptRows = sampleRows(kept, room - asideHeight, rowOf);
  const pixels = new Uint8Array(PICTURE_WIDTH * PICTURE_HEIGHT).fill(PAPER);
  for (let y = 0; y < STACK_HEIGHT - 1; y++) {
    const row = pixels.subarray(y * PICTURE_WIDTH);
    row.fill(WINDOW, column(window[0]), column(window[1]));
    if (view.results.sync && span[0] < 0 && span[1] > 0) row[column(0)] = ONSET;
  }
  drawStack(pixels, keptRows);
  paint(pixels, STACK_HEIGHT, keptRows, 0, KEPT.length);
  const asideRows = sampleRows(aside, asideHeight, rowOf);
  paint(pixels, PICTURE_HEIGHT - asideHeight, asideRows, KEPT.length, ASIDE.length);

  const data = new Uint8Array(pixels.length / 2);
  for (let i = 0; i < data.length; i++) data[i] = pixels[2 * i] << 4 | pixels[2 * i + 1];
  const size = { width: PICTURE_WIDTH, height: PICTURE_HEIGHT };
  return encode({ ...size, data, depth: 4, channels: 1, palette: PALETTE });
}

type Row = Float32Array | undefined;

/** A trace for each line of pixels. Of too many, an even choice: a mean would hide the misfits. */
function sampleRows(indices: number[], height: number, rowOf: (index: number) => Row): Row[] {
  const selection = Array.from(
    { length: height },
    (_, y) => indices[Math.ceil((y + 1) * indices.length / height) - 1],
  );
  const rows = new Map([...new Set(selection)].map((index) => [index, rowOf(index)]));
  return selection.map((index) => rows.get(index));
}

/** The ramp is `levels` colours of the palette from `first`. */
function paint(pixels: Uint8Array, top: number, rows: Row[], first: number, levels: number): void {
  rows.forEach((row, y) => {
    for (let x = 0; row && x < PICTURE_WIDTH; x++) {
      if (Number.isNaN(row[x])) continue;
      const level = Math.max(0, Math.min(levels - 1, Math.floor((row[x] + 1) / 2 * levels)));
      pixels[(top + y) * PICTURE_WIDTH + x] = first + level;
    }
  });
}

function drawStack(pixels: Uint8Array, rows: Row[]): void {
  const stack = new Float64Array(PICTURE_WIDTH);
  for (const row of new Set(rows)) {
    for (let x = 0; row && x < PICTURE_WIDTH; x++) stack[x] += row[x] || 0;
  }
  const peak = Math.max(...stack.map(Math.abs));
  if (peak === 0) return;
  const middle = (STACK_HEIGHT - 2) / 2;
  const heights = stack.map((value) => Math.round(middle - value / peak * (middle - 1)));
  heights.forEach((y, x) => {
    const last = heights[x - 1] ?? y;
    for (let at = Math.min(y, last); at <= Math.max(y, last); at++) {
      pixels[at * PICTURE_WIDTH + x] = INK;
    }
  });
}
