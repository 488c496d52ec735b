/** What became of each event of a study, and the rows of `events.csv`. */
import { MESSAGE } from "../schema.ts";
import { inWords, type Message } from "../remedies.ts";
import * as v from "npm:valibot@1.6.0";
import { abridged } from "../abridged.ts";
import {
  type Columns,
  decimal,
  optional,
  optionalText,
  text,
  whole,
} from "../formats/tables/columns.ts";
import { isWaveInDoubt, slownessMisfit } from "../measurement/quality/identity.ts";
import { summarise } from "../measurement/quality/summary.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { keptIndices, lastResult } from "../measurement/steps/results.ts";
import { EARTHQUAKE, EDIT, STATION_EDIT } from "./edits/edits.ts";
import { inBand, PICTURE } from "./names.ts";
import type { VerdictState } from "./edits/verdicts.ts";

const maybeText = v.optional(v.string());

/** One measurement of an event. There is one for each band. */
export const OUTCOME = v.object({
  band: v.string(),
  title: v.string(),
  /** The earthquake's name and the phase. */
  event: v.string(),
  phase: v.string(),
  /** Those two, the component and the filter's corners. Two measurements that share it are repeats. */
  subject: v.string(),
  grade: maybeText,
  kept: v.number(),
  traces: v.number(),
  remarks: v.array(v.string()),
  /** The measured less the predicted slowness, in seconds per degree. */
  slownessMisfit: v.nullish(v.number()),
  /** Another wave may have been timed, on all traces or on some. */
  isWaveInDoubt: v.optional(v.boolean()),
});
export type BandOutcome = v.InferOutput<typeof OUTCOME>;

/** The result of an event's last stage. An event has a record, and a folder, for each phase. */
export const EVENT_RECORD = v.object({
  /** As in `Task`. It has the input's path only where the results cannot stand in for the input. */
  task: v.object({
    source: v.string(),
    plan: maybeText,
    phase: maybeText,
    key: maybeText,
    path: v.optional(v.union([v.string(), v.array(v.string())])),
  }),
  /** The phase that the study asks for, whatever an edit made of it. Edits are kept under it. */
  phase: maybeText,
  earthquake: v.optional(EARTHQUAKE),
  /** When the wave is due at the array, in milliseconds since 1970, and the earthquake's size. */
  wave: v.optional(v.object({ arrivalMs: v.number(), magnitude: v.optional(v.number()) })),
  /** As in `EventFacts`. Undefined if the input could not be opened. */
  date: v.nullish(v.string()),
  /** The edits that these results hold. Verdicts are not among them. */
  edits: v.array(EDIT),
  stationEdits: v.array(STATION_EDIT),
  /** The names of those edits whose trace or band is gone. */
  unused: v.optional(v.array(v.string())),
  outcomes: v.array(OUTCOME),
  /** Of the event, or of some of its bands. */
  failure: v.optional(MESSAGE),
  /** Where it failed: what its input holds of AIMBAT's own picks, to tell when a person saves some. */
  picks: v.optional(v.object({ traces: v.number(), digest: maybeText })),
  warnings: v.array(MESSAGE),
  /** The checksum of each result, by its path from the event's folder. */
  files: v.record(v.pipe(v.string(), v.excludes("../")), v.string()),
});
export type EventRecord = v.InferOutput<typeof EVENT_RECORD>;

/** With the verdicts as they are now, by band. The empty name is for the event as a whole. */
export interface StudyEvent extends EventRecord {
  reviews: Record<string, VerdictState>;
  /** As `findOverlaps` gives it. */
  overlap?: string;
}

/** By the names of their folders, and in that order. */
export type StudyEvents = ReadonlyMap<string, StudyEvent>;

export function summariseBand(measurement: Measurement, band: string): BandOutcome {
  const { gather: { quake, traces }, setup, decisions } = measurement;
  const { title, doubts, notes, grade } = summarise(measurement);
  const { low, high } = decisions.get("filter") ?? {};
  return {
    band,
    title: band ? `${title}, ${band}` : title,
    event: quake.name,
    phase: setup.phase,
    subject: [quake.name, setup.phase, traces[0].channel.at(-1), low, high].join(" ").trim(),
    grade,
    kept: keptIndices(lastResult(measurement.results()) ?? { reasons: [] }).length,
    traces: traces.length,
    remarks: [...doubts, ...notes],
    slownessMisfit: slownessMisfit(setup, measurement.results()),
    isWaveInDoubt: isWaveInDoubt(setup, measurement.results()) || undefined,
  };
}

/** The phase in its rows. Unknown where none was named and the input could not be read. */
export const phaseOf = ({ outcomes, edits, phase }: EventRecord): string | undefined =>
  outcomes[0]?.phase ?? edits.find(({ set }) => set === "phase")?.value as string ?? phase;

