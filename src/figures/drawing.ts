/** How traces are drawn, for figures and the picker alike. It loads no plotting library. */
import { describeWindow, type TimeWindow } from "../align/window.ts";
import { KM_PER_DEGREE } from "../earth/distance.ts";
import { AimbatError } from "../errors.ts";
import { endOf, type Trace, type Waveform } from "../gather/trace.ts";
import type { PickName } from "../measurement/recipe/settings.ts";
import type { QualityWeights } from "../measurement/sort.ts";
import type { View } from "../measurement/view.ts";
import { allFinite, envelopeLevel, type Level } from "../signal/envelope.ts";
import { HALF_WIDTH, resample } from "../signal/resample.ts";

/** What the height of a trace's zero line stands for. */
export type Baseline = "index" | "zero" | "degrees" | "km" | "azimuth" | "backazimuth";

/** The drawing flags of the manual's `sacplot`. */
export interface DrawOptions {
  /** The pick at zero of the time axis. With null, times count from the origin. */
  relativeTo?: PickName | null;
  /** The time axis, in seconds. */
  range?: TimeWindow;
  /** Fills the positive (1) or the negative (-1) wiggles. */
  fill?: 1 | -1 | 0;
  /** Peak-to-peak height of a trace, in trace spacings (2). With 0, all have one common scale. */
  scale?: number;
  /** Scales each trace by its peak in the window, not in the time range. */
  scaleInWindow?: boolean;
  /** Shows the picks. */
  picks?: boolean;
  /** Shows the window. */
  window?: boolean;
  /** Marks the other phases that the model predicts. */
  phases?: boolean;
  /** Shows the mean of the selected traces. */
  stack?: boolean;
  /** Shows the standard deviation around that mean. */
  deviation?: boolean;
  /** Gives each trace a colour of its own. */
  colors?: boolean;
  /** A sort key of the manual, or a header; "-" after it reverses the order. */
  sort?: string;
  /** Colours and the like, in place of the built-in ones. */
  style?: Partial<Style>;
}

/** Colours are CSS colours. */
export interface Style {
  selected: string;
  deselected: string;
  /** Of a filled wiggle. */
  fillOpacity: number;
  window: string;
  windowOpacity: number;
  /** The span under the pointer while it is dragged. */
  span: string;
  spanOpacity: number;
  /** The fewest samples that a drag may zoom to. */
  fewestInSpan: number;
  /** The picks that are drawn, from T0 on. Dashes are in pixels. */
  picks: readonly { color: string; dash: readonly number[] }[];
  qualityWeights: QualityWeights;
}

const PICK_COLORS =
  "#666666 #cc79a7 #d55e00 #000000 #e69f00 #56b4e9 #009e73 #882255 #999933 #332288".split(" ");
const DASHES = [[2, 2], [5, 2], [], [7, 2, 2, 2]];

/** Okabe and Ito's colours, which people with any common colour blindness tell apart. */
export const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

export const STYLE: Style = {
  selected: "#0072b2",
  deselected: "#8c8c8c",
  fillOpacity: 0.22,
  window: "#009e73",
  windowOpacity: 0.14,
  span: "#d55e00",
  spanOpacity: 0.2,
  fewestInSpan: 5,
  picks: PICK_COLORS.map((color, n) => ({ color, dash: DASHES[n % DASHES.length] })),
  qualityWeights: [1, 1, 1],
};

/** Of a filled wiggle. Traces on one baseline are fainter, so that their fills add up to a few. */
export function fillOpacityOf({ fillOpacity }: Style, baseline: Baseline, traces: number): number {
  return fillOpacity / (baseline === "zero" ? Math.max(1, traces / 4) : 1);
}

/** The baselines that are a trace's place: the axis's label, the value, and the headers behind it. */
export const PLACES: Record<
  Exclude<Baseline, "index" | "zero">,
  { label: string; of(trace: Trace): number | undefined; needs: string }
> = {
  degrees: { label: "Distance (°)", of: (trace) => trace.distanceDeg, needs: "GCARC" },
  km: {
    label: "Distance (km)",
    of: ({ distanceDeg }) => distanceDeg && distanceDeg * KM_PER_DEGREE,
    needs: "GCARC",
  },
  azimuth: { label: "Azimuth (°)", of: (trace) => trace.azimuthDeg, needs: "AZ" },
  backazimuth: { label: "Back-azimuth (°)", of: (trace) => trace.backazimuthDeg, needs: "BAZ" },
};

