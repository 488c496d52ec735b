/** One sensor's ground motion around the P wave, in the frame that its headers state. */
import { type Direction, rotationWeights } from "../gather/rotate.ts";
import { endOf, type Waveform } from "../gather/trace.ts";
import { butterworth } from "../signal/butterworth.ts";
import { removeTrend } from "../signal/preprocess.ts";
import { intervalMeans } from "../signal/resample.ts";
import { mapSamples } from "../signal/vectors.ts";

/** Seconds between the samples of a motion. */
export const DELTA = 0.1;
/** Seconds from the predicted P: what is cut where the records have it, and what they must have. */
const WANTED = { from: -90, to: 30 };
const NEEDED = { from: -8, to: 12 };
const ANTI_ALIAS = { high: 3, order: 4, passes: 1 } as const;

/** Its times count from the predicted P. */
type Horizontal = Waveform & Direction;

export interface Motion {
  /** Seconds from the predicted P to the first sample. */
  begin: number;
  /** The records hold nothing above this, in Hz. */
  nyquistHz: number;
  up: Float32Array;
  north: Float32Array;
  east: Float32Array;
}

/** Undefined if a record does not hold the P wave and some noise before it. */
export function cutMotion(up: Waveform, first: Horizontal, second: Horizontal): Motion | undefined {
  const channels = [up, first, second];
  const coarsest = Math.max(...channels.map(({ delta }) => delta));
  const margin = 2 * Math.max(coarsest, DELTA);
  const from = Math.max(WANTED.from, ...channels.map(({ begin }) => begin + margin));
  const to = Math.min(WANTED.to, ...channels.map((channel) => endOf(channel) - margin));
  if (!(from <= NEEDED.from && to >= NEEDED.to)) return undefined;
  const begin = DELTA * Math.ceil(from / DELTA);
  const count = Math.floor((to - begin) / DELTA);
  const [z, one, two] = channels.map((channel) => cutChannel(channel, begin, count));
  const [north, east] = [0, 90].map((azimuthDeg) => {
    const [p, q] = rotationWeights({ azimuthDeg, dipDeg: 0 }, [first, second])!;
    return mapSamples(one, (value, i) => p * value + q * two[i]);
  });
  return { begin, nyquistHz: 0.5 / coarsest, up: z, north, east };
}

function cutChannel(
  { samples, begin, delta }: Waveform,
  from: number,
  count: number,
): Float32Array {
  const step = DELTA / delta;
  const position = (from - begin) / delta + (1 - step) / 2;
  const start = Math.floor(position);
  const cut = removeTrend(samples.subarray(start, Math.ceil(position + count * step) + 1));
  if (step > 1) butterworth(cut, delta, ANTI_ALIAS, cut);
  return intervalMeans(cut, position - start, step, count);
}

/** The samples of one of a motion's components between two times. */
export function between(
  { begin }: Motion,
  samples: Float32Array,
  from: number,
  to: number,
): Float32Array {
  const index = (time: number): number => Math.max(0, Math.round((time - begin) / DELTA));
  return samples.subarray(index(from), index(to));
}
