import { inPieces } from "./kernels/scratch.ts";

/** A stretch of samples, by fractional index. It may reach past either end. */
export type Stretch = readonly [first: number, last: number];

/** The mean of a stretch and its largest distance from that mean. Zeros where it holds nothing. */
export function levelOf(
  samples: Float32Array,
  [from, to]: Stretch,
): { mean: number; peak: number } {
  const [first, last] = [
    Math.max(0, Math.ceil(from)),
    Math.min(samples.length - 1, Math.floor(to)),
  ];
  let total = 0, low = Infinity, high = -Infinity;
  for (let i = first; i <= last; i++) {
    const value = samples[i];
    total += value;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  const mean = total / (last - first + 1);
  return last >= first && Number.isFinite(mean)
    ? { mean, peak: Math.max(high - mean, mean - low) }
    : { mean: 0, peak: 0 };
}

/**
 * The indices of the samples to draw when a stretch is `columns` pixels wide: the lowest and the
 * highest of each column, in their order, so that no peak is lost.
 */
export function outline(samples: Float32Array, [from, to]: Stretch, columns: number): number[] {
  const [first, last] = [
    Math.max(0, Math.floor(from)),
    Math.min(samples.length - 1, Math.ceil(to)),
  ];
  const perColumn = Math.max(1, (to - from) / columns);
  const indices: number[] = [];
  for (let start = first, column = 1; start <= last; column++) {
    const end = Math.min(last + 1, first + Math.ceil(column * perColumn));
    let [low, high] = [start, start];
    for (let i = start + 1; i < end; i++) {
      if (samples[i] < samples[low]) low = i;
      if (samples[i] > samples[high]) high = i;
    }
    indices.push(Math.min(low, high));
    if (low !== high) indices.push(Math.max(low, high));
    start = end;
  }
  return indices;
}

export function allFinite(samples: Float32Array): boolean {
  let found = 0;
  inPieces(
    samples,
    ({ kernels, first }, bytes) => found |= kernels.anyNotFinite(first.byteOffset, bytes / 4),
  );
  return found === 0;
}