/** A trace placed on the time axis. `gain * (sample - mean)` runs from -1 to 1, polarity included. */
export interface Wiggle extends Waveform {
  /** In the gather. */
  index: number;
  /** The time on the trace's own clock that lies at zero of the axis. */
  zero: number;
  mean: number;
  gain: number;
  /** Where `samples` holds only the extremes of each column of pixels: values of the trace itself. */
  points?: Waveform;
}

/** A wiggle, apart from the trace that it came from. */
export type Curve = Omit<Wiggle, "index" | "zero">;

/** In points or pixels. Corners that lie closer than about a line's width are not seen as corners. */
export const LONGEST_SEGMENT = 1;
/** Points a sample. Even a wave at the Nyquist frequency is then within 2% of its line. */
const MOST_STEPS = 8;

/**
 * The curve to draw where `range` is `width` points or pixels wide. If its samples lie far apart,
 * that is the band-limited waveform through them, and else the curve itself.
 */
export function interpolateCurve<C extends Curve>(curve: C, range: TimeWindow, width: number): C {
  const { samples, begin, delta } = curve;
  const [from, to] = range.map((time) => (time - begin) / delta);
  const steps = Math.min(MOST_STEPS, Math.ceil(width / (to - from) / LONGEST_SEGMENT));
  if (!(steps > 1) || curve.points) return curve;
  const first = Math.max(0, Math.floor(from) - HALF_WIDTH);
  const stretch = samples.subarray(first, Math.max(0, Math.ceil(to) + HALF_WIDTH + 1));
  if (stretch.length < 2 || !allFinite(stretch)) return curve;
  const fine = resample(stretch.map((value) => value - curve.mean), steps, 1);
  return { ...curve, samples: fine, mean: 0, begin: begin + first * delta, delta: delta / steps };
}

/** The trace's own time at zero of the axis; undefined if it lacks the pick. */
export function axisZero(
  view: View,
  index: number,
  relativeTo: PickName | null,
): number | undefined {
  return relativeTo ? view.pick(index, relativeTo) : 0 - view.traces[index].clock;
}

/** Fails unless some trace has the pick that time is to count from. */
export function requirePick(view: View, pick: PickName): void {
  if (view.traces.some((_, i) => view.pick(i, pick) !== undefined)) return;
  throw new AimbatError(
    `cannot draw the traces: none has ${pick.toUpperCase()}.\n${WITHOUT_PICK}.`,
  );
}

export const WITHOUT_PICK = "Make that pick, or count time from another";

/** The stretch of the time axis that the traces at `indices` (all) cover. */
export function fullRange(
  view: View,
  relativeTo: PickName | null,
  indices: readonly number[] = [...view.traces.keys()],
): TimeWindow {
  let [start, end] = [Infinity, -Infinity];
  indices.forEach((i) => {
    const [trace, zero] = [view.traces[i], axisZero(view, i, relativeTo)];
    if (zero === undefined || trace.samples.length < 2) return;
    [start, end] = [Math.min(start, trace.begin - zero), Math.max(end, endOf(trace) - zero)];
  });
  return start < end ? [start, end] : [-1, 1];
}

/**
 * The traces at `indices`, each with its own time at zero of the axis. One that lacks the pick
 * `relativeTo` hangs on its T0, and is left out if it lacks that too.
 */
export function placeOnAxis(
  view: View,
  indices: readonly number[],
  relativeTo: PickName | null,
): { index: number; zero: number }[] {
  const fromStart = relativeTo ? view.meanOffset(relativeTo, "t0") ?? 0 : 0;
  return indices.map((index) => ({
    index,
    zero: axisZero(view, index, relativeTo) ?? (view.pick(index, "t0") ?? NaN) + fromStart,
  })).filter(({ zero }) => !Number.isNaN(zero));
}

/** A waveform with the level by which it is scaled. */
export type ScaledWaveform = Waveform & Level & Pick<Wiggle, "points">;

export function withLevel(
  { samples, begin, delta }: Waveform,
  [start, end]: TimeWindow,
): ScaledWaveform {
  const level = envelopeLevel(samples, [(start - begin) / delta, (end - begin) / delta]);
  return { samples, begin, delta, ...level };
}

