/** Measures one event of a study with its edits laid over, and replaces its results. */
import { join } from "node:path";
import type { Expectations } from "../../auto/expected.ts";
import { AimbatError, ifPossible, messageOf } from "../../errors.ts";
import { pictureOf } from "../../figures/study/picture.ts";
import { type Input, measurementOf, type Warn } from "../../formats/input-files.ts";
import { resultFiles } from "../../formats/result-files.ts";
import { bandName } from "../../formats/tables/fmtomo.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import type { Action } from "../../measurement/recipe/actions.ts";
import type { HeaderUse } from "../../measurement/recipe/input-decisions.ts";
import { carriedOver, movedStart, savedWork } from "../../opening/saved-work.ts";
import { givenOrigin, type Instructions } from "../../opening/instructions.ts";
import { measureBands } from "../../study/bands.ts";
import { areSame, ofPhase, onDate, withoutVerdicts } from "../../study/edits.ts";
import { askedPhase, dateOf, inputWith, type Laid, layOver } from "../../study/laying.ts";
import { unapplied, withOpening } from "../../study/laying.ts";
import {
  type EventRecord,
  type Failure,
  outcomeOf,
  type Picks,
  PICTURE,
} from "../../study/record.ts";
import { instructionsFor, type Task } from "../../study/tasks.ts";
import { digestOf } from "../checksum.ts";
import type { Contents } from "../disk.ts";
import { resultsOf } from "../output.ts";
import { changeEdits, laidFor, locked, readEdits, readStationEdits } from "./edit-files.ts";
import { readRecord, replaceEvent, type Unwritten, writeRecord } from "./event-folder.ts";
import { takeUpSaved } from "./saved-work.ts";

/** What a second pass expected of the event, so that it can be measured again by itself. */
export const EXPECTED = "expected.json";
/** The traces of an event that its edits made fail, for when those are taken back. */
export const GATHER = "gather.aimbat";

export type Guide = (opened: Measurement) => Expectations;

/** What expectations hold for. An edit of the phase or the origin needs others. */
export const subjectFor = ({ setup, gather }: Measurement): string =>
  `${setup.phase} ${gather.quake.name} ${gather.traces[0].channel.at(-1)}`;

export interface Job {
  input: Input;
  /** The saved event that the input was taken from, where it was not. */
  gather?: Uint8Array;
  /** What lay beside the input's files, and so is not in the gather. */
  use?: HeaderUse;
  carried?: Action[];
  key?: string;
  known?: string;
  guide?: Guide;
  /** From reading the input. */
  warnings: readonly string[];
  old?: EventRecord;
}

export const needsMeasuring = (record: EventRecord, { edits, stationEdits }: Laid): boolean =>
  Boolean(record.stale) || !areSame(record.stationEdits, stationEdits) ||
  !areSame(withoutVerdicts(record.edits), withoutVerdicts(edits));

export const recorded = (laid: Laid): Pick<EventRecord, "edits" | "stationEdits"> => ({
  edits: laid.edits.length > 0 ? [...laid.edits] : undefined,
  stationEdits: laid.stationEdits.length > 0 ? [...laid.stationEdits] : undefined,
});

/** A verdict changes the record, and no result. */
export function withVerdicts(out: string, name: string, record: EventRecord): EventRecord {
  if (areSame(record.edits, laidFor(out, name, record).edits)) return record;
  return locked(out, () => {
    const stored = readRecord(join(out, name)) ?? record;
    const laid = laidFor(out, name, stored);
    if (needsMeasuring(stored, laid)) return stored;
    const updated = { ...stored, ...recorded(laid) };
    writeRecord(join(out, name), updated);
    return updated;
  });
}

const asRead = (input: Input, instructions: Instructions): Measurement =>
  measurementOf(input, instructions.choice, instructions.use, givenOrigin(instructions));

export function askedIn(task: Task, { input, use }: Job): Instructions {
  return { ...instructionsFor(task, input), ...use && { use } };
}

/** A person's decisions on traces and a moved starting pick, as a Save kept them beside the files. */
function carriedIn(input: Input, opened: Measurement, startPick?: string): Action[] | undefined {
  const work = savedWork(input, opened.gather, () => {});
  if (!work) return undefined;
  const moved = movedStart(work, startPick);
  return [...carriedOver(opened, work, () => {}).decisions.all, ...moved ? [moved] : []]
    .filter(({ by }) => by === "person");
}

