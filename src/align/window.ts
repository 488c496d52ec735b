import { AimbatError } from "../errors.ts";
import { endOf, type Waveform } from "../gather/trace.ts";
import { type Cut, cutWindow } from "../signal/cut.ts";
import { type TaperType, taperWeights } from "../signal/preprocess.ts";

/** Start and end in seconds, relative to a pick. */
export type TimeWindow = readonly [number, number];

export interface Taper {
  type: TaperType;
  /** The ramps' share of a cut, both ends together. */
  width: number;
}

/** How every trace is cut around its pick. */
export interface Cutter {
  readonly window: TimeWindow;
  readonly delta: number;
  readonly wholeSamples: boolean;
  /** Seconds from the pick to the cut's first sample. */
  readonly lead: number;
  readonly weights: Float32Array;
}

const FEWEST_SAMPLES = 10;

/** Seconds that the two ramps last. They lie outside the window, half at each end. */
export function taperLength([start, end]: TimeWindow, width: number): number {
  return width / (1 - width) * (end - start);
}

/** Fails if the window holds too few samples to correlate. */
export function checkWindow(window: TimeWindow, delta: number): void {
  const inside = Math.round((window[1] - window[0]) / delta);
  if (inside < FEWEST_SAMPLES) {
    throw new AimbatError(
      `the window ${describeWindow(window)} holds ${inside} samples.\n` +
        `Widen it to at least ${FEWEST_SAMPLES}: ${+(FEWEST_SAMPLES * delta).toPrecision(4)} s.`,
    );
  }
}

export function makeCutter(
  window: TimeWindow,
  delta: number,
  taper: Taper,
  wholeSamples: boolean,
): Cutter {
  checkWindow(window, delta);
  const [start, end] = window;
  const ramps = taperLength(window, taper.width);
  const length = Math.round((end - start + ramps) / delta) + 1;
  const weights = taperWeights(length, taper.width, taper.type);
  return { window, delta, wholeSamples, lead: start - ramps / 2, weights };
}

export function cutAt(waveform: Waveform, pick: number, cutter: Cutter, into?: Float32Array): Cut {
  const start = (pick + cutter.lead - waveform.begin) / cutter.delta;
  return cutWindow(
    waveform.samples,
    cutter.wholeSamples ? Math.round(start) : start,
    cutter.weights,
    into,
  );
}

export function covers(waveform: Waveform, pick: number, [start, end]: TimeWindow): boolean {
  const slack = waveform.delta;
  return pick + start >= waveform.begin - slack && pick + end <= endOf(waveform) + slack;
}

/** The window with its ramps. */
export function taperedWindow(window: TimeWindow, width: number): TimeWindow {
  const ramp = taperLength(window, width) / 2;
  return [window[0] - ramp, window[1] + ramp];
}

export function describeWindow([start, end]: TimeWindow): string {
  return `${+start.toFixed(3)} to ${+end.toFixed(3)} s`;
}
