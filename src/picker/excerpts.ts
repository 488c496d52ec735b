/** What a picker draws while it lacks the whole records: stretches that the host cuts for it. */
import type { TimeWindow } from "../align/window.ts";
import { UsageError } from "../errors.ts";
import { valueAt } from "../figures/drawing.ts";
import type { Waveform } from "../gather/trace.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { authored, setting } from "../measurement/recipe/actions.ts";
import { isRecord, type PickName, PICKS } from "../measurement/recipe/settings.ts";
import { arrayStack } from "../measurement/steps/array-stack.ts";
import { View } from "../measurement/view.ts";
import type { Band } from "../signal/butterworth.ts";
import { extremes, type Level, levelOf } from "../signal/envelope.ts";
import { pack, unpack } from "./packing.ts";

/** A span of time, and how many columns of pixels it is drawn in. */
export interface Span {
  window: TimeWindow;
  columns: number;
}

export interface Wanted {
  /** The filter on the screen, which may be only a preview. */
  filter: Band | null;
  /** Each on the trace's own clock. */
  traces: (Span & { index: number })[];
  /** In seconds from the pick on which the traces are aligned. */
  stack?: Span & { pick: PickName };
}

/** A stretch of a record that was resampled and filtered whole. */
export interface Excerpt extends Span, Waveform {
  /**
   * Only if the window holds too many samples to draw. `samples` then has the lowest and the highest
   * of each column, `points` has the values at the columns' edges, and the level is the window's.
   */
  reduced?: Level & { points: Waveform };
}

/** The answer to `wanted`, in its order. A stack is missing where there is none. */
export interface Excerpts {
  wanted: Wanted;
  traces: Excerpt[];
  stack?: Excerpt;
}

/** About the device pixels across the plots on a dense screen. */
export const MOST_COLUMNS = 2048;
/** Hundreds of traces are a haze, for which the pixels of a plain screen are enough. */
export const columnsFor = (traces: number): number => MOST_COLUMNS / (traces > 200 ? 2 : 1);
/** The side panel's image of all traces. */
export const IMAGE = { columns: 320, rows: 352 };

/** A reduced column takes three numbers, so with no more samples than that nothing is saved. */
const MOST_PER_COLUMN = 3;
/** The share of a window that is added at each end, so that it still serves once a pick has moved. */
const SPARE = 1 / 16;

const withSpare = ([start, end]: TimeWindow): TimeWindow => [
  start - SPARE * (end - start),
  end + SPARE * (end - start),
];

export function excerptOf({ samples, begin, delta }: Waveform, span: Span): Excerpt {
  const { window: [start, end], columns } = span;
  const sampleAt = (time: number): number => (time - begin) / delta;
  const step = (end - start) / columns;
  if (step <= MOST_PER_COLUMN * delta) {
    const window = withSpare(span.window);
    const first = Math.max(0, Math.floor(sampleAt(window[0])));
    const stretch = samples.subarray(first, Math.max(0, Math.ceil(sampleAt(window[1])) + 1));
    return { window, columns, samples: stretch, begin: begin + first * delta, delta };
  }
  const stretch = [sampleAt(start), sampleAt(end)] as const;
  const { skipped, values } = extremes(samples, stretch, columns);
  const plain = { samples, begin, delta, mean: 0, gain: 1 };
  const points = new Float32Array(columns + 1).map((_, k) => valueAt(plain, start + k * step));
  return {
    window: span.window,
    columns,
    samples: values,
    begin: start + (skipped + 0.25) * step,
    delta: step / 2,
    reduced: {
      ...levelOf(samples, stretch),
      points: { samples: points, begin: start, delta: step },
    },
  };
}

export function excerptsOf(measurement: Measurement, wanted: Wanted): Excerpts {
  const filtered = measurement.after(authored("picker", setting({ filter: wanted.filter })));
  const view = new View(measurement.fork(filtered).setup, measurement.shown);
  const traces = wanted.traces.map((span) => excerptOf(view.waveform(span.index), span));
  const span = wanted.stack;
  const stack = span && arrayStack(view, span.pick, { within: withSpare(span.window) });
  return { wanted, traces, stack: stack && excerptOf(stack, span) };
}

/** `asked` comes from a browser, so nothing about it is taken on trust. */
export function checkWanted(asked: unknown, traceCount: number): Wanted {
  const isBelow = (value: unknown, limit: number): boolean =>
    Number.isInteger(value) && (value as number) >= 0 && (value as number) < limit;
  const isSpan = (span: unknown): span is Record<string, unknown> =>
    isRecord(span) && span.columns !== 0 && isBelow(span.columns, MOST_COLUMNS + 1) &&
    Array.isArray(span.window) && span.window.length === 2 && span.window.every(Number.isFinite) &&
    span.window[0] < span.window[1];
  const { filter, traces, stack } = isRecord(asked) ? asked : {} as Record<string, unknown>;
  const isSound = filter !== undefined && Array.isArray(traces) &&
    traces.every((span) => isSpan(span) && isBelow(span.index, traceCount)) &&
    (stack === undefined || isSpan(stack) && PICKS.includes(stack.pick as PickName));
  if (!isSound) {
    throw new UsageError("the picker asked for traces in a way that is not understood.");
  }
  return asked as Wanted;
}

/** Excerpts with null in place of each array of samples, and those arrays. */
export function takeSamples(excerpts: Excerpts): [listing: Excerpts, arrays: Float32Array[]] {
  const arrays: Float32Array[] = [];
  return [
    mapSamples(excerpts, (samples) => {
      arrays.push(samples);
      return null as never;
    }),
    arrays,
  ];
}

export function mapSamples(
  { wanted, traces, stack }: Excerpts,
  change: (samples: Float32Array) => Float32Array,
): Excerpts {
  const changed = <W extends Waveform>(one: W): W => ({ ...one, samples: change(one.samples) });
  const each = ({ reduced, ...excerpt }: Excerpt): Excerpt => ({
    ...changed(excerpt),
    reduced: reduced && { ...reduced, points: changed(reduced.points) },
  });
  return { wanted, traces: traces.map(each), stack: stack && each(stack) };
}

export const packExcerpts = (excerpts: Excerpts): Uint8Array<ArrayBuffer> =>
  pack(...takeSamples(excerpts));

/** Each has its own memory, which is freed when that one is dropped. */
export function unpackExcerpts(packed: Uint8Array): Excerpts {
  const { listing, next } = unpack<Excerpts>(packed);
  return mapSamples(listing, () => next().slice());
}
