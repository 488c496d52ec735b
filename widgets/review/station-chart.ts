/** A station's residuals and polarity against date, on which a span of dates is chosen. */
import type { StationEvent } from "../../src/study/station-history.ts";
import {
  band,
  extent,
  line,
  linear,
  numeral,
  type Surface,
  ticks,
  useCanvas,
  write,
} from "../plots/canvas.ts";
import { FAINT, FOREGROUND, ink, MUTED, TEXT_CONTRAST } from "../theme.ts";
import { type Html, html, useRef } from "../ui.ts";

/** A run of events, by the indices of its first and last. */
export type Run = readonly [first: number, last: number];

export interface ChartContent {
  /** Of the view, in pixels. The chart is drawn again when it changes. */
  width: number;
  /** In order of date. Those without one are left out. */
  events: readonly StationEvent[];
  /** Events at even steps, which parts those of one day. */
  even: boolean;
  dark: boolean;
  /** The one that is only chosen has no label. */
  spans: { run: Run; color: string; label: string }[];
  /** The events whose traces are shown. */
  page: Run;
}

/** By the quarter that the wave comes from. A residual that follows direction is no clock error. */
export const DIRECTIONS = { NE: "#0072b2", SE: "#009e73", SW: "#d55e00", NW: "#882255" };

/** Pixels: the margins, and the lower edges of the residuals, the polarities and the whole. */
const [LEFT, RIGHT, TOP, RESIDUALS, POLARITIES, HEIGHT] = [72, 10, 18, 160, 200, 226];
/** A pointer that moves less than this has clicked. */
const CLICK_PX = 4;
const DAY_MS = 86400e3;

interface ChartProps extends ChartContent {
  onDrag(run: Run | undefined): void;
  onClick(index: number): void;
}

export function StationChart({ onDrag, onClick, ...content }: ChartProps): Html {
  const places = useRef<number[]>([]);
  const press = useRef<{ x: number; isDrag: boolean } | null>(null);
  const canvas = useCanvas(content, HEIGHT, [content], (surface) => {
    places.current = draw(surface, content);
  });
  const listeners = {
    onPointerDown({ offsetX, pointerId, button }: PointerEvent): void {
      if (button !== 0) return;
      press.current = { x: offsetX, isDrag: false };
      canvas.current!.setPointerCapture(pointerId);
    },
    onPointerMove({ offsetX }: PointerEvent): void {
      const [start, xs] = [press.current, places.current];
      if (!start || !(start.isDrag ||= Math.abs(offsetX - start.x) >= CLICK_PX)) return;
      const [low, high] = [Math.min(start.x, offsetX), Math.max(start.x, offsetX)];
      const run: Run = [xs.findIndex((x) => x >= low), xs.findLastIndex((x) => x <= high)];
      onDrag(run[0] >= 0 && run[0] <= run[1] ? run : undefined);
    },
    onPointerUp({ offsetX }: PointerEvent): void {
      const away = places.current.map((x) => Math.abs(x - offsetX));
      if (press.current?.isDrag === false && away.length > 0) {
        onClick(away.indexOf(extent(away, 0)[0]));
      }
      press.current = null;
    },
    onPointerCancel: () => press.current = null,
  };
  return html`<canvas ref=${canvas} role="img" aria-label="Residuals and polarity by date" ...${listeners} />`;
}

