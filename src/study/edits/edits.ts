/** What a person decided about a study's events and stations. docs/guides/review.md describes the files. */
import * as v from "npm:valibot@1.6.0";
import { withoutUndefined } from "../../defined.ts";
import { AimbatError, explaining } from "../../errors.ts";
import { blankComments, checkVersion, parseJson } from "../../formats/archive/recipe-file.ts";
import { compareText } from "../../gather/gather.ts";
import { parseUtcTime } from "../../gather/origin.ts";
import { isUtc, secondsBetween } from "../../gather/utc.ts";
import { canonical, checkAction, settingKey } from "../../measurement/recipe/actions.ts";
import { PICKS, type SettingName } from "../../measurement/recipe/settings.ts";
import { isRecord, NUMBER, oneOf, parse, recordOf, rule, TEXT } from "../../schema.ts";

/** The edits that are no part of a recipe. */
const STUDY_RULES = {
  verdict: oneOf("accepted", "rejected"),
  /** Whether hands-free chooses what the edits leave open. */
  auto: oneOf(true, false),
  /** The picks that a person saved into the input count. */
  picks: oneOf("input"),
  component: rule("a letter", v.pipe(v.string(), v.regex(/^\w$/))),
};

export type Verdict = v.InferOutput<typeof STUDY_RULES.verdict>;

const UTC = v.custom<string>(isUtc, "a UTC time");

/** UTC. On a trace without a reference time, it is seconds on the trace's own clock. */
export type Time = string | number;
const TIMES = rule("a time for each trace", recordOf<Time>(v.union([UTC, NUMBER])));

/** What is decided, and about which trace. Without a value, it takes an edit back. */
const CHANGE = {
  set: v.custom<SettingName | keyof typeof STUDY_RULES>(TEXT.accepts, "the name of a setting"),
  trace: v.optional(TEXT),
  /** As in a recipe, but a place on a trace is a `Time`. */
  value: v.optional(v.unknown()),
  why: v.optional(TEXT),
  seenWith: v.optional(TEXT),
  anchors: v.optional(TIMES),
};

/** Without a phase or a band, it is for all. */
const PLACE = { phase: v.optional(TEXT), band: v.optional(TEXT) };

export const EDIT = v.strictObject({
  ...PLACE,
  ...CHANGE,
  /** For `auto`: the edits that hands-free worked with. Later ones lie over what it chose. */
  given: v.optional(v.array(v.object({ ...PLACE, ...CHANGE }))),
  /** For an accepting verdict: the times that the person saw, by trace. */
  times: v.optional(TIMES),
});
export type Edit = v.InferOutput<typeof EDIT>;

/** By which a renamed event is known again. */
export const EARTHQUAKE = v.object({
  origin: UTC,
  latitude: v.optional(NUMBER),
  longitude: v.optional(NUMBER),
});
export type Earthquake = v.InferOutput<typeof EARTHQUAKE>;

/** The file of one event. */
export interface EventEdits {
  earthquake?: Earthquake;
  edits: Edit[];
}

/**
 * For every event from `from` through `to`. Each is a day, a minute or a second in UTC, such as
 * 2011-09-15 or 2011-09-15T19:31, and is itself included. An end may be open.
 */
export const STATION_EDIT = v.strictObject({
  /** NET.STA, or NET.STA.LOC.CHA for one channel. */
  station: rule("NET.STA, such as UW.HOOD", v.pipe(v.string(), v.regex(/\S/))),
  action: oneOf("reject", "reverse"),
  from: v.optional(TEXT),
  to: v.optional(TEXT),
  why: v.optional(TEXT),
});
export type StationEdit = v.InferOutput<typeof STATION_EDIT>;

export const isOfRecipe = (edit: Edit): edit is Edit & { set: SettingName } =>
  !Object.hasOwn(STUDY_RULES, edit.set);

/** These say how the input is opened, which is the same for all bands. */
export const isOpening = ({ set }: Pick<Edit, "set">): boolean =>
  ["phase", "startPick", "origin", "component", "picks"].includes(set);

/** Whether it is a setting of the whole event that hands-free can work with. */
export const isSetting = (edit: Edit): boolean =>
  isOfRecipe(edit) && !edit.trace && !isOpening(edit);

/** Two edits of one place are about the same thing. */
export const editKey = (edit: Edit): string =>
  JSON.stringify([edit.phase ?? "", edit.band ?? "", edit.trace ?? "", edit.set]);

