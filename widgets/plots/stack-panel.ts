import { meanMarks, phaseMarks } from "../../src/figures/event/phase-marks.ts";
import { PICKS } from "../../src/measurement/recipe/settings.ts";
import { element } from "../dom.ts";
import { memo, type Part } from "../part.ts";
import { byTouch } from "../pointer.ts";
import { stackMarks } from "../stack-marks.ts";
import { STACK, type Store } from "../store.ts";
import { FAINT, FOREGROUND, ink } from "../theme.ts";
import { band, line, linear, surfaceOf, ticks } from "./canvas.ts";
import { stackWiggle } from "./on-axis.ts";
import { drawPhases, showsPhases } from "./phases.ts";
import { NUMBER_PITCH } from "./time-axis.ts";
import { drawWiggle } from "./wiggles.ts";

const HEIGHT = 120;
const HANDLE = byTouch() ? { width: 16, height: 32 } : { width: 5, height: 18 };

export function stackPanel(store: Store): Part {
  const canvas = element("canvas");
  const readout = element("div", { class: "aimbat-readout" });
  const node = element(
    "div",
    { class: "aimbat-stack", role: "group", "aria-label": "Array stack" },
    element("b", {}, "Array stack"),
    canvas,
    readout,
  );

  const phases = memo(() => [store.view, store.screen.reference], () => {
    const { view, screen: { reference } } = store;
    const members = view.selected.map((index) => (
      { index, zero: view.pick(index, reference ?? "t0") ?? NaN }
    ));
    return meanMarks(phaseMarks(view, members, [-Infinity, Infinity]));
  });

  const draw = memo(() => {
    const { range, reference, dark, width } = store.screen;
    return [store.view, store.excerpts?.answers, range, reference, dark, width];
  }, () => {
    const { style, options, screen: { range, dark } } = store;
    const surface = surfaceOf(canvas, canvas.clientWidth, HEIGHT);
    const x = linear(range, [0, surface.width]);
    const marks = stackMarks(store);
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

    if (showsPhases(store)) drawPhases(store, surface, phases(), [[0, HEIGHT]]);
    style.picks.forEach(({ color, dash }, n) => {
      const time = marks.picks[PICKS[n]];
      if (time === undefined) return;
      line(surface, [x(time), 0, x(time), HEIGHT], ink(color, dark), 1.5, dash);
      if (n === 2) {
        line(surface, [x(time), 4, x(time), 4 + HANDLE.height], ink(color, dark), HANDLE.width);
      }
    });

    const seconds = (time: number): string => time.toFixed(2).replace("-", "−");
    const { t2 } = marks.picks;
    const entry = (
      label: string,
      text: string,
    ): HTMLElement[] => [element("span", {}, label), element("b", {}, text)];
    readout.replaceChildren(
      ...entry("Onset after T1", t2 === undefined ? "not picked" : `${seconds(t2 - marks.t1)} s`),
      ...entry(
        "Window",
        `${marks.window.map((edge) => seconds(edge - marks.origin)).join(" to ")} s`,
      ),
    );
  });

  return {
    node,
    update() {
      node.toggleAttribute("data-chosen", store.screen.chosen === STACK);
      draw();
    },
  };
}
