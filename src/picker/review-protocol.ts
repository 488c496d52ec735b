/** All that passes between the review of a study and its host. */
import type { Verdict } from "../study/edits/edits.ts";
import type { StationCount, StationHistory, StationTrace } from "../study/station-history.ts";
import type { PickerState } from "./protocol.ts";
import type { EventRef, OpeningFields, ReviewRequest } from "./review-requests.ts";

export type { EventRef, OpeningFields, ReviewRequest, Verdict };

export const eventLabel = ({ name, band }: EventRef): string => band ? `${name}/${band}` : name;

export interface ReviewRow extends EventRef {
  title: string | null;
  failed: boolean;
  edited: boolean;
  grade: string | null;
  kept: number | null;
  traces: number | null;
  verdict: Verdict | null;
  /** The person's reason for the verdict. */
  note: string | null;
  /** Why it needs a look, the weightiest reason first. */
  why: string[];
}

export interface OpenedEvent {
  /** Of the edits that are shown. A change that names an older one is refused. */
  revision: string;
  fields: OpeningFields;
  /** Absent where the traces cannot be shown. */
  state?: PickerState;
  /** Of the measurement that is shown. The list's row follows it with the tables. */
  outcome?: Pick<ReviewRow, "grade" | "kept" | "traces" | "why">;
  failure?: string;
  /** No trace has a starting pick, so there is nothing to align yet, only records to look at. */
  unplaced?: boolean;
}

/** What every reply tells. */
export interface HostStatus {
  canUndo: boolean;
  canRedo: boolean;
  /** Changes are on their way into the tables. */
  tablesBehind: boolean;
  /** Of the stations' edits, whoever made them. With another key, any event may be another. */
  stationsKey?: string;
  /** What the person should know for as long as it holds. */
  notices: string[];
}

export interface ReviewReply extends HostStatus {
  /** The request failed and changed nothing. */
  error?: string;
  /** It failed because the event was changed elsewhere, so what is shown is out of date. */
  conflict?: boolean;
  message?: string;
  /** All rows for `list`, and after a change those of the event. */
  rows?: ReviewRow[];
  stations?: StationCount[];
  /** In base 64, in the order asked for. */
  pictures?: (string | null)[];
  opened?: OpenedEvent;
  /** After a change. */
  revision?: string;
  /** The event that an undo or a redo has changed. */
  event?: EventRef;
  history?: StationHistory;
  traces?: StationTrace[];
}

export type ReviewResponse = ReviewReply & { bytes?: Uint8Array };

/** Rejects, with a message for the person, only when the host cannot be reached. */
export type Ask = (request: ReviewRequest) => Promise<ReviewResponse>;

/** The length of the reply's JSON, the JSON padded to whole words, and the bytes. */
export function packAnswer(
  { bytes = new Uint8Array(), ...reply }: ReviewResponse,
): Uint8Array<ArrayBuffer> {
  const text = new TextEncoder().encode(JSON.stringify(reply));
  const packed = new Uint8Array(firstByte(text.length) + bytes.length);
  new DataView(packed.buffer).setUint32(0, text.length, true);
  packed.set(text, 4);
  packed.set(bytes, firstByte(text.length));
  return packed;
}

export function unpackAnswer(packed: Uint8Array): ReviewResponse {
  const size = new DataView(packed.buffer, packed.byteOffset).getUint32(0, true);
  const reply = JSON.parse(new TextDecoder().decode(packed.subarray(4, 4 + size)));
  return { ...reply, bytes: packed.subarray(firstByte(size)) };
}

const firstByte = (textBytes: number): number => 4 + 4 * Math.ceil(textBytes / 4);
