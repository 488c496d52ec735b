import type { TimeWindow } from "../../align/window.ts";
import { AimbatError } from "../../errors.ts";
import type { IccsStepResult } from "../../measurement/steps/results.ts";
import type { View } from "../../measurement/view.ts";
import { largestSize } from "../../signal/vectors.ts";
import { type DrawOptions, STYLE } from "../drawing.ts";
import { LINE, xAxis, yAxis } from "../marks.ts";
import type { Panel } from "../panel.ts";
import { rectangle, type Shape, shapeMark } from "../shapes.ts";
import { FONT } from "../text.ts";
import { windowLooks } from "./trace-shapes.ts";
import { findLobes, wiggleLines } from "./wiggle-shapes.ts";

/** In points. */
const [ROW, TALLEST] = [34, 250];
const TIME_LABEL = "Time after the round's pick (s)";

/**
 * The stack of each round of ICCS, from the top, on one scale: a panel for step a and one for step
 * c. Round 0 is the stack before any pick has moved. For added marks, x is seconds and y the round.
 */
export function roundsPanels(view: View, options: DrawOptions = {}): Panel[] {
  const { align, refine } = view.results;
  if (!align) {
    throw new AimbatError(
      "cannot draw the rounds of ICCS: it has not run, so there is no T1.\nAlign the traces first.",
    );
  }
  const { delta, use } = view.setup;
  const name = (n: number): string => `ICCS to ${use.picks[n].toUpperCase()}`;
  return [
    roundsPanel(align, delta, name(1), options),
    ...refine ? [roundsPanel(refine, delta, name(2), options)] : [],
  ];
}

function roundsPanel(
  { stacks, lead, window, converged }: IccsStepResult,
  delta: number,
  name: string,
  options: DrawOptions,
): Panel {
  const style = { ...STYLE, ...options.style };
  const last = stacks.length - 1;
  const range: TimeWindow = options.range ?? [lead, lead + (stacks[0].length - 1) * delta];
  const peak = largestSize(stacks.flat());
  const waves = stacks.map((stack) => (
    { samples: Float32Array.from(stack), begin: lead, delta, mean: 0, gain: 1 / (peak || 1) }
  ));
  const height = (options.scale || 1.4) / 2;
  const pad = Math.max(0.5, height) + 0.1;

  const own = { stroke: style.selected, strokeWidth: LINE.bold };
  const final = { stroke: style.deselected, strokeWidth: LINE.plain };
  const shapes = shapeMark("stacks", ({ x, y }) => {
    const columns = Math.ceil(2 * (x!(range[1]) - x!(range[0])));
    const linesAt = (round: number, row: number) =>
      wiggleLines(waves[round], range, columns, x!, { y: y!(row), reach: y!(height) - y!(0) });
    const span = rectangle([x!(window[0]), y!(-pad)], [x!(window[1]), y!(last + pad)]);
    const rows = waves.flatMap((_, round): Shape[] => {
      const [lines, { fill }] = [linesAt(round, round), options];
      const lobes = fill ? lines.flatMap((line) => findLobes(line, y!(round), fill)) : [];
      return [
        { lines: lobes, fill: style.selected, fillOpacity: style.fillOpacity },
        { lines: round < last ? linesAt(last, round) : [], ...final },
        { lines, ...own },
      ];
    });
    return [{ lines: options.window ? [span] : [], ...windowLooks(style) }, ...rows];
  });

  return {
    heading: name,
    legend: [
      { label: "Stack", looks: own },
      { label: converged ? "Final stack" : "Last stack (not converged)", looks: final },
      options.window && { label: "Window", looks: windowLooks(style) },
    ],
    frameHeight: () => Math.min(TALLEST, ROW * (last + 2 * pad)),
    plot(frame) {
      const step = Math.ceil((FONT.small + 2) * (last + 2 * pad) / frame.height);
      const ticks = [...stacks.keys()].filter((round) => round % step === 0);
      const marks = [shapes, xAxis(TIME_LABEL), yAxis("Round", { ticks })];
      return { x: { domain: range }, y: { domain: [last + pad, -pad] }, marks };
    },
  };
}
