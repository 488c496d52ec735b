/** The phases that arrive beside the measured one. */
import type { TimeWindow } from "../../align/window.ts";
import { type Phase, PHASES } from "../../earth/travel-time.ts";
import { componentOf } from "../../gather/trace.ts";
import { measuredRay } from "../table/corrections.ts";
import { CONTINUATIONS, originOn, predictedTime } from "../steps/prediction.ts";
import { keptIndices, type StepResult } from "../steps/results.ts";
import type { Setup } from "../steps/setup.ts";

/** Distances across the array at which the window is checked. */
const SAMPLED = 5;

/** In a spherical Earth, only these reach the transverse component. */
const TRANSVERSE: readonly string[] = ["S", "sS", "SS", "ScS", "Sdiff"];

/** All but the measured phase and its continuation. */
export function otherPhases({ phase }: Setup): Phase[] {
  return PHASES.filter((other) => other !== phase && other !== CONTINUATIONS[phase]);
}

/** The model's time in seconds on the trace's own clock; NaN where it has none. */
export function phaseTime({ gather, model }: Setup, phase: Phase, index: number): number {
  const time = predictedTime(gather, model, phase, gather.traces[index]);
  return typeof time === "number" ? time : NaN;
}

/**
 * Seconds after the origin before which a phase never arrives, given the time of direct P. It spares
 * most measurements of P the tracing of S and of the core, half of what the note costs.
 */
export function earliest(phase: Phase, directP: number): number {
  return /K.*P$/.test(phase) ? 850 : /^[ps]?S/.test(phase) ? 1.4 * directP : 0;
}

/** A note on the phases that fall in the window of a step's kept traces, if any do. */
export function phasesInWindow(setup: Setup, step: StepResult): string | undefined {
  const { traces } = setup.gather;
  const placed = keptIndices(step).filter((i) => traces[i].distanceDeg !== undefined)
    .sort((a, b) => traces[a].distanceDeg! - traces[b].distanceDeg!);
  if (placed.length === 0) return undefined;
  const sampled = Array.from(
    { length: SAMPLED },
    (_, k) => placed[Math.round(k * (placed.length - 1) / (SAMPLED - 1))],
  );
  const transverse = sampled.every((i) => componentOf(traces[i].headers) === "T");
  // What delays the measured phase delays its neighbours too, so the model's difference counts.
  const ownTime = (i: number): number => {
    const [ray, origin] = [measuredRay(setup, traces[i]), originOn(setup.gather, traces[i])];
    return ray && origin !== undefined ? origin + ray.time : step.picks[i]!;
  };
  const mayArrive = (phase: Phase, i: number): boolean => {
    const travelled = ownTime(i) - (originOn(setup.gather, traces[i]) ?? NaN);
    const direct = setup.phase === "P" && measuredRay(setup, traces[i]) ? travelled : 0;
    return travelled + step.window[1] >= earliest(phase, direct);
  };
  const found = otherPhases(setup)
    .filter((phase) => !transverse || TRANSVERSE.includes(phase))
    .filter((phase) => sampled.some((i) => mayArrive(phase, i)))
    .flatMap((phase) => {
      const delays = sampled.map((i) => phaseTime(setup, phase, i) - ownTime(i));
      const span = spanIn(delays, step.window);
      if (!span) return [];
      const edges = new Set(span.map((edge) => edge.toFixed(1)));
      return `${phase} (${[...edges].join(" to ")} s after ${setup.phase})`;
    });
  if (found.length === 0) return undefined;
  return `${setup.model} puts ${found.join(", ")} in the window of ${setup.phase}. ` +
    "That can bias the times.";
}

/** The part of the window that the delays sweep, also between two that lie either side of it. */
function spanIn(delays: number[], [start, end]: TimeWindow): TimeWindow | undefined {
  const known = delays.filter(Number.isFinite);
  const span: TimeWindow = [Math.max(start, Math.min(...known)), Math.min(end, Math.max(...known))];
  return span[0] <= span[1] ? span : undefined;
}
