/** What a picker gets when it opens: the traces and the options, as bytes. */
import { type Gather, makeGather } from "../gather/gather.ts";
import type { Headers } from "../gather/headers.ts";
import type { Trace } from "../gather/trace.ts";
import type { Measurement } from "../measurement/measurement.ts";
import type { Action } from "../measurement/recipe/actions.ts";
import type { HeaderUse } from "../measurement/recipe/input-decisions.ts";
import { STEPS } from "../measurement/recipe/settings.ts";
import type { Reason } from "../measurement/steps/reasons.ts";
import { blankRecord, findDefect } from "../measurement/steps/screen.ts";
import { View } from "../measurement/view.ts";
import type { Instructions } from "../opening/instructions.ts";
import { digest } from "../signal/checksums.ts";
import { cutExcerpts, type Excerpts, mapSamples, takeSamples } from "./excerpts.ts";
import { firstWanted } from "./first-screen.ts";
import { pack, unpack } from "./packing.ts";
import type { PickerOptions, PickerState } from "./protocol.ts";

export interface Opening {
  gather: Gather;
  use: HeaderUse;
  options: PickerOptions;
  /**
   * What the first screen shows, if that was sent in place of the records. The gather's samples are
   * then only stand-ins of the right length, on which nothing may be computed.
   */
  partial?: { excerpts: Excerpts; stamp: string };
}

/** Tells whether a first screen is still that of the state. A cell may have changed the event. */
export const stampOf = ({ actions, results }: Pick<PickerState, "actions" | "results">): string =>
  digest(JSON.stringify([actions, STEPS.map((step) => results[step]?.picks)]));

interface OpeningHeaders extends Omit<Opening, "gather"> {
  traces: { file: string; headers: Headers; npts?: number; defect?: Reason }[];
}

/** A notebook's kernel sends so much in about 2 s, and no click is answered meanwhile. */
export const MOST_SENT_WHOLE_BYTES = 32 << 20;

export const sampleBytes = ({ traces }: Gather): number =>
  traces.reduce((bytes, { samples }) => bytes + samples.byteLength, 0);

/** Whether the browser gets the whole records. Of a larger event it gets only what is in view. */
export const isSentWhole = (gather: Gather): boolean =>
  sampleBytes(gather) <= MOST_SENT_WHOLE_BYTES;

const asRead = ({ traces }: Gather): Trace[] => traces.toSorted((a, b) => a.order - b.order);

export function packOpening({ gather, use, options }: Opening): Uint8Array<ArrayBuffer> {
  const traces = asRead(gather);
  const listing: OpeningHeaders = {
    use,
    options,
    traces: traces.map(({ file, headers }) => ({ file, headers })),
  };
  return pack(listing, traces.map(({ samples }) => samples));
}

/** An opening with no more samples than the first screen shows. */
export function packFirstScreen(
  measurement: Measurement,
  options: PickerOptions,
): Uint8Array<ArrayBuffer> {
  const { gather, use, setup, shown } = measurement;
  const wanted = firstWanted(new View(setup, shown), options);
  const [excerpts, arrays] = takeSamples(cutExcerpts(measurement, wanted));
  const traces = asRead(gather).map((trace) => {
    const { file, headers, samples } = trace;
    return { file, headers, npts: samples.length, defect: findDefect(trace) ?? undefined };
  });
  const stamp = stampOf({ actions: setup.decisions.all, results: shown });
  return pack(
    { use, options, traces, partial: { excerpts, stamp } } satisfies OpeningHeaders,
    arrays,
  );
}

export function unpackOpening(packed: Uint8Array): Opening {
  const { listing: { traces, use, options, partial }, next } = unpack<OpeningHeaders>(packed);
  // The stand-ins share one block, which is never read and so takes no memory.
  const blank = new Float32Array(traces.reduce((most, { npts = 0 }) => Math.max(most, npts), 0));
  const gather = makeGather(traces.map(({ file, headers, npts, defect = null }) => (
    { file, headers, samples: partial ? blankRecord(blank.subarray(0, npts), defect) : next() }
  )));
  if (!partial) return { gather, use, options };
  const excerpts = mapSamples(partial.excerpts, next);
  return { gather, use, options, partial: { ...partial, excerpts } };
}

/** What the page that stands alone holds. */
export interface PageData {
  /** For this event, and for files that are dropped later. */
  options: PickerOptions;
  /** How to open the files that are dropped: the configuration, and the flags of the page. */
  instructions: Instructions;
  /** The script that runs a large event's steps. */
  worker: string;
  /** `opening` is in base 64. */
  event?: { opening: string; actions: readonly Action[] };
}
