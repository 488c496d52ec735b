/** An arrival's times across the array, against those of the model's phases. */
import { lastWave, type Phase } from "../../earth/phases.ts";
import { median, thinned } from "../../signal/vectors.ts";
import { isPhase, originOn, raysIn } from "../steps/prediction.ts";
import type { Setup } from "../steps/setup.ts";
import { measuredRay } from "../table/corrections.ts";
import { otherPhases } from "./other-phases.ts";
import { type Plane, planeThrough, type Slope } from "./slowness.ts";

/** An arrival at the trace with this index in the gather, in seconds on the trace's own clock. */
export interface Timed {
  index: number;
  time: number;
}

/**
 * What the Earth does to P. `gradient` is the slope that the mantle gives a wide array, in seconds
 * per degree, `anomaly` the delay of one side of any array, and `delay` that of a whole array with
 * the error of the hypocentre, both in seconds.
 */
const P_LEEWAY = { gradient: 0.6, anomaly: 0.4, delay: 6 };
/** Delays of S are two to three times those of P. */
const S_LEEWAY = { gradient: 1, anomaly: 1, delay: 10 };
/** A slope is real at this many times its error. */
const DEVIATIONS = 3;
/** Enough to name a phase, for which all its rays must be traced. */
const MOST_TRACES = 24;

export function leewayOf({ phase }: Setup): typeof P_LEEWAY {
  return (isPhase(phase) ? lastWave(phase) === "S" : /S[^P]*$/.test(phase)) ? S_LEEWAY : P_LEEWAY;
}

/** Seconds after the model's time. Where any trace lacks that, T0 stands in for it at all. */
function residualsOf(setup: Setup, timed: readonly Timed[]): number[] {
  const { gather } = setup;
  const fromModel = timed.map(({ index, time }) => {
    const trace = gather.traces[index];
    return time - (originOn(gather, trace) ?? NaN) - (measuredRay(setup, trace)?.time ?? NaN);
  });
  return fromModel.every(Number.isFinite)
    ? fromModel
    : timed.map(({ index, time }) => time - (setup.startPick(gather.traces[index]) ?? NaN));
}

function planeAt(
  { gather }: Setup,
  timed: readonly Timed[],
  residuals: number[],
): Plane | undefined {
  return planeThrough(timed.map(({ index }, k) => {
    const { distanceDeg, azimuthDeg } = gather.traces[index];
    return { distanceDeg, azimuthDeg, residual: residuals[k] };
  }));
}

export function planeOf(setup: Setup, timed: readonly Timed[]): Plane | undefined {
  return planeAt(setup, timed, residualsOf(setup, timed));
}

/** A slope as a share of the most that the Earth and the scatter explain. */
function excess(setup: Setup, { misfit, error, extent }: Slope): number {
  const { gradient, anomaly } = leewayOf(setup);
  return Math.abs(misfit) / Math.hypot(gradient, anomaly / extent, DEVIATIONS * error);
}

/** The model's phase that fits the times best, if any fits both their delay and their slowness. */
export function likelyPhase(setup: Setup, all: readonly Timed[]): Phase | undefined {
  const { gather, model } = setup;
  const timed = thinned(all, MOST_TRACES);
  const own = residualsOf(setup, timed);
  const fits = otherPhases(setup).flatMap((phase) => {
    const residuals = timed.map(({ index }, k) => {
      const trace = gather.traces[index];
      const [ray, ownRay] = [raysIn(gather, model, phase)(trace), measuredRay(setup, trace)];
      return "kind" in ray || !ownRay ? NaN : own[k] + ownRay.time - ray.time;
    });
    const known = residuals.filter(Number.isFinite);
    if (known.length < timed.length / 2) return [];
    const along = planeAt(setup, timed, residuals)?.along;
    const shares = [
      Math.abs(median(known)) / leewayOf(setup).delay,
      along ? excess(setup, along) : 0,
    ];
    return Math.max(...shares) <= 1 ? [{ phase, misfit: Math.hypot(...shares) }] : [];
  });
  return fits.sort((a, b) => a.misfit - b.misfit)[0]?.phase;
}

/** A note, if the wave crosses the array as the measured phase cannot. */
export function slownessDoubt(setup: Setup, timed: readonly Timed[]): string | undefined {
  const plane = planeOf(setup, timed);
  if (!plane) return undefined;
  const { along, across } = plane;
  if (Math.max(excess(setup, along), excess(setup, across)) <= 1) return undefined;
  const { phase, gather } = setup;
  if (excess(setup, across) > excess(setup, along)) {
    return `the wave does not come from the earthquake's direction: its times slope by ` +
      `${Math.abs(across.misfit).toFixed(1)} s/° across the path. It may be another earthquake's.`;
  }
  const predicted = median(
    timed.flatMap(({ index }) => measuredRay(setup, gather.traces[index])?.slowness ?? []),
  );
  const likely = likelyPhase(setup, timed);
  const slowness = Number.isFinite(predicted)
    ? `${(predicted + along.misfit).toFixed(1)} s/° where ${predicted.toFixed(1)} is predicted`
    : `${Math.abs(along.misfit).toFixed(1)} s/° ${along.misfit > 0 ? "over" : "under"} that of T0`;
  return `the wave that was timed is not ${phase}: its slowness is ${slowness}. ` +
    (likely ? `It is likely ${likely}.` : "It may be another earthquake's.");
}