/** Returns each event's place across the canvas. */
function draw(surface: Surface, { events, even, spans, page }: ChartContent): number[] {
  const { context, width, dark } = surface;
  const [muted, right] = [ink(MUTED, dark), width - RIGHT];
  context.font = "11px system-ui, sans-serif";

  const along = events.map(({ date }, i) => even ? i : Date.parse(date!));
  const range = extent(along, 0.02);
  const xOf = linear(range, [LEFT, right]);
  const places = along.map(xOf);
  /** A run reaches a little past its events, but never over the next. */
  const edges = ([first, last]: Run): number[] => [
    Math.max(places[first] - 8, (places[first] + (places[first - 1] ?? -Infinity)) / 2),
    Math.min(places[last] + 8, (places[last] + (places[last + 1] ?? Infinity)) / 2),
  ];
  for (const { run, color, label } of spans) {
    const [from, to] = edges(run);
    band(surface, [from, TOP, to, POLARITIES], ink(color, dark), label ? 0.18 : 0.07);
    for (const x of [from, to]) line(surface, [x, TOP, x, POLARITIES], ink(color, dark));
    write(surface, label, [from, TOP / 2], "left", ink(color, dark, TEXT_CONTRAST));
  }
  if (page[0] <= page[1]) {
    const [from, to] = edges(page);
    band(surface, [from, POLARITIES + 1, Math.max(to, from + 2), POLARITIES + 5], muted, 0.7);
  }

  const count = Math.max(2, Math.floor((right - LEFT) / 130));
  const days = ticks([range[0] / DAY_MS, range[1] / DAY_MS], count);
  const marks = even
    ? ticks(range, count).filter((i) => events[i])
      .map((i) => ({ x: places[i], text: events[i].date!.slice(0, 10) }))
    : (range[1] - range[0] < 60e3 ? [] : days).map((day) => {
      const date = new Date(Math.round(day * DAY_MS)).toISOString().replace("T", " ");
      return { x: xOf(day * DAY_MS), text: date.slice(0, day % 1 ? 16 : 10) };
    });
  for (const { x, text } of marks) {
    line(surface, [x, TOP, x, POLARITIES], FAINT);
    write(surface, text, [Math.min(x, width - context.measureText(text).width / 2), HEIGHT - 11]);
  }

  // The picks of traces that were set aside may be anywhere, so they do not set the scale.
  const kept = events.filter(({ kept }) => kept);
  const residuals = (kept.length > 0 ? kept : events).flatMap(({ residual }) => residual ?? []);
  const [low, high] = extent([...residuals, -0.2, 0.2], 0.15);
  const yOf = linear([low, high], [RESIDUALS, TOP]);
  for (const value of ticks([low, high], 4)) {
    line(surface, [LEFT, yOf(value), right, yOf(value)], value === 0 ? muted : FAINT);
    write(surface, numeral(value), [LEFT - 6, yOf(value)], "right");
  }
  const [normal, reversed] = [RESIDUALS + 14, RESIDUALS + 30];
  line(surface, [LEFT, RESIDUALS + 4, right, RESIDUALS + 4], muted, 0.5);
  line(surface, [LEFT, POLARITIES, right, POLARITIES], muted, 0.5);
  write(surface, "normal", [LEFT - 6, normal], "right");
  write(surface, "reversed", [LEFT - 6, reversed], "right");
  write(surface, "residual (s)", [0, TOP / 2], "left");

  const radius = events.length > 300 ? 1.5 : 3.5;
  const dot = (x: number, y: number, color: string, filled: boolean): void => {
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    Object.assign(context, { fillStyle: color, strokeStyle: color, lineWidth: 1 });
    filled ? context.fill() : context.stroke();
  };
  events.forEach(({ residual, uncertainty, backazimuthDeg, polarity, kept }, i) => {
    const quarter = Math.floor((backazimuthDeg ?? NaN) / 90) % 4;
    const [x, color] = [places[i], ink(Object.values(DIRECTIONS)[quarter] ?? MUTED, dark)];
    dot(x, polarity > 0 ? normal : reversed, kept ? ink(FOREGROUND, dark) : muted, kept);
    if (residual === null) return;
    if (uncertainty) {
      line(surface, [x, yOf(residual - uncertainty), x, yOf(residual + uncertainty)], color);
    }
    if (residual > high) write(surface, "↑", [x, TOP + 5], "center", color);
    else if (residual < low) write(surface, "↓", [x, RESIDUALS - 3], "center", color);
    else dot(x, yOf(residual), color, kept);
  });
  return places;
}