/**
 * The traces that `placeOnAxis` places, scaled by their peaks in `range`. `begin` is on the time
 * axis. `read` gives a trace with its level in a window, both on its own clock.
 */
export function makeWiggles(
  view: View,
  indices: readonly number[],
  relativeTo: PickName | null,
  range: TimeWindow,
  options: Pick<DrawOptions, "scale" | "scaleInWindow">,
  read = (index: number, window: TimeWindow, _zero: number): ScaledWaveform =>
    withLevel(view.waveform(index), window),
): Wiggle[] {
  const placed = placeOnAxis(view, indices, relativeTo).map(({ index, zero }) => {
    const window = options.scaleInWindow && view.window(index);
    const trace = read(index, window || [range[0] + zero, range[1] + zero], zero);
    return { ...movedBy(trace, -zero), index, zero };
  });
  const largest = placed.reduce((most, { peak }) => Math.max(most, peak), 0);
  return placed.map(({ peak, ...wiggle }) => {
    const size = options.scale === 0 ? largest : peak;
    return { ...wiggle, gain: size > 0 ? view.polarity(wiggle.index) / size : 0 };
  });
}

export function movedBy({ points, ...trace }: ScaledWaveform, seconds: number): ScaledWaveform {
  const moved = <W extends Waveform>(one: W): W => ({ ...one, begin: one.begin + seconds });
  return { ...moved(trace), ...points && { points: moved(points) } };
}

/** If no record reaches into `range`, says so and where they are. */
export function outOfRange(
  view: View,
  placed: readonly Pick<Wiggle, "index" | "zero">[],
  range: TimeWindow,
): string | undefined {
  let [first, last] = [Infinity, -Infinity];
  for (const { index, zero } of placed) {
    const trace = view.traces[index];
    const [start, end] = [trace.begin - zero, endOf(trace) - zero];
    if (start < range[1] && end > range[0]) return undefined;
    [first, last] = [Math.min(first, start), Math.max(last, end)];
  }
  if (placed.length === 0) return undefined;
  return `the time axis runs from ${describeWindow(range)}, and the records from ` +
    describeWindow([first, last]);
}

/** The mean and the standard deviation of wiggles at `count` times across `range`; NaN where none is. */
export function meanOfWiggles(
  wiggles: readonly Wiggle[],
  [start, end]: TimeWindow,
  count: number,
): { time: number; mean: number; deviation: number }[] {
  const times = new Float64Array(count).map((_, k) => start + k * (end - start) / (count - 1));
  const [totals, squares, counts] = [0, 0, 0].map(() => new Float64Array(count));
  for (const each of wiggles) {
    const wiggle = interpolateCurve(each, [start, end], (count - 1) * LONGEST_SEGMENT);
    for (let k = 0; k < count; k++) {
      const value = valueAt(wiggle, times[k]);
      if (Number.isNaN(value)) continue;
      totals[k] += value;
      squares[k] += value * value;
      counts[k]++;
    }
  }
  return Array.from(times, (time, k) => {
    const mean = totals[k] / counts[k];
    return { time, mean, deviation: Math.sqrt(Math.max(0, squares[k] / counts[k] - mean * mean)) };
  });
}

/** The scaled value at a time on the axis, between samples by a straight line; NaN outside the trace. */
export function valueAt(wiggle: Curve, time: number): number {
  const { mean, gain } = wiggle;
  const { samples, begin, delta } = wiggle.points ?? wiggle;
  const position = (time - begin) / delta;
  const i = Math.floor(position);
  if (i < 0 || i + 1 >= samples.length) return NaN;
  return gain * (samples[i] + (position - i) * (samples[i + 1] - samples[i]) - mean);
}

export function timeLabel(relativeTo: PickName | null, view: View): string {
  if (relativeTo) return `Time after ${relativeTo.toUpperCase()} (s)`;
  return view.setup.gather.quake.origin === undefined ? "Time (s)" : "Time after origin (s)";
}

/** Blue through white to red, as red, green and blue from 0 to 255. `value` runs from -1 to 1. */
export function diverging(value: number): [number, number, number] {
  const [end, share] = [value < 0 ? [33, 102, 172] : [178, 24, 43], Math.min(1, Math.abs(value))];
  const mix = (channel: number): number => Math.round(247 + (end[channel] - 247) * share);
  return [mix(0), mix(1), mix(2)];
}
