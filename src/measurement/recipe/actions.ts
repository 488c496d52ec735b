import * as v from "npm:valibot@1.6.0";
import { UsageError } from "../../errors.ts";
import { isRecord, NUMBER, recordOf, type Rule } from "../../schema.ts";
import {
  partInWords,
  type SettingName,
  SETTINGS,
  type Settings,
  TRACE_SETTINGS,
  type TraceSettings,
} from "./settings.ts";
import { decodedId, withDecodedIds } from "../../gather/headers.ts";

/**
 * Who decided, from the weakest to the strongest. `study` is what a person gave for all events, while
 * one of them is edited. `picker` is a person's click that is kept in a picker's file, and so lies
 * over what the cells decide. A stored recipe says `person` for the first, and is read so for both.
 */
export const AUTHORS = ["default", "input", "automatic", "study", "person", "picker"] as const;
export type Author = typeof AUTHORS[number];

/** Whether a person decided it. */
export const isGiven = (action?: Action): boolean =>
  action !== undefined && AUTHORS.indexOf(action.by) > AUTHORS.indexOf("automatic");

type EventChange = {
  [K in keyof Settings]: { set: K; value?: Settings[K]; trace?: undefined };
}[keyof Settings];

type TraceChange = {
  [K in keyof TraceSettings]: { set: K; value?: TraceSettings[K]; trace: string };
}[keyof TraceSettings];

/** Seconds on the own clocks of some traces, by their ids. */
const ANCHORS = recordOf(NUMBER);
export type Anchors = Readonly<v.InferOutput<typeof ANCHORS>>;

/** Sets one part of the recipe. Without a value, it takes back the author's decision on it. */
export type Change = (EventChange | TraceChange) & {
  why?: string;
  /**
   * For an onset: a digest of the band and window under which it was picked. For a step that takes
   * the input's picks: of the decisions under which they were saved. For a T1 that hands-free
   * holds: the polarity under which it matched.
   */
  seenWith?: string;
  /**
   * For an onset: where it lies on some traces. They count before the offset in `value`. For a T1, T2
   * or T3 by hand: where its step started other traces. It moves by as much as those have moved.
   */
  anchors?: Anchors;
};

export type Action = Change & { by: Author };

export function authored(by: Author, changes: readonly Change[]): Action[] {
  return changes.map((change) => ({ ...change, by }));
}

/** One change for each of `settings`; an undefined value takes the decision back. */
export function setting(settings: Partial<Settings>, why?: string): Change[] {
  return Object.entries(settings).map(([set, value]) => ({ set, value, why }) as Change);
}

/** The part of the recipe that an action is about. */
export function settingKey({ set, trace }: { set: string; trace?: string }): string {
  return trace === undefined ? set : `${set} ${trace}`;
}

/** JSON with sorted keys: equal values give equal text. */
export function canonical(value: unknown): string {
  // A replacer makes JSON.stringify several times slower, and most values are plain.
  if (typeof value !== "object") return JSON.stringify(value);
  return JSON.stringify(value, (_, item) => isRecord(item) ? sortedKeys(item) : item);
}

function sortedKeys(record: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(Object.keys(record).sort().map((key) => [key, record[key]]));
}

const AUTHOR = v.picklist(AUTHORS);
const OPTIONAL_TEXT = v.optional(v.string());

/** A checked copy of an action from outside: a cell, a file or a browser. */
export function checkAction(candidate: unknown): Action {
  if (!isRecord(candidate)) throw new UsageError("an action must be an object.");
  const { set, trace, value, by, why, seenWith, anchors } = candidate;
  const table: Record<string, { rule: Rule }> = trace === undefined ? SETTINGS : TRACE_SETTINGS;
  if (typeof set !== "string" || !Object.hasOwn(table, set)) {
    throw new UsageError(`"${set}" is not a setting.\nUse ${Object.keys(table).join(", ")}.`);
  }
  if (value !== undefined && !table[set].rule.accepts(value)) {
    const shown = typeof value === "number" ? value : JSON.stringify(value);
    const part = partInWords(set as SettingName);
    throw new UsageError(`cannot set the ${part} to ${shown}.\nGive ${table[set].rule.wanted}.`);
  }
  if (!v.is(AUTHOR, by)) {
    throw new UsageError(`"by" of ${set} is "${by}".\nUse ${AUTHORS.join(", ")}.`);
  }
  if (![trace, why, seenWith].every((text) => v.is(OPTIONAL_TEXT, text))) {
    throw new UsageError(`the trace and the reason of ${set} must be text.`);
  }
  const isPlace = ["onset", "t1", "t2", "t3"].includes(set) && typeof value === "number";
  if (anchors !== undefined && !(isPlace && v.is(ANCHORS, anchors))) {
    throw new UsageError(
      `cannot anchor ${set} at ${JSON.stringify(anchors)}.\n` +
        "Give an onset in seconds, and for each anchored trace a time on its own clock.",
    );
  }
  const named = {
    trace: typeof trace === "string" ? decodedId(trace) : undefined,
    anchors: isRecord(anchors) ? withDecodedIds(anchors) : undefined,
  };
  return JSON.parse(canonical({ set, value, by, why, seenWith, ...named }));
}
