/** All that passes between the review of a study and its host. */
import type { Polarity } from "../align/iccs.ts";
import type { Verdict } from "../study/edits/edits.ts";
import type { StationHistory, StationTrace } from "../study/station-history.ts";
import type { PickerRequest, PickerState } from "./protocol.ts";

export type { Verdict };

/** One measurement of a study: an event's folder, and the band if it has several. */
export interface Place {
  name: string;
  band: string | null;
}

export const keyOf = ({ name, band }: Place): string => band ? `${name}/${band}` : name;

export interface ReviewRow extends Place {
  title: string | null;
  failed: boolean;
  edited: boolean;
  grade: string | null;
  kept: number | null;
  traces: number | null;
  verdict: Verdict | null;
  /** Why it needs a look, the weightiest reason first. */
  why: string[];
}

/** What a review shows beside a trace. */
export interface TraceNote {
  /** The lowest comes first. */
  rank: number;
  /** Why the trace is flagged or set aside, in a few words and in full. */
  doubt?: { heading: string; words: string };
  /** Where the station's other events put the pick, on the trace's clock, in seconds. */
  expected?: { time: number; spread: number };
  /** The station's polarity in other events of about this date. */
  polarity?: Polarity;
}

/** What a person may say about how an event is opened. Blank leaves it to the study. */
export interface OpeningFields {
  phase?: string | null;
  startPick?: string | null;
  origin?: string | null;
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

type OfEvent = { event: Place; revision: string };

export type ReviewRequest =
  | { type: "standing" | "list" | "undo" | "redo" | "quit" }
  | { type: "pictures"; events: Place[] }
  /** The reply's bytes are the packed opening. */
  | { type: "open"; event: Place }
  | { type: "pick"; request: PickerRequest } & OfEvent
  | { type: "verdict"; verdict: Verdict | null } & OfEvent
  | { type: "fields"; fields: OpeningFields } & OfEvent
  | { type: "station"; station: string; phase: string }
  | { type: "stationTraces"; station: string; names: string[] }
  /** `before` is what was shown. If other edits are stored by now, the change is refused. */
  | {
    type: "stationEdits";
    station: string;
    phase: string;
    before: StationHistory["edits"];
    after: StationHistory["edits"];
  };

/** What every reply tells. */
export interface Standing {
  canUndo: boolean;
  canRedo: boolean;
  /** Changes are on their way into the tables. */
  tablesBehind: boolean;
  /** What the person should know for as long as it holds. */
  notices: string[];
}

export interface ReviewReply extends Standing {
  /** The request failed and changed nothing. */
  error?: string;
  /** It failed because the event was changed elsewhere, so what is shown is out of date. */
  conflict?: boolean;
  message?: string;
  /** All rows for `list`, and after a change those of the event. */
  rows?: ReviewRow[];
  /** In base 64, in the order asked for. */
  pictures?: (string | null)[];
  opened?: OpenedEvent;
  /** After a change. */
  revision?: string;
  /** The event that an undo or a redo has changed. */
  event?: Place;
  /** The station whose edits have changed, and with them any event. */
  station?: string;
  history?: StationHistory;
  traces?: StationTrace[];
}

export type Answer = ReviewReply & { bytes?: Uint8Array };

/** Rejects, with a message for the person, only when the host cannot be reached. */
export type Ask = (request: ReviewRequest) => Promise<Answer>;

/** The length of the reply's JSON, the JSON padded to whole words, and the bytes. */
export function packAnswer(
  { bytes = new Uint8Array(), ...reply }: Answer,
): Uint8Array<ArrayBuffer> {
  const text = new TextEncoder().encode(JSON.stringify(reply));
  const packed = new Uint8Array(firstByte(text.length) + bytes.length);
  new DataView(packed.buffer).setUint32(0, text.length, true);
  packed.set(text, 4);
  packed.set(bytes, firstByte(text.length));
  return packed;
}

export function unpackAnswer(packed: Uint8Array): Answer {
  const size = new DataView(packed.buffer, packed.byteOffset).getUint32(0, true);
  const reply = JSON.parse(new TextDecoder().decode(packed.subarray(4, 4 + size)));
  return { ...reply, bytes: packed.subarray(firstByte(size)) };
}

const firstByte = (textBytes: number): number => 4 + 4 * Math.ceil(textBytes / 4);
