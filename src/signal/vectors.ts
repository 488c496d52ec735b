export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  if (a instanceof Float32Array && b instanceof Float32Array) return dotOfSamples(a, b);
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** The same loop again. It is several times as fast where it only ever meets one kind of array. */
function dotOfSamples(a: Float32Array, b: Float32Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

export function rms(values: ArrayLike<number>): number {
  return Math.sqrt(dot(values, values) / values.length);
}

/** The largest absolute value; 0 if there is none. */
export function largestSize(values: ArrayLike<number>): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) most = Math.max(most, Math.abs(values[i]));
  return most;
}

/** Most medians are of a few values, and sorting those costs less than getting room for them. */
const SORTING_ROOM = new Float64Array(1024);

/** In rising order. The next call may overwrite them. */
function inOrder(values: ArrayLike<number>): Float64Array {
  if (values.length > SORTING_ROOM.length) return new Float64Array(values).sort();
  SORTING_ROOM.set(values);
  return SORTING_ROOM.subarray(0, values.length).sort();
}

export function median(values: ArrayLike<number>): number {
  const sorted = inOrder(values);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The standard deviation of a Gaussian over its median size. */
export const DEVIATION_PER_MEDIAN = 1.4826;

/** The standard deviation about `centre`, from the median distance to it. Outliers do not pull it. */
export function scatterOf(values: readonly number[], centre = 0): number {
  return DEVIATION_PER_MEDIAN * median(values.map((value) => Math.abs(value - centre)));
}

/** As `values.map`, which takes several times as long on a typed array. */
export function mapSamples(
  values: Float32Array,
  change: (value: number, index: number) => number,
): Float32Array {
  const changed = new Float32Array(values.length);
  for (let i = 0; i < values.length; i++) changed[i] = change(values[i], i);
  return changed;
}

/** `values` scaled to a norm of 1. Zeros stay zeros. */
export function unit(values: Float32Array | Float64Array): Float32Array {
  const norm = Math.sqrt(dot(values, values)) || 1;
  const scaled = new Float32Array(values.length);
  for (let i = 0; i < values.length; i++) scaled[i] = values[i] / norm;
  return scaled;
}

/** Adds `factor * values` to `total`. */
export function addScaled(total: Float64Array, values: Float32Array, factor: number): void {
  for (let i = 0; i < values.length; i++) total[i] += factor * values[i];
}

/** The value that occurs most often; the smallest of them where there is a tie. */
export function commonest<T extends number | string>(values: Iterable<T>): T | undefined {
  const counts = new Map<T, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1))[0]?.[0];
}

/** The value that a `share` of the values lie under. */
export function quantile(values: ArrayLike<number>, share: number): number {
  return inOrder(values)[Math.round(share * (values.length - 1))];
}

/** At most `count` of the items, evenly spread. */
export function thinned<T>(items: readonly T[], count: number): T[] {
  const kept = Math.min(count, items.length);
  return Array.from({ length: kept }, (_, i) => items[Math.floor((i + 0.5) * items.length / kept)]);
}

/** Marsaglia's xorshift with a fixed seed, so that the same picks give the same bytes. */
export function randomSigns(): () => number {
  let state = 2463534242;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state < 0 ? -1 : 1;
  };
}
