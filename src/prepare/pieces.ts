/** Which stretch of time each of a channel's segments gives, where they repeat or the clock steps. */
import { utcToContinuous } from "../earth/leap-seconds.ts";
import { type Segment, STAMP_MS } from "../formats/miniseed/miniseed.ts";

/** A segment, in seconds from the predicted arrival. */
export interface Piece {
  samples: Float64Array;
  begin: number;
  delta: number;
  /** The stretch that is taken from it. */
  from: number;
  to: number;
}

/** At `time` the stamps jump by `size`, which is negative if the clock was set back; seconds. */
export interface ClockStep {
  time: number;
  size: number;
}

/** So little can be lost anywhere: a tenth of the period of a teleseismic P wave; seconds. */
export const HARMLESS = 0.1;
/** A clock may be set back by this much, if that is outside the pulse, so far from T0; seconds. */
const [LONGEST_RESET, CLEAR_OF_PULSE] = [1, 5];

/** `time` is the predicted arrival, in steady time. */
export function pieceOf({ start, sampleRate, samples }: Segment, time: number): Piece {
  const begin = (utcToContinuous(start) - time) / 1000;
  const to = begin + samples.length / sampleRate;
  return { samples, begin, delta: 1 / sampleRate, from: begin, to };
}

/** Seconds between a piece and the arrival; negative if it holds the arrival. */
export const secondsFromArrival = ({ from, to }: Piece): number => Math.max(from, -to);

/** Whether `next` starts with samples that `last` has too, at the same times. */
function repeats(last: Piece, next: Piece): boolean {
  const place = (next.begin - last.begin) / last.delta;
  const first = Math.round(place);
  const shared = last.samples.subarray(first, first + next.samples.length);
  return shared.length > 0 && Math.abs(place - first) * last.delta <= 2 * STAMP_MS / 1000 &&
    shared.every((value, i) => Math.fround(value) === Math.fround(next.samples[i]));
}

/**
 * Makes neighbours meet, by changing their stretches, and returns the steps of the clock. At a step
 * the piece that is further from the arrival gives way. Real gaps and longer overlaps are left.
 */
export function trimToMeet(pieces: readonly Piece[]): ClockStep[] {
  const steps: ClockStep[] = [];
  let [last, ...later] = pieces.toSorted((a, b) => a.begin - b.begin);
  for (const next of later) {
    const [time, size] = [last.to, next.begin - last.to];
    const isClear = next.begin > CLEAR_OF_PULSE || time < -CLEAR_OF_PULSE;
    const furthestBack = Math.max(last.delta, isClear ? LONGEST_RESET : HARMLESS) + STAMP_MS / 1000;
    // A step forward by a whole sample cannot be told from a gap.
    const isStep = size >= -furthestBack && size < last.delta - STAMP_MS / 1000;
    if (repeats(last, next)) next.from = time;
    else if (isStep && next.to > time) {
      last.to = next.from = secondsFromArrival(last) < secondsFromArrival(next) ? time : next.begin;
      steps.push({ time: last.to, size });
    }
    if (next.to > time) last = next;
  }
  return steps;
}
