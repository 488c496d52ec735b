/** What passes between the kernel and the widget's model. Both ends import it. */
import type { ExcerptRequest } from "./excerpts.ts";
import type { PickerRequest } from "./protocol.ts";
import type { ReviewRequest } from "./review-protocol.ts";
import type { ViewerSetting } from "./viewer-protocol.ts";
import { digest } from "../signal/checksums.ts";
import { fromBase64 } from "./packing.ts";

/** 1 MiB in base64. The kernel of Deno 2.9 now and then corrupts a larger message. */
const CHUNK_BYTES = 3 << 18;

/** Bytes go down as parcels. The model holds the latest of each kind, so none can be missed. */
export type Parcel = "opening" | "records" | "state" | "answer";

/** Set under the parcel's name once its chunks are in the model. */
export interface Manifest {
  /** Rises with each sending, so that a repeat is a change too. */
  serial: number;
  bytes: number;
  checksums: string[];
  /** The call that it answers. */
  id?: string;
}

/** A call with an `id` gets the parcel `answer`, with that id. */
export type Answered<Call> = Call & { id: string };

export type PickerQuestion = { request: PickerRequest } | { wanted: ExcerptRequest };
export type PickerCall =
  | Answered<PickerQuestion>
  | { resend: Parcel }
  /** Whether any output still shows the picker. */
  | { shown: boolean };

/** `tab` stands for the output that shows the review. */
export type ReviewQuestion = { tab: string; request: ReviewRequest };

export type AnyCall = PickerCall | Answered<ReviewQuestion> | ViewerSetting;

/** The name, for `Symbol.for`, of the kernel's one global function. */
export const HANDLER = "aimbat.picker";

/** What the kernel answers when it does not know a picker. */
export const UNKNOWN_PICKER = "aimbat: unknown picker";

/** The code that the kernel runs. The call is in it as one string, so nothing in it is ever code. */
export function callAsCode(picker: string, call: AnyCall): string {
  const handler = `globalThis[Symbol.for("${HANDLER}")]`;
  return `if (!${handler}) throw new Error("${UNKNOWN_PICKER}");\n` +
    `void await ${handler}(${JSON.stringify(JSON.stringify({ picker, call }))});`;
}

export const chunkName = (parcel: Parcel, index: number): string => `${parcel}_${index}`;

export function splitIntoChunks(bytes: Uint8Array): Uint8Array[] {
  return Array.from(
    { length: Math.ceil(bytes.length / CHUNK_BYTES) },
    (_, i) => bytes.subarray(i * CHUNK_BYTES, (i + 1) * CHUNK_BYTES),
  );
}

export function checksum(chunk: Uint8Array): string {
  const words = new Float32Array(Math.ceil(chunk.length / 4));
  new Uint8Array(words.buffer).set(chunk);
  return digest(words, String(chunk.length));
}

/** The parcel's bytes, from its chunks in base64; undefined if one is missing or corrupt. */
export function assemble(
  { bytes, checksums }: Manifest,
  chunkAt: (index: number) => string | undefined,
): Uint8Array | undefined {
  const whole = new Uint8Array(bytes);
  for (const [i, expected] of checksums.entries()) {
    const chunk = decode(chunkAt(i) ?? "");
    if (!chunk || checksum(chunk) !== expected) return undefined;
    whole.set(chunk, i * CHUNK_BYTES);
  }
  return whole;
}

function decode(base64: string): Uint8Array | undefined {
  try {
    return fromBase64(base64);
  } catch {
    return undefined;
  }
}
