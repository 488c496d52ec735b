import { inPieces } from "./kernels/workspace.ts";

/** A stretch of samples, by fractional index. It may reach past either end. */
type SampleRange = readonly [first: number, last: number];

/** The mean of a stretch and its largest distance from that mean. */
export interface Level {
  mean: number;
  peak: number;
}

/** Zeros where the stretch holds nothing. */
export function envelopeLevel(samples: Float32Array, stretch: SampleRange): Level {
  const first = Math.max(0, Math.ceil(stretch[0]));
  const last = Math.min(samples.length - 1, Math.floor(stretch[1]));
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
export function outline(samples: Float32Array, [from, to]: SampleRange, columns: number): number[] {
  const first = Math.max(0, Math.floor(from));
  const last = Math.min(samples.length - 1, Math.ceil(to));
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

/**
 * The lowest and the highest sample, in their order, in each of a stretch's equal columns. Columns
 * that lie off the samples are left out, `skipped` of them at the start. Each must span a sample.
 */
export function extremes(
  samples: Float32Array,
  [from, to]: SampleRange,
  columns: number,
): { skipped: number; values: Float32Array } {
  const edge = (column: number): number =>
    Math.max(0, Math.min(samples.length, Math.ceil(from + column * (to - from) / columns)));
  const values = new Float32Array(2 * columns);
  let skipped = 0, count = 0;
  for (let column = 0; column < columns; column++) {
    const start = edge(column);
    const end = column < columns - 1
      ? edge(column + 1)
      : Math.min(samples.length, Math.floor(to) + 1);
    if (end <= start) {
      if (count === 0) skipped++;
      continue;
    }
    let low = samples[start], high = low, lowFirst = true;
    for (let i = start + 1; i < end; i++) {
      const value = samples[i];
      if (value < low) low = value, lowFirst = false;
      else if (value > high) high = value, lowFirst = true;
    }
    values[count++] = lowFirst ? low : high;
    values[count++] = lowFirst ? high : low;
  }
  return { skipped, values: values.subarray(0, count) };
}

export function allFinite(samples: Float32Array): boolean {
  let found = 0;
  inPieces(
    samples,
    ({ kernels, first }, bytes) => found |= kernels.anyNotFinite(first.byteOffset, bytes / 4),
  );
  return found === 0;
}
