/** What a stretch of noise does to a measurement. */
import { dotsAt } from "./dots.ts";
import { allocateScratch } from "./kernels/workspace.ts";
import { rampEnds } from "./preprocess.ts";
import { dot } from "./vectors.ts";

/** Of a record's length, both ends together. */
const RAMPS = 0.3;
const FEWEST_SAMPLES = 10;

let kept = new Float32Array();

export interface Noise {
  /** Less its trend, ramped, and scaled so that its squares add up to its mean power. The next call overwrites it. */
  samples: Float32Array;
  /** Within stretches of the given length, each less its mean. */
  power: number;
}

/** `scale` brings the record near 1, where single precision holds its squares. */
export function measureNoise(record: Float32Array, length: number, scale: number): Noise {
  const count = record.length;
  if (count < FEWEST_SAMPLES) return { samples: new Float32Array(), power: 0 };
  const power = noisePower(record, length) * scale ** 2;
  // `noisePower` has left the record there, less its trend.
  const { kernels, first } = allocateScratch(count);
  // The square of a Hann ramp has a mean of 3/8.
  kernels.shiftAndScale(first.byteOffset, count, 0, scale / Math.sqrt(count * (1 - RAMPS * 5 / 8)));
  if (kept.length < count) kept = new Float32Array(2 * count);
  const room = kept.subarray(0, count);
  room.set(first.subarray(0, count));
  return { samples: rampEnds(room, RAMPS), power };
}

/** Within stretches of `length` samples, each less its mean. */
export function noisePower(record: Float32Array, length: number): number {
  const count = record.length;
  if (count < FEWEST_SAMPLES) return 0;
  const { kernels, first } = allocateScratch(count);
  first.set(record);
  kernels.removeLine(first.byteOffset, count);
  let power = 0;
  for (let at = 0; at < count; at += length) {
    power += kernels.scatterOf(first.byteOffset + 4 * at, Math.min(length, count - at)) / count;
  }
  return power;
}

/** The sum over all shifts of the squared dot product, from `trials` of them. */
export function squaredResponse(values: Float32Array, probe: Float32Array, trials: number): number {
  const shifts = values.length + probe.length;
  const places: number[] = [];
  for (let trial = 0; trial < trials; trial++) {
    // Uneven steps, which no period of the noise keeps in time with.
    const jitter = trial * 0.618034 - Math.floor(trial * 0.618034);
    places[trial] = Math.floor((trial + jitter) / trials * shifts) - probe.length;
  }
  const responses = dotsAt(values, probe, places);
  return dot(responses, responses) * shifts / trials;
}
