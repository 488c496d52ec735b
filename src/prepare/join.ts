/** One channel's segments as one unbroken record around a time. */
import { AimbatError } from "../errors.ts";
import type { Segment } from "../formats/miniseed/miniseed.ts";
import { endOf, type Waveform } from "../gather/trace.ts";
import { interpolate } from "../signal/cut.ts";
import {
  type ClockStep,
  HARMLESS,
  type Piece,
  pieceOf,
  secondsFromArrival,
  trimToMeet,
} from "./pieces.ts";
import { ON_GRID, type Reach } from "../gather/rotate.ts";

/** A gap is bridged by a line only if it is this short, and this far from the arrival; seconds. */
const [LONGEST_BRIDGE, CLEAR_OF_ARRIVAL] = [1, 20];
/** Rates that differ by less than this part are one rate, as a drifting clock has measured it. */
const RATE_DRIFT = 0.01;
/** Many recorders stamp to 1 ms, so smaller steps are followed without a warning; seconds. */
const NOTABLE_STEP = 0.00105;

interface JoinedRecord extends Waveform {
  /** The times of the gaps that were bridged. */
  bridged: number[];
  steps: ClockStep[];
}

/**
 * As much of `wanted` around `time` (steady time, ms) as is unbroken, on a clock that is 0 at
 * `time`. Fails with the reason if that is less than `least`.
 */
export function joinSegments(
  segments: readonly Segment[],
  time: number,
  wanted: Reach,
  least: Reach,
): JoinedRecord {
  const { channel } = segments[0];
  const near = segments.map((segment) => pieceOf(segment, time))
    .filter((piece) => piece.samples.length > 0 && secondsFromArrival(piece) < Math.max(...wanted))
    .sort((a, b) => secondsFromArrival(a) - secondsFromArrival(b));
  if (near.length === 0) throw new AimbatError(`${channel} has no samples near the predicted time`);

  // The segment that holds the arrival sets the times of the samples, so it is never interpolated.
  const { delta } = near[0];
  const begin = near[0].begin + Math.floor((-wanted[0] - near[0].begin) / delta) * delta;
  const values = new Float64Array(Math.ceil((wanted[1] - begin) / delta) + 1).fill(NaN);
  const timeOf = (i: number): number => begin + i * delta;
  const indexOf = (time: number): number =>
    Math.max(0, Math.min(values.length, Math.round((time - begin) / delta)));
  const fits = (piece: Piece): boolean => Math.abs(piece.delta / delta - 1) < RATE_DRIFT;
  const pieces = near.filter(fits);
  const steps = trimToMeet(pieces);
  const disputed = new Set<number>();
  for (const piece of pieces) {
    const [first, end] = [indexOf(piece.from), indexOf(piece.to)];
    if (end <= first) continue;
    const samples = onGrid(piece, timeOf(first), delta, end - first);
    layOver(values, samples, first, disputed);
  }
  for (const i of disputed) values[i] = NaN;

  const bridged: number[] = [];
  let [from, to] = [0, values.length];
  for (const [start, end] of gapsIn(values)) {
    const [early, late] = [timeOf(start), timeOf(end - 1)];
    const inner = start > 0 && end < values.length;
    const clear = early > CLEAR_OF_ARRIVAL || late < -CLEAR_OF_ARRIVAL;
    const longest = clear ? LONGEST_BRIDGE : disputed.has(start) ? 0 : HARMLESS;
    if (inner && (end - start - ON_GRID) * delta <= longest) {
      const slope = (values[end] - values[start - 1]) / (end - start + 1);
      for (let i = start; i < end; i++) values[i] = values[i - 1] + slope;
      bridged.push(early);
    } else if (late + delta <= -least[0]) from = end;
    else if (early - delta >= least[1]) to = Math.min(to, start);
    else {
      const other = near.find((piece) => !fits(piece) && piece.from <= late && piece.to > early);
      const lack = disputed.has(start)
        ? "overlapping records that disagree"
        : other
        ? `another sample rate, ${+(1 / other.delta).toPrecision(6)} Hz,`
        : inner
        ? "a gap"
        : "no samples";
      const [a, b] = [Math.max(early, -least[0]), Math.min(late + delta, least[1])].map((edge) =>
        edge.toFixed(2)
      );
      throw new AimbatError(`${channel} has ${lack} from ${a} to ${b} s around the predicted time`);
    }
  }
  const kept = values.subarray(from, to);
  if (kept.every((value) => value === kept[0])) throw new AimbatError(`${channel} is flat`);
  return { samples: lessFirst(kept), begin: timeOf(from), delta, bridged, steps };
}

