/** All that passes between the review of a study and its host. */
import type { Verdict } from "../study/edits/edits.ts";
import type { StationCount, StationHistory, StationTrace } from "../study/station-history.ts";
import { pack, unpack } from "./packing.ts";
import type { PickerState } from "./protocol.ts";
import type { EventEdit, EventRef, OpeningFields, ReviewRequest } from "./review-requests.ts";

export type { EventEdit, EventRef, OpeningFields, ReviewRequest, Verdict };

export const eventLabel = ({ name, band }: EventRef): string => band ? `${name}/${band}` : name;

export interface ReviewRow extends EventRef {
  /** Differs whenever the event's picture may. */
  version: string;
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

/** `bytes` are themselves packed, and so are whole words. */
export function packAnswer(
  { bytes = new Uint8Array(), ...reply }: ReviewResponse,
): Uint8Array<ArrayBuffer> {
  return pack(reply, [new Float32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4)]);
}

export function unpackAnswer(packed: Uint8Array): ReviewResponse {
  const { listing, next } = unpack<ReviewReply>(packed);
  const { buffer, byteOffset, byteLength } = next();
  return { ...listing, bytes: new Uint8Array(buffer, byteOffset, byteLength) };
}
