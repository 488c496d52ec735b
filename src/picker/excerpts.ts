/** What a picker draws while it lacks the whole records: stretches that the host cuts for it. */
import * as v from "npm:valibot@1.6.0";
import type { TimeWindow } from "../align/window.ts";
import { valueAt } from "../figures/drawing.ts";
import type { Waveform } from "../gather/trace.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { authored, setting } from "../measurement/recipe/actions.ts";
import { type PickName, PICKS } from "../measurement/recipe/settings.ts";
import { arrayStack } from "../measurement/steps/array-stack.ts";
import { View } from "../measurement/view.ts";
import { isRecord, NUMBER } from "../schema.ts";
import type { Band } from "../signal/butterworth.ts";
import { envelopeLevel, extremes, type Level } from "../signal/envelope.ts";
import { pack, unpack } from "./packing.ts";
import { parseRequest } from "./requests.ts";

/** A span of time, and how many columns of pixels it is drawn in. */
export interface ExcerptSpan {
  window: TimeWindow;
  columns: number;
}

export interface ExcerptRequest {
  /** The filter on the screen, which may be only a preview. */
  filter: Band | null;
  /** Each on the trace's own clock. */
  traces: (ExcerptSpan & { index: number })[];
  /** In seconds from the pick on which the traces are aligned. */
  stack?: ExcerptSpan & { pick: PickName };
}

/** A stretch of a record that was resampled and filtered whole. */
export interface Excerpt extends ExcerptSpan, Waveform {
  /**
   * Only if the window holds too many samples to draw. `samples` then has the lowest and the highest
   * of each column, `points` has the values at the columns' edges, and the level is the window's.
   */
  reduced?: Level & { points: Waveform };
}

/** The answer to `wanted`, in its order. A stack is missing where there is none. */
export interface Excerpts {
  wanted: ExcerptRequest;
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

/** With `share` of its length added at each end. */
export function widened([start, end]: TimeWindow, share: number): TimeWindow {
  return [start - share * (end - start), end + share * (end - start)];
}

export function cutExcerpt({ samples, begin, delta }: Waveform, span: ExcerptSpan): Excerpt {
  const { window: [start, end], columns } = span;
  const sampleAt = (time: number): number => (time - begin) / delta;
  const step = (end - start) / columns;
  if (step <= MOST_PER_COLUMN * delta) {
    const window = widened(span.window, SPARE);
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
      ...envelopeLevel(samples, stretch),
      points: { samples: points, begin: start, delta: step },
    },
  };
}

export function cutExcerpts(measurement: Measurement, wanted: ExcerptRequest): Excerpts {
  const filtered = measurement.after(authored("picker", setting({ filter: wanted.filter })));
  const view = new View(measurement.fork(filtered).setup, measurement.shown);
  const traces = wanted.traces.map((span) => cutExcerpt(view.waveform(span.index), span));
  const span = wanted.stack;
  const stack = span && arrayStack(view, span.pick, { within: widened(span.window, SPARE) });
  return { wanted, traces, stack: stack && cutExcerpt(stack, span) };
}

/** `asked` comes from a browser, so nothing about it is taken on trust. */
export function checkWanted(asked: unknown, traceCount: number): ExcerptRequest {
  const between = (least: number, most: number) =>
    v.pipe(v.number(), v.integer(), v.minValue(least), v.maxValue(most));
  const span = {
    window: v.pipe(v.strictTuple([NUMBER, NUMBER]), v.check(([start, end]) => start < end)),
    columns: between(1, MOST_COLUMNS),
  };
  const schema = v.object({
    // The measurement checks the band when it is set.
    filter: v.nullable(v.custom<Band>(isRecord)),
    traces: v.array(v.object({ ...span, index: between(0, traceCount - 1) })),
    stack: v.optional(v.object({ ...span, pick: v.picklist(PICKS) })),
  });
  return parseRequest(schema, asked, "picker");
}

/** The packed excerpts that a browser has asked for. */
export function answerWanted(measurement: Measurement, asked: unknown): Uint8Array<ArrayBuffer> {
  return packExcerpts(
    cutExcerpts(measurement, checkWanted(asked, measurement.gather.traces.length)),
  );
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
