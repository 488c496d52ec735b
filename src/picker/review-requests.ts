/** What the review of a study may ask of its host. The browser takes only the types. */
import * as v from "npm:valibot@1.6.0";
import { isRecord } from "../schema.ts";
import type { StationEdit } from "../study/edits/edits.ts";
import { PICKER_REQUEST } from "./requests.ts";

/** One measurement of a study: an event's folder, and the band if it has several. */
const PLACE = v.object({ name: v.string(), band: v.nullish(v.string(), null) });
export type EventRef = v.InferOutput<typeof PLACE>;

/** What a person may say about how an event is opened. Blank leaves it to the study. */
const OPENING_FIELDS = v.object({
  phase: v.nullish(v.string()),
  startPick: v.nullish(v.pipe(v.string(), v.toLowerCase())),
  origin: v.nullish(v.string()),
});
export type OpeningFields = v.InferOutput<typeof OPENING_FIELDS>;

/** An event with the edits that were shown. A change that names older ones is refused. */
const SHOWN_EVENT = v.object({ event: PLACE, revision: v.string() });
export type ShownEvent = v.InferOutput<typeof SHOWN_EVENT>;

/** The study checks each edit, in words that the person can act on. */
const STATION_EDITS = v.array(v.custom<StationEdit>(isRecord));

export const REVIEW_REQUEST = v.variant("type", [
  v.object({ type: v.picklist(["status", "list", "undo", "redo", "quit"]) }),
  v.object({ type: v.literal("pictures"), events: v.array(PLACE) }),
  // The reply's bytes are the packed opening.
  v.object({ type: v.literal("open"), event: PLACE }),
  v.object({ type: v.literal("pick"), request: PICKER_REQUEST, ...SHOWN_EVENT.entries }),
  v.object({
    type: v.literal("verdict"),
    verdict: v.nullable(v.picklist(["accepted", "rejected"])),
    note: v.nullish(v.string()),
    ...SHOWN_EVENT.entries,
  }),
  v.object({ type: v.literal("fields"), fields: OPENING_FIELDS, ...SHOWN_EVENT.entries }),
  v.object({ type: v.literal("station"), station: v.string(), phase: v.string() }),
  v.object({ type: v.literal("stationTraces"), station: v.string(), names: v.array(v.string()) }),
  // `before` is what was shown. If other edits are stored by now, the change is refused.
  v.object({
    type: v.literal("stationEdits"),
    station: v.string(),
    phase: v.string(),
    before: STATION_EDITS,
    after: STATION_EDITS,
  }),
]);

export type ReviewRequest = v.InferOutput<typeof REVIEW_REQUEST>;

/** A request that changes an event, without the event. */
export type EventEdit = WithoutEvent<ReviewRequest>;
type WithoutEvent<R> = R extends ShownEvent ? Omit<R, keyof ShownEvent> : never;