function picksIn(input: Input, instructions: Instructions): Picks | undefined {
  if (input.kind === "archive") return undefined;
  const { gather: { traces }, use, decisions } = asRead(input, instructions);
  const times = traces.map(({ headers }) => use.picks.slice(1).map((pick) => headers[pick]));
  const digest = decisions.get("align") ? digestOf(JSON.stringify(times)) : undefined;
  return { traces: traces.length, digest };
}

/** Old picks that came with more traces, or with fewer, are no new work. */
const wereSaved = (before: Picks, now?: Picks): boolean =>
  now?.digest !== undefined && now.digest !== before.digest &&
  (before.digest === undefined || before.traces === now.traces);

/** An event that fails gets a record that says why. */
export function measureInto(out: string, task: Task, job: Job, tell: Warn): EventRecord {
  const { old } = job;
  const asked = askedIn(task, job);
  // Both are unknown where the input opens only with the help of an edit.
  const phase = job.gather ? old?.phase : ifPossible(() => askedPhase(job.input, asked));
  const picks = (): Picks | undefined =>
    job.gather ? undefined : ifPossible(() => picksIn(job.input, asked));
  if (old?.picks && wereSaved(old.picks, picks())) {
    changeEdits(out, task.source.name, [{ phase, set: "picks", value: "input" }]);
    tell("picks were saved into its input since it failed, and they now count as an edit.");
  }
  const edits = ofPhase(readEdits(out, task.source.name), phase);
  const stationEdits = readStationEdits(out);
  const instructions = withOpening(asked, edits);
  const warnings = [...job.warnings];
  const record: Unwritten = {
    source: task.source.name,
    settings: task.id,
    phase,
    outcomes: [],
    warnings,
    readingWarnings: warnings.length || undefined,
  };
  let files = new Map<string, Contents>();
  try {
    const input = inputWith(job.input, instructions, edits);
    if (input.kind === "archive") record.saved = [...input.measurement.decisions.all];
    const opened = asRead(input, instructions);
    const { gather } = opened;
    record.carried = job.carried ?? carriedIn(input, opened, instructions.settings.startPick);
    record.date = dateOf(gather);
    const names = task.bands?.map(({ low, high }) => bandName(low, high)) ?? [""];
    warnings.push(...unapplied(edits, gather, names));
    let expectations: string | undefined;
    const guide = job.guide && ((opened: Measurement): Expectations => {
      const expected = job.guide!(opened);
      expectations = JSON.stringify({ subject: subjectFor(opened), expected }) + "\n";
      return expected;
    });
    const { measured, failures } = measureBands(
      input,
      instructions,
      task.bands,
      (text) => warnings.push(text),
      guide,
      (given, band) => layOver(given, gather, { edits, stationEdits }, band, job.carried),
    );
    files = resultsOf(measured, (measurement) => (
      { ...resultFiles(measurement), [PICTURE]: [pictureOf(measurement)] }
    ));
    if (expectations) files.set(EXPECTED, expectations);
    record.outcomes = measured.map(({ name, measurement }) => outcomeOf(measurement, name));
    [record.key, record.known] = [job.key, job.known];
    record.edited = withoutVerdicts(edits).length > 0 || undefined;
    if (failures.length > 0) {
      record.failure = failureOf(task, instructions, new AimbatError(failures.join("\n")), phase);
    }
  } catch (error) {
    record.failure = failureOf(task, instructions, error, phase);
    record.picks = picks();
    const isPlain = !job.guide && withoutVerdicts(edits).length === 0;
    if (error instanceof AimbatError && isPlain) record.refused = job.key;
    if (job.gather) {
      files.set(GATHER, job.gather);
      record.failure.open = [`./${task.name}/${GATHER}`];
    }
  }
  Object.assign(record, recorded({ edits, stationEdits: onDate(stationEdits, record.date) }));
  return replaceEvent(out, task.name, files, record, () => takeUpSaved(out, task.name, task, tell));
}

export function failureOf(
  { source }: Task,
  { choice, settings }: Instructions,
  error: unknown,
  phase: string | undefined,
): Failure {
  const reason = (error instanceof AimbatError ? "" : "a fault in aimbat: ") + messageOf(error);
  const flags = Object.entries({
    ...choice,
    pick: settings.startPick,
    phase: settings.phase,
    origin: settings.origin,
  })
    .flatMap(([flag, value]) => value ? [`--${flag}`, value] : []);
  return { reason, open: [source.path, ...flags], phase: settings.phase ?? phase };
}
