/** Faults of the recorder that would pass for signal. */
import {
  CLIPPED_HEIGHT,
  FLAT_RUN,
  FLAT_TOTAL,
  SHARPER_THAN_USUAL,
  SPIKE_HEIGHT,
  SPIKE_STEEPNESS,
  SPIKE_WIDTH,
} from "./parameters.ts";
import type { TimeWindow } from "../align/window.ts";
import { median } from "../signal/vectors.ts";
import { between, type Candidate } from "./records.ts";
import { type Reason, reason } from "../measurement/steps/reasons.ts";

/** What spoils each spoilt trace within `window` around its T0. */
export function findGlitches(
  candidates: readonly Candidate[],
  window: TimeWindow,
): Map<Candidate, Reason> {
  const looks = candidates.map((candidate) => {
    const { trace, start } = candidate;
    const from = Math.max(trace.begin, start + window[0]);
    const samples = between(trace, from, start + window[1]);
    const range = extremes(samples);
    return {
      candidate,
      from,
      bend: sharpestBend(samples, range),
      flatTop: flatTopIn(samples, range),
    };
  });
  const usual = median(looks.map(({ bend }) => bend.sharpness));
  const least = Math.max(SPIKE_STEEPNESS, SHARPER_THAN_USUAL * usual);
  return new Map(looks.flatMap(({ candidate, from, bend, flatTop }): [Candidate, Reason][] => {
    const isSpike = bend.isTall && bend.sharpness > least;
    const index = isSpike ? bend.index : flatTop;
    if (index === undefined) return [];
    const details = `at ${(from + index * candidate.trace.delta).toFixed(2)} s`;
    return [[candidate, reason(isSpike ? "spike" : "clipped", { details })]];
  }));
}

/** Up to three spikes are set aside, so that they do not hide each other. */
function sharpestBend(
  samples: Float32Array,
  [low, high]: [number, number],
): { index: number; sharpness: number; isTall: boolean } {
  const steps = new Float32Array(Math.max(0, samples.length - 2));
  for (let i = 0; i < steps.length; i++) {
    steps[i] = Math.abs(samples[i] - 2 * samples[i + 1] + samples[i + 2]);
  }
  const takeLargest = (): { index: number; size: number } => {
    let index = 0;
    for (let i = 1; i < steps.length; i++) if (steps[i] > steps[index]) index = i;
    const size = steps[index];
    steps.fill(0, Math.max(0, index - SPIKE_WIDTH), index + SPIKE_WIDTH + 1);
    return { index, size };
  };
  const [largest, ...others] = [0, 1, 2, 3].map(takeLargest);
  const isTall = largest.size > SPIKE_HEIGHT * (high - low);
  return { index: largest.index + 1, sharpness: largest.size / others[2].size || 0, isTall };
}

function extremes(samples: Float32Array): [number, number] {
  let low = Infinity, high = -Infinity;
  for (let i = 0; i < samples.length; i++) {
    if (samples[i] < low) low = samples[i];
    if (samples[i] > high) high = samples[i];
  }
  return [low, high];
}

/** A smooth peak in whole counts repeats its value too, but is not entered with a corner. */
function flatTopIn(samples: Float32Array, [low, high]: [number, number]): number | undefined {
  let [total, found]: [number, number?] = [0];
  for (let i = 2; i < samples.length; i++) {
    const value = samples[i];
    if (value !== low && value !== high || samples[i - 1] === value) continue;
    let run = 1;
    while (samples[i + run] === value) run++;
    if (
      Math.abs(value - samples[i - 2]) * run < CLIPPED_HEIGHT * (high - low) ||
      i + run === samples.length
    ) continue;
    if (run > 1) total += run;
    if (run >= FLAT_RUN) found ??= i;
  }
  return total >= FLAT_TOTAL ? found : undefined;
}
