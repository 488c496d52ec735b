/** A first look: at which frequencies the traces are larger after T0 than before it. */
import { butterworth } from "../signal/butterworth.ts";
import { levelOf } from "../signal/envelope.ts";
import { median, thinned } from "../signal/vectors.ts";
import { between, type Candidate, coarse } from "./records.ts";

/** The scales on which an event is examined. Times are seconds. */
export interface Scales {
  /** The middle of the highest octave with signal, in Hz. */
  top: number;
  /** A grid that is fine enough for that. */
  delta: number;
  /** How far from T0 an arrival is looked for. */
  reach: number;
}

/** Their middles, in Hz. */
const OCTAVES = [0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2, 6.4];
const MOST_TRACES = 21;

export function survey(candidates: readonly Candidate[], finest: number): Scales {
  const some = thinned(candidates, MOST_TRACES);
  const octaves = OCTAVES.filter((middle, n) => n === 0 || 4 * middle * finest <= 1);
  const excess = octaves.map((middle) => {
    const delta = Math.max(finest, 1 / (8 * middle));
    const band = {
      low: middle / Math.SQRT2,
      high: Math.min(middle * Math.SQRT2, 0.45 / delta),
      order: 2,
      passes: 1,
    } as const;
    const span = Math.max(20, 3 / middle);
    return median(some.map((candidate) => {
      const record = coarse(candidate, [-2 * span - 5, span], delta);
      const filtered = { ...record, samples: butterworth(record.samples, delta, band) };
      const peak = (from: number, to: number): number =>
        levelOf(between(filtered, from, to), [0, Infinity]).peak;
      return Math.min(30, peak(-5, span) / peak(-span - 10, -5) || 1) - 1;
    }));
  });
  const best = Math.max(...excess);
  const top = best > 0
    ? octaves.findLast((_, n) => excess[n] >= 0.4 * best)!
    : octaves[octaves.length >> 1];
  const delta = Math.max(finest, 1 / (5 * top));
  return { top, delta, reach: Math.min(15, Math.max(6, 24 * delta)) };
}
