/** An arrival's times across the array, against those of the model's phases. */
import { lastWave, type Phase } from "../../earth/phases.ts";
import type { Ray } from "../../earth/travel-time.ts";
import { median, quantile, thinned } from "../../signal/vectors.ts";
import { CONTINUATIONS, isPhase, originOn, rayFinder } from "../steps/prediction.ts";
import type { Setup } from "../steps/setup.ts";
import { otherPhases } from "./other-phases.ts";
import { type Plane, planeThrough, type Slope } from "./slowness.ts";

/** An arrival at the trace with this index in the gather, in seconds on the trace's own clock. */
export interface TraceArrival {
  index: number;
  time: number;
}

/** How far the right wave may be from its prediction. */
interface Tolerances {
  /** Seconds per degree: the slope that the mantle gives the residuals of a wide array. */
  gradient: number;
  /** Seconds: the deviation of the delays that the ground gives any array, however small. */
  anomaly: number;
  /** Seconds: the delay of a whole array, with the error of the hypocentre. */
  delay: number;
  /** Seconds: two onsets that are nearer than this are one arrival. */
  gap: number;
}

/** About twice what the real events show. docs/method/hands-free.md has their figures. */
const P_TOLERANCES: Tolerances = { gradient: 0.7, anomaly: 0.6, delay: 6, gap: 2 };
const S_TOLERANCES: Tolerances = { gradient: 1, anomaly: 1.6, delay: 12, gap: 5 };
/** A slope is real at this many times its error. */
const DEVIATIONS = 3;
/** In gaps: 3 s for P, which is the range of the delays across a continent. */
export const STRAY = 1.5;
/** A larger share of the traces is more than clock errors explain. */
export const MANY = 0.15;
/** Enough to name a phase, for which all its rays must be traced. */
const MOST_TRACES = 24;
/** Seconds. Where T0 and the wave are both further from the model, the model is of something else. */
const UNRELATED = 20;

export function moveoutTolerances({ phase }: Setup): Tolerances {
  return (isPhase(phase) ? lastWave(phase) === "S" : /S[^P]*$/.test(phase))
    ? S_TOLERANCES
    : P_TOLERANCES;
}

function rayOf({ gather, model }: Setup, phase: string, index: number): Ray | undefined {
  const ray = rayFinder(gather, model, phase)(gather.traces[index]);
  return "kind" in ray ? undefined : ray;
}

function measuredRay(setup: Setup, index: number): Ray | undefined {
  const { phase } = setup;
  return rayOf(setup, phase, index) ?? rayOf(setup, CONTINUATIONS[phase] ?? phase, index);
}

/** The median of those that are known. */
function medianIfKnown(values: number[]): number | undefined {
  const known = values.filter(Number.isFinite);
  return known.length > values.length / 2 ? median(known) : undefined;
}

function residualsFromModel(setup: Setup, timed: readonly TraceArrival[]): number[] {
  const { gather } = setup;
  return timed.map(({ index, time }) =>
    time - (originOn(gather, gather.traces[index]) ?? NaN) -
    (measuredRay(setup, index)?.time ?? NaN)
  );
}

function residualsFromT0(setup: Setup, timed: readonly TraceArrival[]): number[] {
  return timed.map(({ index, time }) =>
    time - (setup.startPick(setup.gather.traces[index]) ?? NaN)
  );
}

/** Seconds by which the array's times are later than the model's, if it has any. */
export function modelDelay(setup: Setup, timed: readonly TraceArrival[]): number | undefined {
  return medianIfKnown(residualsFromModel(setup, timed));
}

/** The same for T0. */
export function startDelay(setup: Setup, timed: readonly TraceArrival[]): number | undefined {
  return medianIfKnown(residualsFromT0(setup, timed));
}

/** The model comes first, for T0 may be old picks, which follow the wave whatever it is. */
function bestResiduals(setup: Setup, timed: readonly TraceArrival[]): number[] {
  const [fromModel, fromStart] = [residualsFromModel(setup, timed), residualsFromT0(setup, timed)];
  const [wave, start] = [medianIfKnown(fromModel) ?? NaN, medianIfKnown(fromStart) ?? 0];
  return Math.min(Math.abs(wave), Math.abs(wave - start)) <= UNRELATED ? fromModel : fromStart;
}

function fitPlane(
  setup: Setup,
  timed: readonly TraceArrival[],
  residuals: number[],
): Plane | undefined {
  return planeThrough(timed.map(({ index }, k) => {
    const { distanceDeg, azimuthDeg } = setup.gather.traces[index];
    return { distanceDeg, azimuthDeg, residual: residuals[k] };
  }));
}

