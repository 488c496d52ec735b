/** What a person decided about a study's events and stations. docs/edits.md describes the files. */
import { AimbatError, explaining } from "../../errors.ts";
import { checkVersion, parseJson } from "../../formats/archive/recipe-file.ts";
import { plainJson } from "../../formats/archive/recipe-spelling.ts";
import { compareText } from "../../gather/gather.ts";
import { utcIn } from "../../gather/origin.ts";
import { isUtc, secondsBetween } from "../../gather/utc.ts";
import { canonical, checkAction, partOf } from "../../measurement/recipe/actions.ts";
import { isRecord, oneOf, type Rule } from "../../measurement/recipe/rules.ts";
import { type Part, PICKS } from "../../measurement/recipe/settings.ts";

export type Verdict = "accepted" | "rejected";

/** UTC. On a trace without a reference time, it is seconds on the trace's own clock. */
export type Time = string | number;

/** Without a phase or a band, it is for all. Without a value, it takes an edit back. */
export interface Edit {
  phase?: string;
  band?: string;
  set: Part | keyof typeof STUDY_RULES;
  trace?: string;
  /** As in a recipe, but a place on a trace is a `Time`. */
  value?: unknown;
  why?: string;
  seenWith?: string;
  anchors?: Record<string, Time>;
  /** For `auto`: the edits that hands-free worked with. Later ones lie over what it chose. */
  given?: Edit[];
  /** For an accepting verdict: the times that the person saw, by trace. */
  times?: Record<string, Time>;
}

/** By which a renamed event is known again. The origin is in UTC. */
export interface Earthquake {
  origin: string;
  latitude?: number;
  longitude?: number;
}

/** The file of one event. */
export interface EventEdits {
  earthquake?: Earthquake;
  edits: Edit[];
}

/**
 * For every event from `from` through `to`. Each is a day, a minute or a second in UTC, such as
 * 2011-09-15 or 2011-09-15T19:31, and is itself included. An end may be open.
 */
export interface StationEdit {
  /** NET.STA, or NET.STA.LOC.CHA for one channel. */
  station: string;
  action: "reject" | "reverse";
  from?: string;
  to?: string;
  why?: string;
}

/** The edits that are no part of a recipe. */
const STUDY_RULES = {
  verdict: oneOf("accepted", "rejected"),
  /** Whether hands-free chooses what the edits leave open. */
  auto: oneOf(true, false),
  /** The picks that a person saved into the input count. */
  picks: oneOf("input"),
  component: { wanted: "a letter", accepts: (v) => typeof v === "string" && /^\w$/.test(v) },
} satisfies Record<string, Rule>;

export const isOfRecipe = (edit: Edit): edit is Edit & { set: Part } =>
  !Object.hasOwn(STUDY_RULES, edit.set);

/** These say how the input is opened, which is the same for all bands. */
export const isOpening = ({ set }: Pick<Edit, "set">): boolean =>
  ["phase", "startPick", "origin", "component", "picks"].includes(set);

/** Whether it is a setting of the whole event that hands-free can work with. */
export const isSetting = (edit: Edit): boolean =>
  isOfRecipe(edit) && !edit.trace && !isOpening(edit);

/** Two edits of one place are about the same thing. */
export const placeOf = (edit: Edit): string =>
  JSON.stringify([edit.phase ?? "", edit.band ?? "", edit.trace ?? "", edit.set]);

export const areSame = (a: unknown, b: unknown): boolean => canonical(a) === canonical(b);

/** `changes` laid over `edits`, in an order that does not depend on theirs. */
export function withChanges(edits: readonly Edit[], changes: readonly Edit[]): Edit[] {
  const last = new Map([...edits, ...changes].map((edit) => [placeOf(edit), edit]));
  return [...last].sort(([a], [b]) => compareText(a, b)).map(([, edit]) => edit)
    .filter(({ value }) => value !== undefined);
}

/**
 * Lays changes that were made in one of an event's `bands` over its edits. They are for that phase
 * and band alone, so a wider edit that they take back stays for the other bands.
 */
