/** A phase's travel-time curve: a few rays traced at once, and more where a distance asks. */
import { RADIANS_PER_DEGREE } from "./distance.ts";
import type { Coefficients } from "./ellipticity.ts";
import type { Path } from "./phases.ts";
import { descend, EARTH_RADIUS_KM, type Shell } from "./shells.ts";

/** A traced ray, in s per radian, radians and seconds. */
export interface Knot {
  p: number;
  arc: number;
  time: number;
  /** The radians of `arc` that are diffracted. */
  alongCore: number;
  sigma: Coefficients | undefined;
}

/** The piece of the curve between two rays. */
export interface Interval {
  a: Knot;
  b: Knot;
  halves: [Interval, Interval] | undefined;
}

/** A place on the curve, at `part` of the way from an interval's `a` to its `b`. */
export interface Point {
  interval: Interval;
  part: number;
  time: number;
  p: number;
}

/** A diffracted wave is followed this far into the shadow, as in TauP. */
const DIFFRACTION = 60 * RADIANS_PER_DEGREE;
/** An interval is halved until its ends differ by no more than these. */
const FINE_ARC = 3 * RADIANS_PER_DEGREE;
const FINE_P = 0.15 / RADIANS_PER_DEGREE;
const SMOOTH_RADIUS_KM = EARTH_RADIUS_KM - 850;
/** A change of power between two shells that bends the curve. */
const KINK = 0.1;

const intervalBetween = (a: Knot, b: Knot): Interval => ({ a, b, halves: undefined });

/** Gives the earliest point at a distance in radians. It is the same in any order of calls. */
export function travelTimeCurve(path: Path): (arc: number) => Point | undefined {
  const passes = new Map<Shell[], number>();
  for (const { shells } of path.legs) passes.set(shells, (passes.get(shells) ?? 0) + 1);

  const trace = (p: number): Knot => {
    let arc = 0, time = 0;
    passes.forEach((count, shells) => {
      const down = descend(shells, p);
      arc += count * down.arc;
      time += count * down.time;
    });
    return { p, arc, time, alongCore: 0, sigma: undefined };
  };
  const between = (a: Knot, b: Knot): Knot => {
    if (a.p !== b.p) return trace((a.p + b.p) / 2);
    return diffracted(a, (b.arc - a.arc) / 2);
  };
  const earliest = (intervals: Interval[], arc: number): Point | undefined => {
    let first: Point | undefined;
    for (let i = 0; i < intervals.length; i++) {
      const interval = intervals[i], { a, b } = interval;
      // The margin keeps 0 and 180 degrees on the curve, whatever the rounding.
      if ((arc - a.arc) * (arc - b.arc) > 1e-14) continue;
      if (
        !interval.halves && (Math.abs(a.arc - b.arc) > FINE_ARC || Math.abs(a.p - b.p) > FINE_P)
      ) {
        const middle = between(a, b);
        interval.halves = [intervalBetween(a, middle), intervalBetween(middle, b)];
      }
      const point = interval.halves ? earliest(interval.halves, arc) : pointOn(interval, arc);
      if (point && (!first || point.time < first.time)) first = point;
    }
    return first;
  };

  const knots = Array.from(breaksOf(path, [...passes.keys()]), trace);
  if (path.least === path.most) knots.push(diffracted(knots[0], DIFFRACTION));
  // The phases that have a vertical ray have no caustic.
  else if (path.least > 0) addCaustics(knots, between);
  const intervals = branchesOf(knots);
  return (arc) => earliest(intervals, arc);
}

/** Each run of rays whose distance goes one way, as an interval that is already halved at its rays. */
function branchesOf(knots: Knot[]): Interval[] {
  const over = (from: number, to: number): Interval => {
    const interval = intervalBetween(knots[from], knots[to]), middle = (from + to) >> 1;
    if (middle > from) interval.halves = [over(from, middle), over(middle, to)];
    return interval;
  };
  const step = (i: number): number => knots[i].arc - knots[i - 1].arc;
  const branches: Interval[] = [];
  for (let from = 0, i = 1; i < knots.length; i++) {
    if (i + 1 < knots.length && step(i) * step(i + 1) > 0) continue;
    branches.push(over(from, i));
    from = i;
  }
  return branches;
}

function diffracted({ p, arc, time, alongCore }: Knot, more: number): Knot {
  const onward = { arc: arc + more, time: time + p * more, alongCore: alongCore + more };
  return { p, ...onward, sigma: undefined };
}

/**
 * The ray parameters to start from, in rising order. The curve folds where rays turn in the upper
 * mantle or just inside the core, so there each shell gets its own. Elsewhere only kinks do.
 */
function breaksOf({ least, most }: Path, stacks: Shell[][]): Float64Array {
  const breaks = new Set([least, most]);
  const add = (p: number): void => {
    if (p > least && p < most) breaks.add(p);
  };
  for (const shells of stacks) {
    for (let i = 0; i < shells.length; i++) {
      const { top, topSlowness, bottomSlowness, power } = shells[i];
      const kink = i > 0 ? power - shells[i - 1].power : 0;
      if (i >= 4 && top < SMOOTH_RADIUS_KM && Math.abs(kink) < KINK) continue;
      add(topSlowness);
      add(bottomSlowness);
      if (kink < KINK) continue;
      // Under a steeper gradient, the curve folds back and forth within the one shell.
      add(topSlowness + (bottomSlowness - topSlowness) / 16);
      add(topSlowness + (bottomSlowness - topSlowness) / 4);
    }
  }
  return Float64Array.from(breaks).sort();
}

/**
 * Adds rays around the least distance and beside the flattest ray. The curve can turn back there
 * between two breaks, and that caustic is the edge of a shadow.
 */
function addCaustics(knots: Knot[], between: (a: Knot, b: Knot) => Knot): void {
  const halve = (i: number): void => {
    if (knots[i] && knots[i + 1]) knots.splice(i + 1, 0, between(knots[i], knots[i + 1]));
  };
  for (let round = 0; round < 4; round++) {
    halve(knots.length - 2);
    let nearest = 0;
    for (let i = 1; i < knots.length; i++) if (knots[i].arc < knots[nearest].arc) nearest = i;
    halve(nearest);
    halve(nearest - 1);
  }
}

/** Hermite's cubic, since the slope of the curve is the ray parameter. */
function pointOn(interval: Interval, arc: number): Point {
  const { a, b } = interval;
  const width = b.arc - a.arc, rise = b.time - a.time;
  const part = width === 0 ? 0 : Math.min(1, Math.max(0, (arc - a.arc) / width));
  const early = a.p * width - rise, late = b.p * width - rise;
  const time = a.time + part * rise + part * (1 - part) * ((1 - part) * early - part * late);
  // The cubic's slope, but for an interval so narrow that rounding would decide it.
  const bulge = Math.abs(width) > 1e-6 ? -3 * part * (1 - part) * (early + late) / width : 0;
  return { interval, part, time, p: a.p + part * (b.p - a.p) + bulge };
}