/** What was repaired in a channel's record, within the part of it that is `cut` out. */
export function describeRepairs(
  { bridged, steps }: JoinedRecord,
  channel: string,
  cut: Waveform,
): string[] {
  const within = (time: number): boolean => time > cut.begin && time < endOf(cut);
  const gaps = bridged.filter(within).map((time) => time.toFixed(1));
  const [largest, ...others] = steps
    .filter(({ time, size }) => within(time) && Math.abs(size) > NOTABLE_STEP)
    .sort((a, b) => Math.abs(b.size) - Math.abs(a.size));
  const notes: string[] = [];
  if (gaps.length > 0) {
    notes.push(`${channel} has a gap bridged by a line at ${gaps.join(", ")} s from T0`);
  }
  if (largest) {
    const [ms, direction] = [1000 * Math.abs(largest.size), largest.size < 0 ? "back" : "forward"];
    notes.push(
      `the clock of ${channel} steps ${direction} by ${ms.toFixed(1)} ms at ` +
        `${largest.time.toFixed(1)} s from T0` +
        (others.length > 0 ? `, the largest of ${others.length + 1} steps` : "") +
        ", and each part is timed by its own stamps",
    );
  }
  return notes;
}

/** A piece's values at `count` times, `delta` apart from `begin` on. */
function onGrid(piece: Piece, begin: number, delta: number, count: number): Float64Array {
  const { samples } = piece;
  const [place, stride] = [(begin - piece.begin) / piece.delta, delta / piece.delta];
  // The stretch over which the two rates part by less than ON_GRID, either side of its middle.
  const block = Math.min(count, Math.ceil(2 * ON_GRID / Math.abs(stride - 1)));
  const first = Math.round(place);
  const isWhole = block === count && Math.abs(place - first) < ON_GRID;
  if (isWhole && first >= 0 && first + count <= samples.length) {
    return samples.subarray(first, first + count);
  }
  // The interpolator reaches past the ends. Turning the wave about them keeps its slope there.
  const spare = 12;
  const clamped = (i: number): number => samples[Math.max(0, Math.min(samples.length - 1, i))];
  const level = samples.find(Number.isFinite) ?? 0;
  const padded = new Float32Array(samples.length + 2 * spare);
  for (let i = 0; i < padded.length; i++) {
    const end = Math.max(0, Math.min(samples.length - 1, i - spare));
    padded[i] = 2 * samples[end] - clamped(2 * end - (i - spare)) - level;
  }
  const values = new Float64Array(count);
  for (let at = 0; at < count; at += block) {
    const length = Math.min(block, count - at);
    const start = place + at * stride + (stride - 1) * (length - 1) / 2;
    const moved = interpolate(padded, spare + start, length);
    for (let i = 0; i < length; i++) values[at + i] = moved[i] + level;
  }
  return values;
}

/**
 * Fills the unknown `values` from `first` on, and notes where known ones differ. Inside a function
 * that makes closures, the engine would compile this loop anew for every record.
 */
function layOver(
  values: Float64Array,
  samples: Float64Array,
  first: number,
  disputed: Set<number>,
): void {
  for (let k = 0, i = first; k < samples.length; k++, i++) {
    const value = samples[k];
    if (!Number.isFinite(value)) continue;
    if (Number.isNaN(values[i])) values[i] = value;
    else if (Math.fround(values[i]) !== Math.fround(value)) disputed.add(i);
  }
}

/** Single precision would lose a small signal on a large offset. */
function lessFirst(values: Float64Array): Float32Array {
  const samples = new Float32Array(values.length);
  for (let i = 0; i < values.length; i++) samples[i] = values[i] - values[0];
  return samples;
}

/** Each run of NaN: its first index, and the one after its last. */
function gapsIn(values: Float64Array): [number, number][] {
  const gaps: [number, number][] = [];
  for (let i = 0; i < values.length; i++) {
    const start = i;
    while (i < values.length && Number.isNaN(values[i])) i++;
    if (i > start) gaps.push([start, i]);
  }
  return gaps;
}
