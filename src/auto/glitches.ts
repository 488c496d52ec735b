/** Faults of the recorder that would pass for signal. */
import type { TimeWindow } from "../align/window.ts";
import { between, type Candidate } from "./records.ts";
import { type Reason, reason, type ReasonKind } from "../measurement/steps/reasons.ts";

/** A spike's edges are this many times as steep as any other step of the trace. */
const SPIKE = 4;
/** Samples that a spike may last. */
const SPIKE_WIDTH = 4;
/** Samples in a row at the extreme, and all together, that make a clipped trace. */
const [FLAT_RUN, FLAT_TOTAL] = [3, 5];
/** A "spike" on more than this share of the traces is the pulse itself, coarsely sampled. */
const MOST_SPIKED = 0.25;

/** What spoils each spoilt trace within `window` around its T0. */
export function glitchesIn(
  candidates: readonly Candidate[],
  window: TimeWindow,
): Map<Candidate, Reason> {
  const found = (
    kind: ReasonKind,
    find: (samples: Float32Array) => number | undefined,
  ): [Candidate, Reason][] =>
    candidates.flatMap((candidate) => {
      const { trace, start } = candidate;
      const from = Math.max(trace.begin, start + window[0]);
      const index = find(between(trace, from, start + window[1]));
      if (index === undefined) return [];
      const details = `at ${(from + index * trace.delta).toFixed(2)} s`;
      return [[candidate, reason(kind, { details })]];
    });
  const spikes = found("spike", spikeIn);
  const isSignal = spikes.length > Math.max(3, MOST_SPIKED * candidates.length);
  return new Map([...found("clipped", flatTopIn), ...isSignal ? [] : spikes]);
}

/** Up to three spikes are set aside, so that they do not hide each other. */
function spikeIn(samples: Float32Array): number | undefined {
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
  // A sharp onset bends the trace once too, but far less than the trace then swings.
  const [low, high] = extremes(samples);
  const isTall = largest.size > 0.5 * (high - low);
  return isTall && largest.size > SPIKE * others[2].size ? largest.index + 1 : undefined;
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
function flatTopIn(samples: Float32Array): number | undefined {
  const [low, high] = extremes(samples);
  let [total, found]: [number, number?] = [0];
  for (let i = 2; i < samples.length; i++) {
    const value = samples[i];
    if (value !== low && value !== high || samples[i - 1] === value) continue;
    let run = 1;
    while (samples[i + run] === value) run++;
    if (
      Math.abs(value - samples[i - 2]) * run < 0.05 * (high - low) || i + run === samples.length
    ) continue;
    if (run > 1) total += run;
    if (run >= FLAT_RUN) found ??= i;
  }
  return total >= FLAT_TOTAL ? found : undefined;
}
