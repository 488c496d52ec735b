import { fillOpacityOf, meanOfWiggles } from "../../src/figures/drawing.ts";
import { phaseMarks } from "../../src/figures/event/phase-marks.ts";
import { PICKS } from "../../src/measurement/recipe/settings.ts";
import type { Store } from "../store.ts";
import { FAINT, FOREGROUND, ink } from "../theme.ts";
import { type Html, html } from "../ui.ts";
import { band, line, linear, type Surface, ticks, useCanvas } from "./canvas.ts";
import type { Cursor } from "./cursor.ts";
import { TraceLabels } from "./labels.ts";
import { type Layout, LOWEST_LABEL } from "./layout.ts";
import { drawExpected } from "./notes.ts";
import { drawPhases, showsPhases } from "./phases.ts";
import { NUMBER_PITCH } from "./time-axis.ts";
import { drawCrowd, drawWiggle } from "./wiggles.ts";

/** More traces than this are counted into pixels rather than stroked. */
const CROWD = 80;

/** Half the height of a pick or a phase on its trace, in pixels. */
const halfMark = (spacing: number): number => Math.max(1, Math.min(12, (spacing || 16) / 2));

export function TracePanel(
  { store, layout, cursor }: { store: Store; layout: Layout; cursor: Cursor },
): Html {
  const { range, chosen } = store.screen;
  // Without rows, only the drawing can show which trace is chosen.
  const marked = layout.spacing >= LOWEST_LABEL ? null : chosen;
  const canvas = useCanvas(
    store.screen,
    layout.height,
    [layout, range, marked],
    (surface) => drawTraces(store, surface, layout, marked),
  );
  return html`
    <div class="aimbat-traces" role="group" aria-label="Traces">
      <canvas ref=${canvas} />
      <${TraceLabels} ...${{ store, layout, cursor }} />
      <div class="aimbat-reveal" />
    </div>
  `;
}

function drawTraces(store: Store, surface: Surface, layout: Layout, marked: number | null): void {
  const { screen: { range, dark }, options, style } = store;
  const { height, placed, spacing, rows } = layout;
  const x = linear(range, [0, surface.width]);
  for (const time of ticks(range, surface.width / NUMBER_PITCH)) {
    line(surface, [x(time), 0, x(time), height], FAINT);
  }
  if (options.dividers && spacing > 4) {
    for (const { y } of rows) {
      line(surface, [0, y + spacing / 2, surface.width, y + spacing / 2], FAINT);
    }
  }
  drawWindows(store, surface, layout);
  drawExpected(store, surface, layout);

  const overlaid = store.screen.baseline === "zero";
  // While picking, traces are laid over each other to compare their lines.
  const fill = overlaid && store.mode !== "view"
    ? 0
    : options.fill ?? (store.mode === "align" ? 1 : 0);
  const fillOpacity = fillOpacityOf(style, store.screen.baseline, placed.length);
  if (placed.length > CROWD) {
    const opacity = Math.max(0.04, Math.min(0.8, (overlaid ? 30 : 250) / placed.length));
    for (const crowd of Map.groupBy(placed, ({ color }) => color).values()) {
      if (fill) drawCrowd(surface, crowd, range, fillOpacity, fill);
      drawCrowd(surface, crowd, range, opacity);
    }
  } else {
    const pen = { fill, fillOpacity, opacity: overlaid ? 0.5 : 1 };
    for (const trace of placed) drawWiggle(surface, trace, range, pen);
  }
  if (options.stack || options.deviation || overlaid && store.mode !== "view") {
    drawMean(store, surface, layout);
  }
  const chosen = placed.find(({ wiggle }) => wiggle.index === marked);
  if (chosen) {
    drawWiggle(surface, { ...chosen, color: ink(style.span, dark) }, range, { width: 1.6 });
  }
  if (showsPhases(store)) {
    const marks = phaseMarks(store.view, placed.map(({ wiggle }) => wiggle), range);
    const half = halfMark(spacing);
    const lanes = placed.map(({ y }) => overlaid ? [0, 8] as const : [y - half, y + half] as const);
    drawPhases(store, surface, marks, lanes);
  }
  if (options.picks ?? (store.mode !== "view" && !overlaid)) drawPicks(store, surface, layout);
}

function drawWindows(store: Store, surface: Surface, { placed, spacing, height }: Layout): void {
  const { view, style, options, screen } = store;
  const x = linear(screen.range, [0, surface.width]);
  const { context } = surface;
  // One path, so that windows that overlap are no darker.
  context.beginPath();
  const drawn = new Set<string>();
  for (const { wiggle: { index, zero }, y, height: reach } of placed) {
    const marked = view.setup.decisions.of(view.traces[index].id, "markedWindow");
    const window = (options.window ?? store.mode === "align") || marked
      ? view.window(index)
      : undefined;
    if (!window) continue;
    const half = screen.baseline === "zero" ? height / 2 : (spacing || reach) / 2;
    const box = [x(window[0] - zero), y - half, x(window[1] - zero), y + half].map(Math.round);
    if (!drawn.has(`${box}`)) context.rect(box[0], box[1], box[2] - box[0], box[3] - box[1]);
    drawn.add(`${box}`);
  }
  context.save();
  context.clip();
  if (drawn.size > 0) {
    band(
      surface,
      [0, 0, surface.width, height],
      ink(style.window, screen.dark),
      style.windowOpacity,
    );
  }
  context.restore();
}

function drawPicks(
  { view, style, screen }: Store,
  surface: Surface,
  { placed, spacing }: Layout,
): void {
  const x = linear(screen.range, [0, surface.width]);
  const half = halfMark(spacing);
  style.picks.forEach(({ color, dash }, n) => {
    for (const { wiggle: { index, zero }, y } of placed) {
      const at = x((view.pick(index, PICKS[n]) ?? NaN) - zero);
      if (at >= 0 && at <= surface.width) {
        line(
          surface,
          [at, y - half, at, y + half],
          ink(color, screen.dark),
          1.5,
          half > 4 ? dash : [],
        );
      }
    }
  });
}

function drawMean(
  { view, screen, options }: Store,
  surface: Surface,
  { placed, height }: Layout,
): void {
  const { context, width } = surface;
  const wiggles = placed.map(({ wiggle }) => wiggle).filter(({ index }) => !view.reason(index));
  // Between the points of reduced traces, nothing is known.
  const count = wiggles.find(({ points }) => points)?.points?.samples.length ?? Math.ceil(width);
  const points = meanOfWiggles(wiggles, screen.range, count).filter(({ mean }) =>
    !Number.isNaN(mean)
  );
  const x = linear(screen.range, [0, width]);
  const y = screen.baseline === "zero"
    ? linear([0, 1], [height / 2, height * 0.05])
    : linear([0, 1], [30, 4]);
  context.strokeStyle = ink(FOREGROUND, screen.dark);
  for (const side of options.deviation ? [0, 1, -1] : [0]) {
    context.beginPath();
    for (const { time, mean, deviation } of points) {
      context.lineTo(x(time), y(mean + side * deviation));
    }
    context.lineWidth = side === 0 ? 1.6 : 0.7;
    context.stroke();
  }
}