export function residualPlane(setup: Setup, timed: readonly TraceArrival[]): Plane | undefined {
  return fitPlane(setup, timed, bestResiduals(setup, timed));
}

/** The model's slowness in seconds per degree, if it has one. */
export function predictedSlowness(
  setup: Setup,
  timed: readonly TraceArrival[],
): number | undefined {
  return medianIfKnown(timed.map(({ index }) => measuredRay(setup, index)?.slowness ?? NaN));
}

/** A slope over the most that the Earth and the scatter explain. */
export function slopeOverLimit(setup: Setup, { misfit, error, extent }: Slope): number {
  const { gradient, anomaly } = moveoutTolerances(setup);
  return Math.abs(misfit) / Math.hypot(gradient, anomaly / extent, DEVIATIONS * error);
}

/** The larger excess of the two slopes; 0 where there is no plane. */
export function measureTilt(setup: Setup, timed: readonly TraceArrival[]): number {
  const plane = residualPlane(setup, timed);
  return plane
    ? Math.max(slopeOverLimit(setup, plane.along), slopeOverLimit(setup, plane.across))
    : 0;
}

/** Whether the wave crosses the array as the measured phase cannot. */
export function crossesWrongly(setup: Setup, timed: readonly TraceArrival[]): boolean {
  return measureTilt(setup, timed) > 1;
}

/** The indices of the traces whose times lie too far from the rest to be of the same wave, if they are many. */
export function findStrays(setup: Setup, timed: readonly TraceArrival[]): Set<number> {
  const residuals = bestResiduals(setup, timed);
  const middle = median(residuals.filter(Number.isFinite));
  const strays = timed.filter((_, k) =>
    Math.abs(residuals[k] - middle) > STRAY * moveoutTolerances(setup).gap
  );
  return new Set(
    strays.length > Math.max(2, MANY * timed.length) ? strays.map(({ index }) => index) : [],
  );
}

export const strayShare = (setup: Setup, timed: readonly TraceArrival[]): number =>
  findStrays(setup, timed).size / timed.length;

/** Seconds by which T0 departs from the model across the array, apart from a delay that all share. */
export function startMisfit(setup: Setup, timed: readonly TraceArrival[]): number {
  const starts = timed.map(({ index }) => ({
    index,
    time: setup.startPick(setup.gather.traces[index]) ?? NaN,
  }));
  const residuals = residualsFromModel(setup, starts);
  const middle = medianIfKnown(residuals);
  // Where the phase is a guess, a T0 far from it is simply of another.
  if (middle === undefined || !setup.statedPhase && Math.abs(middle) > UNRELATED) return 0;
  return quantile(
    residuals.filter(Number.isFinite).map((residual) => Math.abs(residual - middle)),
    1 - MANY,
  );
}

/** Seconds from the measured phase to another, at each trace. */
function delaysToPhase(setup: Setup, phase: Phase, timed: readonly TraceArrival[]): number[] {
  return timed.map(({ index }) =>
    (rayOf(setup, phase, index)?.time ?? NaN) - (measuredRay(setup, index)?.time ?? NaN)
  );
}

/** Seconds from the measured phase to each of the others that reaches the array. */
export function phaseDelays(setup: Setup, timed: readonly TraceArrival[]): Map<Phase, number> {
  const some = thinned(timed, MOST_TRACES);
  return new Map(
    otherPhases(setup).flatMap((phase) => {
      const delay = medianIfKnown(delaysToPhase(setup, phase, some));
      return delay === undefined ? [] : [[phase, delay] as const];
    }),
  );
}

/** The one or two other phases that fit both the delay and the slowness best, as "pP or sP". A phase
 * fits if it comes at the onset, or in the `length` seconds after it that were correlated. */
export function likelyPhase(
  setup: Setup,
  all: readonly TraceArrival[],
  length: number,
): string | undefined {
  const timed = thinned(all, MOST_TRACES);
  const own = bestResiduals(setup, timed);
  const fits = otherPhases(setup).flatMap((phase) => {
    const residuals = delaysToPhase(setup, phase, timed).map((delay, k) => own[k] - delay);
    const along = fitPlane(setup, timed, residuals)?.along;
    const late = medianIfKnown(residuals) ?? Infinity;
    const shares = [
      Math.max(0, late, -late - length) / moveoutTolerances(setup).delay,
      along ? slopeOverLimit(setup, along) : 0,
    ];
    return Math.max(...shares) <= 1 ? [{ phase, misfit: Math.hypot(...shares) }] : [];
  });
  return fits.sort((a, b) => a.misfit - b.misfit).slice(0, 2).map(({ phase }) => phase).join(
    " or ",
  ) || undefined;
}
