/** A phase's travel-time curve: a few rays traced at once, and more where a distance asks. */
import { RADIANS_PER_DEGREE } from "./distance.ts";
import type { Coefficients } from "./ellipticity.ts";
import type { Path } from "./phases.ts";
import { arcThrough, type Shell, timeThrough } from "./shells.ts";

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
export interface Span {
  a: Knot;
  b: Knot;
  halves: [Span, Span] | undefined;
}

/** A place on the curve, at `part` of the way from a span's `a` to its `b`. */
export interface Point {
  span: Span;
  part: number;
  time: number;
}

/** A diffracted wave is followed this far into the shadow, as in TauP. */
const DIFFRACTION = 60 * RADIANS_PER_DEGREE;
/** A span is halved until its ends differ by no more than these. */
const FINE_ARC = 1 * RADIANS_PER_DEGREE;
const FINE_P = 0.04 / RADIANS_PER_DEGREE;

const spanOf = (a: Knot, b: Knot): Span => ({ a, b, halves: undefined });

/** Gives the earliest point at a distance in radians. It is the same in any order of calls. */
export function curveOf(path: Path): (arc: number) => Point | undefined {
  const passes = new Map<Shell[], number>();
  for (const { shells } of path.legs) passes.set(shells, (passes.get(shells) ?? 0) + 1);
  const stacks = [...passes].map(([shells, count]) => ({ shells, count }));

  const trace = (p: number): Knot => {
    let arc = 0, time = 0;
    for (const { shells, count } of stacks) {
      for (let i = 0; i < shells.length && shells[i].topSlowness > p; i++) {
        arc += count * arcThrough(shells[i], p);
        time += count * timeThrough(shells[i], p);
      }
    }
    return { p, arc, time, alongCore: 0, sigma: undefined };
  };
  const between = (a: Knot, b: Knot): Knot => {
    if (a.p !== b.p) return trace((a.p + b.p) / 2);
    return diffracted(a, (b.arc - a.arc) / 2);
  };
  const earliest = (spans: Span[], arc: number): Point | undefined => {
    let first: Point | undefined;
    for (let i = 0; i < spans.length; i++) {
      const span = spans[i], { a, b } = span;
      // The margin keeps 0 and 180 degrees on the curve, whatever the rounding.
      if ((arc - a.arc) * (arc - b.arc) > 1e-14) continue;
      if (!span.halves && (Math.abs(a.arc - b.arc) > FINE_ARC || Math.abs(a.p - b.p) > FINE_P)) {
        const middle = between(a, b);
        span.halves = [spanOf(a, middle), spanOf(middle, b)];
      }
      const point = span.halves ? earliest(span.halves, arc) : pointOn(span, arc);
      if (point && (!first || point.time < first.time)) first = point;
    }
    return first;
  };

  const knots = path.least === path.most
    ? [trace(path.least), diffracted(trace(path.least), DIFFRACTION)]
    : withCaustics(breaksOf(path, [...passes.keys()].flat()).map(trace), between);
  const spans = knots.slice(1).map((knot, i) => spanOf(knots[i], knot));
  return (arc) => earliest(spans, arc);
}

function diffracted({ p, arc, time, alongCore }: Knot, more: number): Knot {
  const onward = { arc: arc + more, time: time + p * more, alongCore: alongCore + more };
  return { p, ...onward, sigma: undefined };
}

/** The ray parameters at which the curve may bend or turn back, in rising order. */
function breaksOf({ least, most }: Path, shells: Shell[]): number[] {
  const breaks = new Set([least, most]);
  for (const { topSlowness, bottomSlowness } of shells) {
    if (topSlowness > least && topSlowness < most) breaks.add(topSlowness);
    if (bottomSlowness > least && bottomSlowness < most) breaks.add(bottomSlowness);
  }
  return [...breaks].sort((a, b) => a - b);
}

/**
 * Adds rays around the least distance and beside the flattest ray. The curve can turn back there
 * between two breaks, and that caustic is the edge of a shadow.
 */
function withCaustics(knots: Knot[], between: (a: Knot, b: Knot) => Knot): Knot[] {
  const halve = (i: number): void => {
    if (knots[i] && knots[i + 1]) knots.splice(i + 1, 0, between(knots[i], knots[i + 1]));
  };
  for (let round = 0; round < 6; round++) {
    halve(knots.length - 2);
    let nearest = 0;
    for (let i = 1; i < knots.length; i++) if (knots[i].arc < knots[nearest].arc) nearest = i;
    halve(nearest);
    halve(nearest - 1);
  }
  return knots;
}

/** Hermite's cubic, since the slope of the curve is the ray parameter. */
function pointOn(span: Span, arc: number): Point {
  const { a, b } = span;
  const width = b.arc - a.arc, rise = b.time - a.time;
  const part = width === 0 ? 0 : Math.min(1, Math.max(0, (arc - a.arc) / width));
  const bend = (1 - part) * (a.p * width - rise) - part * (b.p * width - rise);
  return { span, part, time: a.time + part * rise + part * (1 - part) * bend };
}
