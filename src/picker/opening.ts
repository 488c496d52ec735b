/** What a picker gets once, when it opens: the traces and the options, as bytes. */
import { type Gather, gatherOf } from "../gather/gather.ts";
import type { Headers } from "../gather/headers.ts";
import type { Action } from "../measurement/recipe/actions.ts";
import type { HeaderUse } from "../measurement/recipe/input-decisions.ts";
import type { Instructions } from "../opening/instructions.ts";
import type { PickerOptions } from "./protocol.ts";

export interface Opening {
  gather: Gather;
  use: HeaderUse;
  options: PickerOptions;
}

interface Listing extends Omit<Opening, "gather"> {
  traces: { file: string; headers: Headers; npts: number }[];
}

/** The length of a JSON listing, the listing padded to whole words, and the samples. */
export function packOpening({ gather, use, options }: Opening): Uint8Array<ArrayBuffer> {
  const traces = gather.traces.toSorted((a, b) => a.order - b.order);
  const listing: Listing = {
    use,
    options,
    traces: traces.map(({ file, headers, samples }) => ({ file, headers, npts: samples.length })),
  };
  const text = new TextEncoder().encode(JSON.stringify(listing));
  let word = firstSampleWord(text.length);
  const words = new Float32Array(traces.reduce((n, { samples }) => n + samples.length, word));
  for (const { samples } of traces) {
    words.set(samples, word);
    word += samples.length;
  }
  const bytes = new Uint8Array(words.buffer);
  new DataView(bytes.buffer).setUint32(0, text.length, true);
  bytes.set(text, 4);
  return bytes;
}

export function unpackOpening(packed: Uint8Array): Opening {
  const { buffer, byteOffset, length } = packed.byteOffset % 4 === 0 ? packed : packed.slice();
  const size = new DataView(buffer, byteOffset).getUint32(0, true);
  const text = new TextDecoder().decode(packed.subarray(4, 4 + size));
  const { traces, use, options }: Listing = JSON.parse(text);
  const words = new Float32Array(buffer, byteOffset, length / 4);
  let word = firstSampleWord(size);
  const seismograms = traces.map(({ file, headers, npts }) => (
    { file, headers, samples: words.subarray(word, word += npts) }
  ));
  return { gather: gatherOf(seismograms), use, options };
}

function firstSampleWord(listingBytes: number): number {
  return 1 + Math.ceil(listingBytes / 4);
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
