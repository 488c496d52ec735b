import { createWorkspace, type Workspace } from "./kernels/workspace.ts";

/** A window of a trace, ready to correlate. */
export interface Cut {
  /** Demeaned, tapered and of unit norm; zeros if `norm` is not positive. */
  samples: Float32Array;
  /** The norm before scaling: 0 for a flat cut, NaN if a sample is not finite. */
  norm: number;
  /** The extremes of `samples`. */
  min: number;
  max: number;
}

/** 16 taps are good to 3e-4 up to two thirds of the Nyquist frequency. */
const TAPS = 16;
/** A start this close to a sample is that sample: the rest is rounding in the caller's times. */
const WHOLE_TOLERANCE = 1e-7;

type Scratch = Workspace<"stretch" | "weights" | "output" | "taper" | "range">;
let scratch: Scratch | undefined;

function scratchFor(length: number): Scratch {
  if (!scratch || scratch.output.length < length) {
    const room = 2 * length;
    scratch = createWorkspace({
      stretch: room + TAPS,
      weights: TAPS,
      output: room,
      taper: room,
      range: 2,
    });
  }
  return scratch;
}

/** The part of a window that lies inside the trace. */
interface Overlap {
  /** How many of the window's samples come before it, and how many are in it. */
  skipped: number;
  count: number;
  /** It starts at the trace's index `first + fraction`. */
  first: number;
  fraction: number;
}

function findOverlap(traceLength: number, start: number, length: number): Overlap {
  const whole = Math.floor(start + WHOLE_TOLERANCE);
  const fraction = start - whole > WHOLE_TOLERANCE ? start - whole : 0;
  const skipped = Math.max(0, -whole);
  const count = Math.min(length, traceLength - whole - Math.ceil(fraction)) - skipped;
  return { skipped, count, first: whole + skipped, fraction };
}

/** Copies in the samples that the overlap depends on, and returns how many they are. */
function loadStretch({ stretch }: Scratch, samples: Float32Array, overlap: Overlap): number {
  const from = overlap.fraction ? overlap.first - TAPS / 2 + 1 : overlap.first;
  const count = overlap.fraction ? overlap.count + TAPS - 1 : overlap.count;
  const inside = samples.subarray(Math.max(0, from), from + count);
  const before = Math.max(0, -from);
  stretch.set(inside, before);
  // Taps beyond the trace see its end values: zeros there would make an offset ring.
  if (inside.length < count) {
    stretch.fill(inside[0], 0, before);
    stretch.fill(inside[inside.length - 1], before + inside.length, count);
  }
  return count;
}

/** Returns the scratch array that starts with the overlap's samples. */
function interpolateStretch(space: Scratch, { count, fraction }: Overlap): Float32Array {
  const { kernels, stretch, weights, output } = space;
  if (!fraction) return stretch;
  kernels.fillTaps(weights.byteOffset, TAPS, fraction);
  kernels.applyTaps(stretch.byteOffset, weights.byteOffset, TAPS, output.byteOffset, count);
  return output;
}

/** Brings the stretch within ±1 so that single precision suffices, and returns the factor used. */
function conditionStretch({ kernels, stretch, range }: Scratch, count: number): number {
  kernels.findRange(stretch.byteOffset, count, range.byteOffset);
  const offset = Math.min(Math.max(0, range[0]), range[1]);
  const size = Math.max(range[1] - offset, offset - range[0]);
  // A power of two scales without rounding.
  const scale = 2 ** -Math.max(-126, Math.ceil(Math.log2(size)));
  kernels.shiftAndScale(stretch.byteOffset, count, offset, scale);
  return scale;
}

/** `length` samples from the fractional index `start`, by windowed sinc; zero outside the trace. */
export function interpolate(
  samples: Float32Array,
  start: number,
  length: number,
  into: Float32Array = new Float32Array(length),
): Float32Array {
  const overlap = findOverlap(samples.length, start, length);
  if (overlap.count !== length) into.fill(0);
  if (!(overlap.count > 0)) return into;
  const space = scratchFor(length);
  loadStretch(space, samples, overlap);
  into.set(interpolateStretch(space, overlap).subarray(0, overlap.count), overlap.skipped);
  return into;
}

/**
 * `taper.length` samples from the fractional index `start`: demeaned, tapered and scaled to unit
 * norm. The mean is that of the samples inside the trace, and the others are zero.
 */
export function cutWindow(
  samples: Float32Array,
  start: number,
  taper: Float32Array,
  into: Float32Array = new Float32Array(taper.length),
): Cut {
  const cut = { samples: into, norm: 0, min: 0, max: 0 };
  const overlap = findOverlap(samples.length, start, taper.length);
  const { skipped, count } = overlap;
  if (count !== taper.length) into.fill(0);
  if (!(count > 0)) return cut;

  const space = scratchFor(taper.length);
  const { kernels, range } = space;
  const scale = conditionStretch(space, loadStretch(space, samples, overlap));
  const values = interpolateStretch(space, overlap);
  space.taper.set(count === taper.length ? taper : taper.subarray(skipped, skipped + count));
  const norm = kernels.demeanAndTaper(values.byteOffset, space.taper.byteOffset, count);
  cut.norm = norm / scale;
  if (!(cut.norm > 0)) return { ...cut, samples: into.fill(0) };

  kernels.shiftAndScale(values.byteOffset, count, 0, 1 / norm);
  kernels.findRange(values.byteOffset, count, range.byteOffset);
  cut.samples.set(values.subarray(0, count), skipped);
  const padded = count < taper.length;
  cut.min = padded ? Math.min(0, range[0]) : range[0];
  cut.max = padded ? Math.max(0, range[1]) : range[1];
  return cut;
}

/** Room for `count` cuts in one block of memory, which is far quicker to get than a block each. */
export function roomForCuts(count: number, length: number): Float32Array[] {
  const block = new Float32Array(count * length);
  const room = [];
  for (let i = 0; i < count; i++) room.push(block.subarray(i * length, (i + 1) * length));
  return room;
}
