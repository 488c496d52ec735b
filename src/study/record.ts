/** What became of each event of a study: `status.json`, and the rows of `events.csv`. */
import {
  type Columns,
  decimal,
  optional,
  optionalText,
  text,
  whole,
} from "../formats/tables/columns.ts";
import { slownessMisfit } from "../measurement/doubts/identity.ts";
import { summaryOf } from "../measurement/doubts/summary.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { type Action, canonical } from "../measurement/recipe/actions.ts";
import { type Edit, type StationEdit, verdictIn, withoutVerdicts } from "./edits.ts";
import { keptIn, lastResult } from "../measurement/steps/results.ts";

/** One measurement of an event. There is one for each band. */
export interface Outcome {
  /** The saved event, from the event's folder. */
  archive: string;
  title: string;
  /** The earthquake, phase, component and band, with blanks between them. */
  subject: string;
  grade?: string;
  kept: number;
  traces: number;
  remarks: string[];
  /** The measured less the predicted slowness, in seconds per degree. */
  slownessMisfit?: number;
  /** It tells whether a person has run hands-free again. */
  chosen?: Chosen;
}

/** The settings in force that hands-free chose, each as text. */
export type Chosen = Record<string, string>;

export const chosenIn = ({ decisions }: Measurement): Chosen =>
  Object.fromEntries(
    decisions.inForce.filter(({ by, trace }) => by === "automatic" && trace === undefined)
      .map(({ set, value }) => [set, canonical(value)]),
  );

export interface Failure {
  reason: string;
  /** The arguments with which `ttpick` shows the input. */
  open: string[];
  /** Unknown where none was named and the input could not be read. */
  phase?: string;
}

/** What an input holds of AIMBAT's own picks. It has no digest where it holds none. */
export interface Picks {
  traces: number;
  digest?: string;
}

/** An event has a record, and a folder, for each phase. */
export interface EventRecord {
  /** The event's name in the catalogue. Records of the first release lack it. */
  source?: string;
  /** A digest of the input, the settings, the configuration and the release. */
  key?: string;
  /** In place of `key`, where the event was refused. It is tried again, but not in a first pass. */
  refused?: string;
  /** A digest of what was known of the stations, in a second pass. */
  known?: string;
  /** The digest of each result, by its name. */
  files: Record<string, string>;
  outcomes: Outcome[];
  warnings: string[];
  /** How many of the warnings came from reading the input. */
  readingWarnings?: number;
  /** Which of the study's settings it was measured with. */
  settings?: string;
  /** The phase that the study asks for, whatever an edit made of it. */
  phase?: string;
  /** In UTC. It decides which of the stations' edits hold. Null if the files tell none. */
  date?: string | null;
  /** The decisions that came with the input, if that was a saved event. */
  saved?: Action[];
  /** The decisions on traces that were kept beside the input's files. */
  carried?: Action[];
  /** Of a failed event, to tell when a person has saved picks into its input. */
  picks?: Picks;
  /** The edits that these results hold. */
  edits?: Edit[];
  stationEdits?: StationEdit[];
  /** It was measured with edits of its own. */
  edited?: boolean;
  /** A person saved an event here, and the other results do not show it yet. */
  stale?: boolean;
  /** The digests of results that are being written, so that they are not taken for a person's. */
  coming?: Record<string, string>;
  /** Of the event, or of some of its bands. */
  failure?: Failure;
}

/** The records of a study, by the names of their folders and in that order. */
export type Records = ReadonlyMap<string, EventRecord>;

export const ARCHIVE = "event.aimbat";
/** Beside each saved event. The first release wrote none. */
export const PICTURE = "picture.png";

/** The path of a band's file from the event's folder. */
export const inBand = (band: string, file: string): string => band ? `${band}/${file}` : file;
export const bandOf = ({ archive }: Outcome): string => archive.slice(0, -ARCHIVE.length - 1);

