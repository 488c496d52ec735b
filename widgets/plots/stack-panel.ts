import { meanMarks, phaseMarks } from "../../src/figures/event/phase-marks.ts";
import { PICKS } from "../../src/measurement/recipe/settings.ts";
import { byTouch } from "../pointer.ts";
import { type StackMarks, stackMarks } from "../stack-marks.ts";
import { STACK, type Store } from "../store.ts";
import { FAINT, FOREGROUND, ink } from "../theme.ts";
import { type Html, html, useMemo } from "../ui.ts";
import { band, line, linear, numeral, type Surface, ticks, useCanvas } from "./canvas.ts";
import { stackWiggle } from "./on-axis.ts";
import { drawPhases, showsPhases } from "./phases.ts";
import { NUMBER_PITCH } from "./time-axis.ts";
import { drawWiggle } from "./wiggles.ts";

const HEIGHT = 120;
const HANDLE = byTouch() ? { width: 16, height: 32 } : { width: 5, height: 18 };

export function StackPanel({ store }: { store: Store }): Html {
  const { view, screen: { range, reference, chosen } } = store;
  const marks = useMemo(() => stackMarks(store), [view, reference]);
  const canvas = useCanvas(
    store.screen,
    HEIGHT,
    [marks, range, store.excerptCount],
    (surface) => drawStack(store, surface, marks),
  );
  const { t2 } = marks.picks;
  const onset = t2 === undefined ? "not picked" : `${numeral(t2 - marks.t1, 2)} s`;
  const window = marks.window.map((edge) => numeral(edge - marks.origin, 2)).join(" to ");
  return html`
    <div class="aimbat-stack" role="group" aria-label="Array stack"
      data-chosen=${chosen === STACK || null}>
      <b>Array stack</b>
      <canvas ref=${canvas} />
      <div class="aimbat-readout">
        <span>Onset after T1</span><b>${onset}</b>
        <span>Window</span><b>${window} s</b>
      </div>
    </div>
  `;
}

function drawStack(store: Store, surface: Surface, marks: StackMarks): void {
  const { view, style, options, screen: { range, reference, dark } } = store;
  const x = linear(range, [0, surface.width]);
  for (const time of ticks(range, surface.width / NUMBER_PITCH)) {
    line(surface, [x(time), 0, x(time), HEIGHT], FAINT);
  }

  const [start, end] = marks.window.map(x);
  const green = ink(style.window, dark);
  band(surface, [start, 0, end, HEIGHT], green, style.windowOpacity);
  for (const edge of [start, end]) {
    line(surface, [edge, 0, edge, HEIGHT], green);
    line(surface, [edge, HEIGHT - 4 - HANDLE.height, edge, HEIGHT - 4], green, HANDLE.width);
  }

  const wiggle = stackWiggle(store);
  if (wiggle) {
    const placed = {
      wiggle,
      y: HEIGHT / 2,
      height: HEIGHT / 2 - 6,
      color: ink(FOREGROUND, dark),
    };
    drawWiggle(surface, placed, range, {
      width: 1.4,
      fill: options.fill ?? 1,
      fillOpacity: 0.12,
    });
  }

  if (showsPhases(store)) {
    const members = view.selected.map((index) => ({
      index,
      zero: view.pick(index, reference ?? "t0") ?? NaN,
    }));
    drawPhases(store, surface, meanMarks(phaseMarks(view, members, [-Infinity, Infinity])), [[
      0,
      HEIGHT,
    ]]);
  }
  style.picks.forEach(({ color, dash }, n) => {
    const time = marks.picks[PICKS[n]];
    if (time === undefined) return;
    line(surface, [x(time), 0, x(time), HEIGHT], ink(color, dark), 1.5, dash);
    if (n === 2) {
      line(surface, [x(time), 4, x(time), 4 + HANDLE.height], ink(color, dark), HANDLE.width);
    }
  });
}
