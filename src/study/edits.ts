/** What a person decided about a study's events and stations. docs/edits.md describes the files. */
import { AimbatError, explaining } from "../errors.ts";
import { checkVersion, parseJson } from "../formats/archive/recipe-file.ts";
import { compareText } from "../gather/gather.ts";
import { utcIn } from "../gather/origin.ts";
import { canonical, type Change, checkAction, partOf } from "../measurement/recipe/actions.ts";
import { isRecord, oneOf, type Rule } from "../measurement/recipe/rules.ts";
import { plainJson } from "../formats/archive/recipe-spelling.ts";

export type Verdict = "accepted" | "rejected";

/** The edits that are no part of a recipe. */
type StudyChange =
  & (
    | { set: "verdict"; value?: Verdict }
    /** Whether hands-free chooses what the edits leave open. */
    | { set: "auto"; value?: boolean }
    /** The picks that a person saved into the input count. */
    | { set: "picks"; value?: "input" }
    | { set: "component"; value?: string }
  )
  & { why?: string; trace?: undefined };

/** Without a phase or a band, it is for all. Without a value, it takes an edit back. */
export type Edit = (Change | StudyChange) & { phase?: string; band?: string };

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

const STUDY_RULES: Record<string, Rule> = {
  verdict: oneOf("accepted", "rejected"),
  auto: oneOf(true, false),
  picks: oneOf("input"),
  component: { wanted: "a letter", accepts: (v) => typeof v === "string" && /^\w$/.test(v) },
};

export const isOfRecipe = (edit: Edit): edit is Edit & Change =>
  !Object.hasOwn(STUDY_RULES, edit.set);

/** These say how the input is opened, which is the same for all bands. */
export const isOpening = ({ set }: Edit): boolean =>
  ["phase", "startPick", "origin", "component", "picks"].includes(set);

export const placeOf = (edit: Edit): string =>
  JSON.stringify([edit.phase ?? "", edit.band ?? "", edit.trace ?? "", edit.set]);

export const areSame = (a: readonly unknown[] = [], b: readonly unknown[] = []): boolean =>
  canonical(a) === canonical(b);

/** `changes` laid over `edits`, in an order that does not depend on theirs. */
export function withChanges(edits: readonly Edit[], changes: readonly Edit[]): Edit[] {
  const last = new Map([...edits, ...changes].map((edit) => [placeOf(edit), edit]));
  return [...last].sort(([a], [b]) => compareText(a, b)).map(([, edit]) => edit)
    .filter(({ value }) => value !== undefined);
}

/** What turns `before` into `after`. */
export function changesFrom(before: readonly Edit[], after: readonly Edit[]): Edit[] {
  const [old, places] = [new Set(before.map(canonical)), new Set(after.map(placeOf))];
  return [
    ...before.filter((edit) => !places.has(placeOf(edit))).map(takenBack),
    ...after.filter((edit) => !old.has(canonical(edit))),
  ];
}

export const takenBack = ({ phase, band, set, trace }: Edit): Edit =>
  ({ phase, band, set, trace }) as Edit;

export const ofPhase = (edits: readonly Edit[], phase: string | undefined): Edit[] =>
  edits.filter((edit) => edit.phase === undefined || edit.phase === phase);

/** Of one phase's edits, those in force in a band. The narrower of two counts. */
export function ofBand(edits: readonly Edit[], band = ""): Edit[] {
  const narrowness = (edit: Edit): number => (edit.band ? 2 : 0) + (edit.phase ? 1 : 0);
  const fitting = edits
    .filter((edit) => edit.band ? edit.band === band : !band || edit.set !== "filter")
    .sort((a, b) => narrowness(a) - narrowness(b));
  return [...new Map(fitting.map((edit) => [partOf(edit), edit])).values()];
}

export function valueOf<Set extends Edit["set"]>(
  edits: readonly Edit[],
  set: Set,
): Extract<Edit, { set: Set }>["value"] | undefined {
  return edits.findLast((edit) => edit.set === set)?.value as never;
}

export function verdictIn(
  edits: readonly Edit[] = [],
  band?: string | null,
): { verdict: Verdict | null; note: string | null } {
  const edit = ofBand(edits, band ?? "").find(({ set }) => set === "verdict");
  return { verdict: edit?.value as Verdict ?? null, note: edit?.why ?? null };
}

/** The edits that a measurement depends on. */
export const withoutVerdicts = (edits: readonly Edit[] = []): Edit[] =>
  edits.filter(({ set }) => set !== "verdict");

export type Span = Pick<StationEdit, "from" | "to">;

/** An event of unknown date meets only the edits that are for all time. */
export const covers = ({ from, to }: Span, date: string | null): boolean =>
  date ? (!from || from <= date) && (!to || date.slice(0, to.length) <= to) : !from && !to;

/** Where the date was never recorded, as by the first release, any of them may hold. */
export const onDate = (edits: readonly StationEdit[], date?: string | null): StationEdit[] =>
  edits.filter((edit) => date === undefined || covers(edit, date));

/** Whether it can be an end of a span. */
export const isDate = (text: unknown): text is string =>
  typeof text === "string" && /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d)?)?$/.test(text) &&
  utcIn(text + "0000-00-00T00:00:00".slice(text.length)) !== undefined;

export const nameOf = ({ set, trace, band }: Edit): string =>
  `${set}${trace ? ` of ${trace}` : ""}${band ? ` in ${band}` : ""}`;

/** A checked copy of an edit from outside. */
export function checkEdit(candidate: unknown): Edit {
  if (!isRecord(candidate)) throw new AimbatError("an edit must be an object.");
  const { phase, band, by: _, ...change } = candidate;
  const { set, trace, value, why, seenWith: __, anchors: ___, ...unknown } = change;
  refuseUnknown(unknown);
  if ([phase, band, why].some((text) => text !== undefined && typeof text !== "string")) {
    throw new AimbatError(`the phase, the band and the reason of ${set} must be text.`);
  }
  const rule = trace === undefined && Object.hasOwn(STUDY_RULES, String(set))
    ? STUDY_RULES[String(set)]
    : undefined;
  if (rule && value !== undefined && !rule.accepts(value)) {
    throw new AimbatError(`cannot set ${set} to ${JSON.stringify(value)}.\nGive ${rule.wanted}.`);
  }
  const checked = rule ? change : checkAction({ ...change, by: "person" });
  const first = { phase, band, set, trace, value };
  return JSON.parse(JSON.stringify({ ...first, ...checked, by: undefined }));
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

/** JSON with a line for each edit, so that a diff shows what was decided. */
export const formatEdits = (edits: readonly object[]): string =>
  `{\n  "format": "${FORMAT}",\n  "version": 1,\n  "edits": [\n` +
  edits.map((edit) => `    ${JSON.stringify(edit)}`).join(",\n") + "\n  ]\n}\n";

function parsed<T>(text: string, check: (candidate: unknown) => T): T[] {
  const document = parseJson(plainJson(text));
  checkVersion(document, FORMAT, 1);
  if (!Array.isArray(document.edits)) throw new AimbatError(`"edits" must be a list.`);
  return document.edits.map((edit, i) => explaining(`edit ${i + 1}`, () => check(edit)));
}

export function parseEdits(text: string): Edit[] {
  const edits = parsed(text, checkEdit);
  const empty = edits.find(({ value }) => value === undefined);
  if (empty) throw new AimbatError(`${nameOf(empty)} has no value.`);
  return withChanges([], edits);
}

export const parseStationEdits = (text: string): StationEdit[] => parsed(text, checkStationEdit);