export function outcomeOf(measurement: Measurement, band: string): Outcome {
  const { gather: { quake, traces }, setup, decisions } = measurement;
  const { title, doubts, notes, grade } = summaryOf(measurement);
  const { low, high } = decisions.get("filter") ?? {};
  return {
    archive: inBand(band, ARCHIVE),
    title: band ? `${title}, ${band}` : title,
    subject: [quake.name, setup.phase, traces[0].channel.at(-1), low, high].join(" ").trim(),
    grade,
    kept: keptIn(lastResult(measurement.results()) ?? { reasons: [] }).length,
    traces: traces.length,
    remarks: [...doubts, ...notes],
    chosen: chosenIn(measurement),
    slownessMisfit: slownessMisfit(setup, measurement.results()),
  };
}

/** The earthquake's name and the phase, as far as they are known. */
export function subjectOf({ outcomes, failure }: EventRecord): { event?: string; phase?: string } {
  const [, event, phase] = outcomes[0]?.title.match(/^Event (.*?), phase ([^,]+)/s) ?? [];
  const named = failure?.open.find((_, i) => failure.open[i - 1] === "--phase");
  return { event, phase: phase ?? failure?.phase ?? named };
}

/** The phase under which the event's edits are kept. The first release recorded none. */
export const askedOf = (record: EventRecord): string | undefined =>
  record.settings === undefined ? subjectOf(record).phase : record.phase;

/** Whether edits, its own or its stations', may have had a part in its results. */
export const holdsEdits = ({ edits, stationEdits, edited }: EventRecord): boolean =>
  Boolean(edited || stationEdits) || withoutVerdicts(edits).length > 0;

export const isRejected = ({ edits }: EventRecord, outcome?: Outcome): boolean =>
  verdictIn(edits, outcome && bandOf(outcome)).verdict === "rejected";

/** A row of `events.csv`. docs/catalogue.md explains each column. */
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

/** A row with what only the index shows. */
export interface ListedEvent extends EventRow {
  lines: string[];
  /** The arguments of `ttpick`. A path that starts with "./" is from the study's folder. */
  open: string[];
  /** The path of its picture from the study's folder, if it has one. */
  picture?: string;
}

export function rowsOf(name: string, record: EventRecord): ListedEvent[] {
  const { failure, outcomes, warnings, edited } = record;
  const { event = null, phase = null } = subjectOf(record);
  const row = (state: string, said: string[], open: string[], outcome?: Outcome): ListedEvent => {
    const { grade = null, kept = null, traces = null, title = null } = outcome ?? {};
    const band = outcome && bandOf(outcome) || null;
    const { verdict: reviewed, note } = verdictIn(record.edits, band);
    const status = reviewed === "rejected" ? reviewed : state;
    const lines = [...note ? [`Note: ${note}`] : [], ...said, ...warnings];
    const remarks = lines.join("; ").replaceAll("\n", " ");
    const measured = {
      term_s: null,
      reviewed,
      grade,
      kept,
      traces,
      slowness_misfit_s_per_deg: outcome?.slownessMisfit ?? null,
    };
    const file = inBand(band ?? "", PICTURE);
    const picture = outcome && record.files[file] ? `${name}/${file}` : undefined;
    return { name, status, ...measured, title, remarks, event, phase, band, lines, open, picture };
  };
  return [
    ...failure ? [row("failed", [failure.reason], failure.open)] : [],
    ...outcomes.map((each) =>
      row(edited ? "edited" : "measured", each.remarks, [`./${name}/${each.archive}`], each)
    ),
  ];
}

/** Failed, then without a grade, then from D to A, then rejected; within a grade, by the share of traces kept. */
export function worstFirst(records: Records): ListedEvent[] {
  const rank = ({ status, grade }: EventRow): number =>
    status === "failed" ? -2 : status === "rejected" ? 4 : "DCBA".indexOf(grade ?? "none");
  const share = ({ kept, traces }: EventRow): number => (kept ?? 0) / (traces ?? 1);
  return [...records].flatMap(([name, record]) => rowsOf(name, record))
    .sort((a, b) => rank(a) - rank(b) || share(a) - share(b));
}