export function withChangesIn(
  edits: readonly Edit[],
  changes: readonly Edit[],
  { phase, band, bands }: { phase?: string; band: string; bands: readonly string[] },
): Edit[] {
  const own = ofPhase(edits, phase);
  return withChanges(
    edits,
    changes.flatMap((change) => {
      const alike = own.filter((edit) => partOf(edit) === partOf(change));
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
  placeOf: (item: T) => string,
): { items: T[]; clashes: T[] } {
  const [old, own, other] = [base, ours, theirs]
    .map((list) => new Map(list.map((item) => [placeOf(item), item])));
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
  return [...new Map(fitting.map((edit) => [partOf(edit), edit])).values()];
}

export const editOf = (edits: readonly Edit[], set: Edit["set"]): Edit | undefined =>
  edits.findLast((edit) => edit.set === set);

/** The edits that a measurement depends on. */
export const withoutVerdicts = (edits: readonly Edit[] = []): Edit[] =>
  edits.filter(({ set }) => set !== "verdict");

export type Span = Pick<StationEdit, "from" | "to">;

/** An event of unknown date meets only the edits that are for all time. */
export const covers = ({ from, to }: Span, date: string | null): boolean =>
  date ? (!from || from <= date) && (!to || date.slice(0, to.length) <= to) : !from && !to;

/** Whether it can be an end of a span. */
export const isDate = (text: unknown): text is string =>
  typeof text === "string" && /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d)?)?$/.test(text) &&
  utcIn(text + "0000-00-00T00:00:00".slice(text.length)) !== undefined;

export const nameOf = ({ set, trace, band }: Edit): string =>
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
  if (!isRecord(candidate)) throw new AimbatError("an edit must be an object.");
  const {
    phase,
    band,
    set,
    trace,
    value,
    why,
    seenWith,
    anchors,
    given,
    times,
    by: _,
    ...unknown
  } = candidate;
  refuseUnknown(unknown);
  if ([phase, band, why].some((text) => text !== undefined && typeof text !== "string")) {
    throw new AimbatError(`the phase, the band and the reason of ${set} must be text.`);
  }
  const isTime = (time: unknown): boolean => isUtc(time) || Number.isFinite(time);
  if (times !== undefined && !(isRecord(times) && Object.values(times).every(isTime))) {
    throw new AimbatError(`the times of ${set} are damaged.\nRemove them.`);
  }
  if (given !== undefined && !Array.isArray(given)) {
    throw new AimbatError(`"given" must be a list.`);
  }
  const fields = {
    phase,
    band,
    set,
    trace,
    value,
    why,
    seenWith,
    anchors,
    given: given?.map(checkEdit),
    times,
  };
  const edit: Edit = JSON.parse(JSON.stringify(fields));
  const rule: Rule | undefined = Object.entries(STUDY_RULES).find(([name]) =>
    name === set && !trace
  )?.[1];
  if (!rule) {
    const inSeconds = (time: Time): Time =>
      isUtc(time) ? secondsBetween("1970-01-01T00:00:00", time) : time;
    checkAction({ ...withTimes(edit, inSeconds) ?? edit, by: "person" });
  } else if (value !== undefined && !rule.accepts(value)) {
    throw new AimbatError(`cannot set ${set} to ${JSON.stringify(value)}.\nGive ${rule.wanted}.`);
  }
  return edit;
}

export function checkStationEdit(candidate: unknown): StationEdit {
  if (!isRecord(candidate)) throw new AimbatError("a station's edit must be an object.");
  const { station, action, from, to, why, ...unknown } = candidate;
  refuseUnknown(unknown);
  if (typeof station !== "string" || !station.trim()) {
    throw new AimbatError("an edit names no station.\nGive NET.STA, such as UW.HOOD.");
  }
  if (action !== "reject" && action !== "reverse") {
    throw new AimbatError(`the action for ${station} is "${action}".\nUse reject or reverse.`);
  }
  const areDates = [from, to].every((end) => end === undefined || isDate(end));
  if (!areDates || isDate(from) && isDate(to) && !covers({ to }, from)) {
    throw new AimbatError(
      `the dates for ${station} are wrong.\n` +
        'Give them as 2011-09-15 or 2011-09-15T19:31, the earlier as "from".',
    );
  }
  if (why !== undefined && typeof why !== "string") {
    throw new AimbatError(`the reason for ${station} must be text.`);
  }
  return JSON.parse(JSON.stringify({ station, action, from, to, why: why || undefined }));
}

function refuseUnknown(rest: object): void {
  const [name] = Object.keys(rest);
  if (name !== undefined) throw new AimbatError(`an edit has no "${name}".`);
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
  const document = parseJson(plainJson(text));
  checkVersion(document, FORMAT, VERSION);
  if (!Array.isArray(document.edits)) throw new AimbatError(`"edits" must be a list.`);
  const edits = document.edits.map((edit, i) => explaining(`edit ${i + 1}`, () => check(edit)));
  return { earthquake: document.earthquake, edits };
}

export function parseEdits(text: string): EventEdits {
  const { earthquake, edits } = parsed(text, checkEdit);
  edits.forEach((edit, i) => {
    if (edit.value === undefined) throw new AimbatError(`${nameOf(edit)} has no value.`);
    const rival = edits.findIndex((other) =>
      other.set === edit.set && placeOf(other) === placeOf(edit)
    );
    if (areSame([edits[rival].value, edits[rival].anchors], [edit.value, edit.anchors])) return;
    throw new AimbatError(
      `edits ${rival + 1} and ${i + 1} contradict each other on ${
        nameOf(edit)
      }.\nKeep one of them.`,
    );
  });
  const isEarthquake = (value: unknown): value is Earthquake =>
    isRecord(value) && isUtc(value.origin);
  return {
    earthquake: isEarthquake(earthquake) ? earthquake : undefined,
    edits: withChanges([], edits),
  };
}

export const parseStationEdits = (text: string): StationEdit[] =>
  parsed(text, checkStationEdit).edits;
