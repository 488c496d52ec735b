import type { TimeWindow } from "../../src/align/window.ts";
import { ink, MUTED } from "../theme.ts";
import { useLayoutEffect, useRef } from "../ui.ts";

/** Draws in CSS pixels, on as many device pixels as the screen has. */
export interface Surface {
  context: CanvasRenderingContext2D;
  width: number;
  height: number;
  ratio: number;
  dark: boolean;
}

/** Sizes and clears a canvas. */
function surfaceOf(canvas: HTMLCanvasElement, height: number, dark: boolean): Surface {
  const width = canvas.clientWidth;
  const ratio = globalThis.devicePixelRatio || 1;
  canvas.width = Math.max(1, Math.round(width * ratio));
  canvas.height = Math.max(1, Math.round(height * ratio));
  canvas.style.height = `${height}px`;
  const context = canvas.getContext("2d")!;
  context.scale(ratio, ratio);
  context.lineJoin = "bevel";
  return { context, width, height, ratio, dark };
}

export type Scale = (value: number) => number;

export function linear([from, to]: readonly number[], [start, end]: readonly number[]): Scale {
  return (value) => start + (value - from) / (to - from) * (end - start);
}

/** About `count` round numbers within a range. */
export function ticks([start, end]: TimeWindow, count: number): number[] {
  const rough = (end - start) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power * 1.3 >= rough) ?? 10);
  const first = Math.ceil(start / step);
  return Array.from(
    { length: Math.floor(end / step) - first + 1 },
    (_, i) => +((first + i) * step).toPrecision(10),
  );
}

/** With a true minus sign, and with so many `decimals` if they are given. */
export const numeral = (value: number, decimals?: number): string =>
  (decimals === undefined ? `${value}` : value.toFixed(decimals)).replace("-", "−");

/** In hundredths, and always with a sign. */
export const signed = (value: number): string =>
  `${value <= -0.005 ? "−" : "+"}${Math.abs(value).toFixed(2)}`;

/** The lowest and the highest value, moved apart by `margin` of their distance. */
export function extent(values: readonly number[], margin: number): TimeWindow {
  const low = values.reduce((a, b) => Math.min(a, b), Infinity);
  const high = values.reduce((a, b) => Math.max(a, b), -Infinity);
  const room = (high - low || 1) * margin;
  return values.length > 0 ? [low - room, high + room] : [0, 1];
}

export function line(
  { context }: Surface,
  [x1, y1, x2, y2]: readonly number[],
  color: string,
  width = 1,
  dash: readonly number[] = [],
): void {
  context.beginPath();
  context.moveTo(x1, y1);
  context.lineTo(x2, y2);
  context.strokeStyle = color;
  context.lineWidth = width;
  context.setLineDash(dash);
  context.stroke();
  context.setLineDash([]);
}

export function band(
  { context }: Surface,
  [x1, y1, x2, y2]: readonly number[],
  color: string,
  opacity: number,
): void {
  context.globalAlpha = opacity;
  context.fillStyle = color;
  context.fillRect(x1, y1, x2 - x1, y2 - y1);
  context.globalAlpha = 1;
}

export function write(
  { context, dark }: Surface,
  text: string,
  [x, y]: readonly number[],
  textAlign: CanvasTextAlign = "center",
  fillStyle: string = ink(MUTED, dark),
): void {
  Object.assign(context, { fillStyle, textAlign, textBaseline: "middle" });
  context.fillText(text, x, y);
}

/** A reference for a canvas, which is drawn again when one of `inputs`, the theme or the width changes. */
export function useCanvas(
  { dark, width }: { dark: boolean; width: number },
  height: number,
  inputs: unknown[],
  draw: (surface: Surface) => void,
): { current: HTMLCanvasElement | null } {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    // A notebook builds an output before it puts it on the page.
    if (width > 0) draw(surfaceOf(canvas.current!, height, dark));
  }, [dark, width, height, ...inputs]);
  return canvas;
}
