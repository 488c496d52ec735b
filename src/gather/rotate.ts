/** Motion in one direction, from channels that point in others. */
import { endOf, type Waveform } from "./trace.ts";
import { interpolate } from "../signal/cut.ts";
import { resample } from "../signal/resample.ts";
import { addScaled, dot } from "../signal/vectors.ts";

/** Seconds before and after time 0. */
export type Reach = readonly [before: number, after: number];

/** An offset under this part of a sample is rounding in the records' time stamps. */
export const ON_GRID = 0.002;

export const sameRate = (a: number, b: number): boolean => Math.abs(a / b - 1) < 1e-8;

/** Degrees clockwise from north, and down from the horizontal, as in StationXML. */
export interface Direction {
  azimuthDeg: number;
  dipDeg: number;
}

/** Axes within 30 degrees of each other are a mistake in the metadata, and would amplify noise. */
const LEAST_SINE = 0.5;
/** A direction is reached exactly if it can be, and else to about half a degree. */
const MISFITS = [1e-6, 0.01];
/** SEED calls a channel Z within 5 degrees of the vertical, so it may stand for that alone. */
const VERTICAL_MISFIT = Math.sin(5 * Math.PI / 180);

function unitVector({ azimuthDeg, dipDeg }: Direction): number[] {
  const [azimuth, dip] = [azimuthDeg * Math.PI / 180, dipDeg * Math.PI / 180];
  return [Math.cos(dip) * Math.cos(azimuth), Math.cos(dip) * Math.sin(azimuth), Math.sin(dip)];
}

/**
 * The weight of each channel in the motion along `target`, using as few as will do: 0 for one that
 * is not needed. The axes need not be at right angles. Undefined if they cannot give that motion.
 */
export function rotationWeights(target: Direction, channels: Direction[]): number[] | undefined {
  const axes = channels.map(unitVector);
  const subsets = axes.reduce<number[][]>(
    (smaller, _, i) => [...smaller, ...smaller.filter((s) => s.length < 3).map((s) => [...s, i])],
    [[]],
  ).sort((a, b) => a.length - b.length);
  for (const misfit of target.dipDeg === -90 ? [...MISFITS, VERTICAL_MISFIT] : MISFITS) {
    for (const subset of subsets) {
      const weights = fit(unitVector(target), subset.map((i) => axes[i]), misfit);
      if (weights) return axes.map((_, i) => weights[subset.indexOf(i)] ?? 0);
    }
  }
}

/** Whether no axis lies near the line or the plane of the others. */
export function areIndependent(channels: Direction[]): boolean {
  return fit([0, 0, 0], channels.map(unitVector), Infinity) !== undefined;
}

/** Least squares by Gram and Schmidt. Each vector carries, after its three parts, its recipe. */
function fit(target: number[], axes: number[][], misfit: number): number[] | undefined {
  const basis: number[][] = [];
  const length = (vector: number[]): number => Math.hypot(...vector.slice(0, 3));
  const rest = (vector: number[]): number[] =>
    basis.reduce((left, unit) => {
      const along = dot(left.slice(0, 3), unit);
      return left.map((value, k) => value - along * unit[k]);
    }, vector);
  for (const [i, axis] of axes.entries()) {
    const across = rest([...axis, ...axes.map((_, k) => Number(k === i))]);
    if (length(across) < LEAST_SINE) return undefined;
    basis.push(across.map((value) => value / length(across)));
  }
  const left = rest([...target, ...axes.map(() => 0)]);
  return length(left) < misfit ? left.slice(3).map((weight) => -weight) : undefined;
}

/** The weighted sum within `reach` of time 0, at the times of the first record's samples. */
export function combine(parts: Waveform[], weights: number[], reach: Reach): Waveform {
  const { delta, begin: anchor } = parts[0];
  const records = parts.map((part) =>
    sameRate(part.delta, delta)
      ? part
      : { ...part, delta, samples: resample(part.samples, part.delta, delta) }
  );
  const index = (time: number): number => (time - anchor) / delta;
  // A component that is offset in time may end a part of a sample before the others.
  const first = Math.max(
    Math.floor(index(-reach[0])),
    ...records.map((record) => Math.ceil(index(record.begin) - ON_GRID)),
  );
  const last = Math.min(
    Math.ceil(index(reach[1])),
    ...records.map((record) => Math.floor(index(endOf(record)) + ON_GRID)),
  );
  const total = new Float64Array(last - first + 1);
  records.forEach(({ samples, begin }, i) => {
    const place = first - index(begin);
    const start = Math.abs(place - Math.round(place)) <= ON_GRID ? Math.round(place) : place;
    addScaled(total, interpolate(samples, start, total.length), weights[i]);
  });
  return { samples: new Float32Array(total), begin: anchor + first * delta, delta };
}