export const areSame = (a: unknown, b: unknown): boolean => canonical(a) === canonical(b);

/** `changes` laid over `edits`, in an order that does not depend on theirs. */
export function withChanges(edits: readonly Edit[], changes: readonly Edit[]): Edit[] {
  const last = new Map([...edits, ...changes].map((edit) => [editKey(edit), edit]));
  return [...last].sort(([a], [b]) => compareText(a, b)).map(([, edit]) => edit)
    .filter(({ value }) => value !== undefined);
}

/**
 * Lays changes that were made in one of an event's `bands` over its edits. They are for that phase
 * and band alone, so a wider edit that they take back stays for the other bands.
 */
export function mergeChanges(
  edits: readonly Edit[],
  changes: readonly Edit[],
  { phase, band, bands }: { phase?: string; band: string; bands: readonly string[] },
): Edit[] {
  const own = ofPhase(edits, phase);
  return withChanges(
    edits,
    changes.flatMap((change) => {
      const alike = own.filter((edit) => settingKey(edit) === settingKey(change));
      const placed = (edit: Edit, band?: string): Edit => ({
        ...edit,
        phase,
        band: band || undefined,
      });
      const elsewhere = isOpening(change) ? [] : bands.filter((other) => other !== band)
        .flatMap((other) => ofBand(alike, other).map((edit) => placed(edit, other)));
      return [
        ...alike.filter((edit) => !edit.band || edit.band === band).map(takenBack),
        ...elsewhere,
        placed(change, isOpening(change) ? undefined : band),
      ];
    }),
  );
}

/**
 * The one rule of merging: what either side has changed since `base` is taken. Where both changed
 * one place differently, ours stays, and is listed in `clashes`.
 */
export function merged<T>(
  base: readonly T[],
  ours: readonly T[],
  theirs: readonly T[],
  editKey: (item: T) => string,
): { items: T[]; clashes: T[] } {
  const [old, own, other] = [base, ours, theirs]
    .map((list) => new Map(list.map((item) => [editKey(item), item])));
  const [items, clashes]: T[][] = [[], []];
  for (const place of new Set([...own.keys(), ...other.keys()])) {
    const [was, mine, coming] = [old, own, other].map((side) => side.get(place));
    const taken = areSame(mine, was) ? coming : mine;
    if (taken) items.push(taken);
    if (!areSame(coming, was) && !areSame(coming, taken)) clashes.push((mine ?? coming)!);
  }
  return { items, clashes };
}

export const takenBack = ({ phase, band, set, trace }: Edit): Edit => ({ phase, band, set, trace });

/** An event whose phase is not known has only one, so all its edits are of that. */
export const ofPhase = (edits: readonly Edit[], phase: string | undefined): Edit[] =>
  edits.filter((edit) => !edit.phase || !phase || edit.phase === phase);

/** Of one phase's edits, those in force in a band. The narrower of two counts. */
export function ofBand(edits: readonly Edit[], band = ""): Edit[] {
  const narrowness = (edit: Edit): number => (edit.band ? 2 : 0) + (edit.phase ? 1 : 0);
  const fitting = edits
    .filter((edit) => edit.band ? edit.band === band : !band || edit.set !== "filter")
    .sort((a, b) => narrowness(a) - narrowness(b));
  return [...new Map(fitting.map((edit) => [settingKey(edit), edit])).values()];
}

export const findEdit = (edits: readonly Edit[], set: Edit["set"]): Edit | undefined =>
  edits.findLast((edit) => edit.set === set);

/** The edits that a measurement depends on. */
export const withoutVerdicts = (edits: readonly Edit[] = []): Edit[] =>
  edits.filter(({ set }) => set !== "verdict");

export type DateRange = Pick<StationEdit, "from" | "to">;

/** An event of unknown date meets only the edits that are for all time. */
export const covers = ({ from, to }: DateRange, date: string | null): boolean =>
  date ? (!from || from <= date) && (!to || date.slice(0, to.length) <= to) : !from && !to;

/** Whether it can be an end of a span. */
export const isDate = (text: unknown): text is string =>
  typeof text === "string" && /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d)?)?$/.test(text) &&
  parseUtcTime(text + "0000-00-00T00:00:00".slice(text.length)) !== undefined;

export const describeEdit = ({ set, trace, band }: Edit): string =>
  `${set}${trace ? ` of ${trace}` : ""}${band ? ` in ${band}` : ""}`;

