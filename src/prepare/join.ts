/** One channel's segments as one unbroken record around a time. */
import { AimbatError } from "../errors.ts";
import type { Segment } from "../formats/miniseed/miniseed.ts";
import { endOf, type Waveform } from "../gather/trace.ts";
import { interpolate } from "../signal/cut.ts";
import type { Reach } from "./settings.ts";

/** A gap is bridged by a line only if it is this short, and this far from the arrival; seconds. */
const [LONGEST_BRIDGE, CLEAR_OF_ARRIVAL] = [1, 20];
/** An offset under this part of a sample is rounding in the records' time stamps. */
export const ON_GRID = 0.002;

export const sameRate = (a: number, b: number): boolean => Math.abs(a / b - 1) < 1e-6;

/**
 * As much of `wanted` around `time` (UTC ms) as is unbroken, on a clock that is 0 at `time`, with
 * the times of the gaps that were bridged. Fails with the reason if that is less than `least`.
 */
export function joinSegments(
  segments: readonly Segment[],
  time: number,
  wanted: Reach,
  least: Reach,
): Waveform & { bridged: number[] } {
  const { channel } = segments[0];
  const beginOf = ({ start }: Segment): number => (start - time) / 1000;
  const away = (s: Segment): number =>
    Math.max(beginOf(s), -beginOf(s) - s.samples.length / s.sampleRate);
  const near = segments.filter((s) => s.samples.length > 0 && away(s) < Math.max(...wanted))
    .sort((a, b) => away(a) - away(b));
  if (near.length === 0) throw new AimbatError(`${channel} has no samples near the predicted time`);

  // The segment that holds the arrival sets the times of the samples, so it is never interpolated.
  const delta = 1 / near[0].sampleRate;
  const begin = beginOf(near[0]) + Math.floor((-wanted[0] - beginOf(near[0])) / delta) * delta;
  const values = new Float64Array(Math.ceil((wanted[1] - begin) / delta) + 1).fill(NaN);
  const disputed = new Set<number>();
  for (const segment of near.filter((s) => sameRate(s.sampleRate, near[0].sampleRate))) {
    const { first, samples } = onGrid(segment.samples, (beginOf(segment) - begin) / delta);
    for (let i = Math.max(0, first); i < Math.min(values.length, first + samples.length); i++) {
      const value = samples[i - first];
      if (!Number.isFinite(value)) continue;
      if (Number.isNaN(values[i])) values[i] = value;
      else if (Math.fround(values[i]) !== Math.fround(value)) disputed.add(i);
    }
  }
  for (const i of disputed) values[i] = NaN;

  const timeOf = (i: number): number => begin + i * delta;
  const bridged: number[] = [];
  let [from, to] = [0, values.length];
  for (const [start, end] of gapsIn(values)) {
    const [early, late] = [timeOf(start), timeOf(end - 1)];
    const inner = start > 0 && end < values.length;
    const clear = early > CLEAR_OF_ARRIVAL || late < -CLEAR_OF_ARRIVAL;
    if (inner && clear && (end - start) * delta <= LONGEST_BRIDGE) {
      const slope = (values[end] - values[start - 1]) / (end - start + 1);
      for (let i = start; i < end; i++) values[i] = values[i - 1] + slope;
      bridged.push(early);
    } else if (late + delta <= -least[0]) from = end;
    else if (early - delta >= least[1]) to = Math.min(to, start);
    else {
      const lack = disputed.has(start)
        ? "overlapping records that disagree"
        : inner
        ? "a gap"
        : "no samples";
      const [a, b] = [Math.max(early, -least[0]), Math.min(late + delta, least[1])];
      throw new AimbatError(
        `${channel} has ${lack} from ${a.toFixed(2)} to ${
          b.toFixed(2)
        } s around the predicted time`,
      );
    }
  }
  const kept = values.subarray(from, to);
  if (kept.every((value) => value === kept[0])) throw new AimbatError(`${channel} is flat`);
  // Single precision would lose a small signal on a large offset.
  const samples = Float32Array.from(kept, (value) => value - kept[0]);
  const record = { samples, begin: timeOf(from), delta };
  return { ...record, bridged: bridged.filter((t) => t > record.begin && t < endOf(record)) };
}

/** Samples that start at the fractional index `place`, moved to whole indices from `first`. */
function onGrid(samples: Float64Array, place: number): { first: number; samples: Float64Array } {
  if (Math.abs(place - Math.round(place)) < ON_GRID) return { first: Math.round(place), samples };
  const first = Math.round(place);
  // One more sample at each end keeps a tear in the clock from opening a gap.
  const last = samples.length - 1;
  const padded = Float32Array.from(
    { length: last + 3 },
    (_, i) => samples[Math.max(0, Math.min(last, i - 1))] - samples[0],
  );
  const moved = interpolate(padded, 1 + first - place, samples.length);
  return { first, samples: Float64Array.from(moved, (value) => value + samples[0]) };
}

/** Each run of NaN: its first index, and the one after its last. */
function* gapsIn(values: Float64Array): Generator<[number, number]> {
  for (let i = 0; i < values.length; i++) {
    const start = i;
    while (Number.isNaN(values[i])) i++;
    if (i > start) yield [start, i];
  }
}