export const bandsOf = ({ outcomes }: EventRecord): string[] => outcomes.map(({ band }) => band);

export const isRejected = ({ reviews }: StudyEvent, band = ""): boolean =>
  reviews[band].verdict === "rejected";

/** A doubtful wave within another earthquake's is most likely that one's, unless a person has accepted it. */
export const isOverlapped = ({ overlap, outcomes, reviews }: StudyEvent, band = ""): boolean =>
  overlap !== undefined && reviews[band].verdict === null &&
  outcomes.some((each) => each.band === band && each.isWaveInDoubt);

/** The failures that nobody has settled by rejecting the event. */
export const failuresAmong = (events: StudyEvents): [name: string, reason: Message][] =>
  [...events].flatMap(([name, event]) =>
    event.failure && !isRejected(event) ? [[name, event.failure]] : []
  );

/** A row of `events.csv`. docs/guides/running-a-study.md explains each column. */
export interface EventRow {
  name: string;
  status: string;
  grade: string | null;
  kept: number | null;
  traces: number | null;
  title: string | null;
  remarks: string;
  event: string | null;
  phase: string | null;
  band: string | null;
  slowness_misfit_s_per_deg: number | null;
  /** A person's verdict: `accepted` or `rejected`. */
  reviewed: string | null;
  /** What all its stations have in common, in the joint solution. */
  term_s: number | null;
}

export const EVENT_COLUMNS: Columns<EventRow> = {
  name: text,
  status: text,
  grade: optionalText,
  kept: optional(whole),
  traces: optional(whole),
  title: optionalText,
  remarks: text,
  event: optionalText,
  phase: optionalText,
  band: optionalText,
  slowness_misfit_s_per_deg: decimal(2),
  reviewed: optionalText,
  term_s: decimal(5),
};

/** A row with what only the index and the review show. */
export interface ListedEvent extends EventRow {
  lines: string[];
  /** Those of the lines that warn of its input. */
  warnings?: string[];
  /** The path of its picture from the study's folder, if it has one. */
  picture?: string;
}

export const changeInWords = (change: string): string =>
  `it was accepted, but since then ${change}. Review it again.`;

export const unusedInWords = (names: readonly string[]): string =>
  `edits whose trace or band is gone are kept, unused: ${abridged(names)}`;

export function eventRows(name: string, event: StudyEvent): ListedEvent[] {
  const { failure, outcomes, edits, reviews, files } = event;
  const warnings = event.warnings.map((text) => inWords(text, "command"));
  const row = (state: string, said: string[], outcome?: BandOutcome): ListedEvent => {
    const { grade = null, kept = null, traces = null, title = null, band = "" } = outcome ?? {};
    const { verdict, note, change } = reviews[band];
    const lines = [
      ...change ? [`Changed: ${changeInWords(change)}`] : [],
      ...note ? [`Note: ${note}`] : [],
      ...event.overlap && (!outcome || outcome.isWaveInDoubt) ? [`Overlap: ${event.overlap}`] : [],
      ...said,
      ...warnings,
      ...event.unused ? [unusedInWords(event.unused)] : [],
    ];
    return {
      name,
      status: verdict === "rejected" ? verdict : isOverlapped(event, band) ? "overlapped" : state,
      ...{ grade, kept, traces, title, lines, warnings },
      remarks: lines.join("; ").replaceAll("\n", " "),
      event: outcomes[0]?.event ?? null,
      phase: phaseOf(event) ?? null,
      band: band || null,
      slowness_misfit_s_per_deg: outcome?.slownessMisfit ?? null,
      reviewed: verdict,
      term_s: null,
      picture: files[inBand(band, PICTURE)] && `${name}/${inBand(band, PICTURE)}`,
    };
  };
  return [
    ...failure ? [row("failed", [inWords(failure, "command")])] : [],
    ...outcomes.map((each) => row(edits.length > 0 ? "edited" : "measured", each.remarks, each)),
  ];
}

/** Failed, then without a grade, then from D to A, then rejected; within a grade, by the share of traces kept. */
export function worstFirst<Row extends EventRow>(rows: readonly Row[]): Row[] {
  const rank = ({ status, grade }: EventRow): number =>
    status === "failed" ? -2 : status === "rejected" ? 4 : "DCBA".indexOf(grade ?? "none");
  const share = ({ kept, traces }: EventRow): number => (kept ?? 0) / (traces ?? 1);
  return rows.toSorted((a, b) => rank(a) - rank(b) || share(a) - share(b));
}

export const listEvents = (events: StudyEvents): ListedEvent[] =>
  worstFirst([...events].flatMap(([name, event]) => eventRows(name, event)));