/** The edit with each of its places on a trace converted. Undefined if its own cannot be. */
export function withTimes(
  edit: Edit,
  convert: (time: Time, trace: string) => Time | undefined,
): Edit | undefined {
  const { set, trace, value, anchors } = edit;
  const isPlace = trace !== undefined && value !== undefined &&
    [...PICKS, "markedWindow"].includes(set);
  const times = isPlace ? [value as Time | Time[]].flat().map((time) => convert(time, trace)) : [];
  if (times.includes(undefined)) return undefined;
  const places = Object.entries(anchors ?? {}).map(([id, time]) => [id, convert(time, id)]);
  return {
    ...edit,
    ...isPlace && { value: Array.isArray(value) ? times : times[0] },
    ...isRecord(anchors) &&
      { anchors: Object.fromEntries(places.filter(([, time]) => time !== undefined)) },
  };
}

/** A checked copy of an edit from outside, with its fields in their usual order. */
export function checkEdit(candidate: unknown): Edit {
  const fields = isRecord(candidate)
    ? withoutUndefined({ ...candidate, by: undefined })
    : candidate;
  const edit = withoutUndefined(parse(EDIT, fields, "an edit"));
  edit.given?.forEach(checkEdit);
  if (isOfRecipe(edit) || edit.trace) {
    const inSeconds = (time: Time): Time =>
      isUtc(time) ? secondsBetween("1970-01-01T00:00:00", time) : time;
    checkAction({ ...withTimes(edit, inSeconds) ?? edit, by: "person" });
  } else {parse<unknown>(
      v.optional(STUDY_RULES[edit.set as keyof typeof STUDY_RULES]),
      edit.value,
      edit.set,
    );}
  return edit;
}

export function checkStationEdit(candidate: unknown): StationEdit {
  const { why, ...edit } = parse(STATION_EDIT, candidate, "a station's edit");
  const { station, from, to } = edit;
  if (
    [from, to].some((end) => end !== undefined && !isDate(end)) || from && !covers({ to }, from)
  ) {
    throw new AimbatError(
      `the dates for ${station} are wrong.\n` +
        'Give them as 2011-09-15 or 2011-09-15T19:31, the earlier as "from".',
    );
  }
  return withoutUndefined({ ...edit, why: why || undefined });
}

const FORMAT = "aimbat-edits";
/** Version 1 had no times in UTC, and no `earthquake`, `given` or `times`. It reads as it is. */
const VERSION = 2;

/** JSON with a line for each edit, so that a diff shows what was decided. */
export function formatEdits(edits: readonly object[], earthquake?: Earthquake): string {
  const head = Object.entries({ format: FORMAT, version: VERSION, ...earthquake && { earthquake } })
    .map(([name, value]) => `  "${name}": ${JSON.stringify(value)},\n`);
  const lines = edits.map((edit) => `    ${JSON.stringify(edit)}`);
  return `{\n${head.join("")}  "edits": [\n${lines.join(",\n")}\n  ]\n}\n`;
}

function parsed<T>(
  text: string,
  check: (candidate: unknown) => T,
): { earthquake: unknown; edits: T[] } {
  const document = parseJson(blankComments(text));
  checkVersion(document, FORMAT, VERSION);
  if (!Array.isArray(document.edits)) throw new AimbatError(`"edits" must be a list.`);
  const edits = document.edits.map((edit, i) => explaining(`edit ${i + 1}`, () => check(edit)));
  return { earthquake: document.earthquake, edits };
}

export function parseEdits(text: string): EventEdits {
  const { earthquake, edits } = parsed(text, checkEdit);
  edits.forEach((edit, i) => {
    if (edit.value === undefined) throw new AimbatError(`${describeEdit(edit)} has no value.`);
    const rival = edits.findIndex((other) =>
      other.set === edit.set && editKey(other) === editKey(edit)
    );
    if (areSame([edits[rival].value, edits[rival].anchors], [edit.value, edit.anchors])) return;
    throw new AimbatError(
      `edits ${rival + 1} and ${i + 1} contradict each other on ${
        describeEdit(edit)
      }.\nKeep one of them.`,
    );
  });
  return {
    earthquake: parse(v.optional(EARTHQUAKE), earthquake, "earthquake"),
    edits: withChanges([], edits),
  };
}

export const parseStationEdits = (text: string): StationEdit[] =>
  parsed(text, checkStationEdit).edits;
