/** The model's other phases on drawn traces, for figures and the picker alike. */
import type { TimeWindow } from "../../align/window.ts";
import { otherPhases, phaseTime } from "../../measurement/quality/other-phases.ts";
import type { View } from "../../measurement/view.ts";
import { mean } from "../../signal/vectors.ts";
import type { Wiggle } from "../drawing.ts";

/** Unlike the colour of any trace, pick or window. */
export const PHASE_COLOR = "#7b3294";

export interface PhaseMark {
  phase: string;
  /** On the time axis, for each wiggle; NaN where the phase does not arrive. */
  times: number[];
}

/** The phases that fall in `range` on some wiggle. */
export function phaseMarks(
  { setup }: View,
  wiggles: readonly Pick<Wiggle, "index" | "zero">[],
  [start, end]: TimeWindow,
): PhaseMark[] {
  return otherPhases(setup).map((phase) => ({
    phase,
    times: wiggles.map(({ index, zero }) => phaseTime(setup, phase, index) - zero),
  })).filter(({ times }) => times.some((time) => time >= start && time <= end));
}

/** The marks of a stack: each phase's mean over its traces. */
export function meanMarks(marks: readonly PhaseMark[]): PhaseMark[] {
  return marks.map(({ phase, times }) => ({ phase, times: [mean(times.filter(Number.isFinite))] }));
}

interface PhaseLabel {
  phase: string;
  /** Its left edge, and the top of its mark. */
  x: number;
  y: number;
}

/**
 * A name beside the highest mark of each phase, moved down where it would cover another.
 * `x` is the time scale, `tops` are the upper ends of the marks, and `size` is the font's.
 */
export function phaseLabels(
  marks: readonly PhaseMark[],
  range: TimeWindow,
  x: (time: number) => number,
  tops: readonly number[],
  size: number,
): PhaseLabel[] {
  const labels: PhaseLabel[] = [];
  const widthOf = (phase: string): number => (0.65 * phase.length + 0.5) * size;
  for (const { phase, times } of marks) {
    const shown = [...times.keys()].filter((n) => times[n] >= range[0] && times[n] <= range[1]);
    if (shown.length === 0) continue;
    const n = shown.reduce((highest, next) => tops[next] < tops[highest] ? next : highest);
    const left = Math.min(x(times[n]) + size / 4, x(range[1]) - widthOf(phase));
    const label = { phase, x: left, y: tops[n] };
    const covers = (other: PhaseLabel): boolean =>
      Math.abs(other.y - label.y) < size &&
      left < other.x + widthOf(other.phase) && other.x < left + widthOf(phase);
    while (labels.some(covers)) label.y += 1.1 * size;
    labels.push(label);
  }
  return labels;
}
