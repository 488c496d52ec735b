/** One event of a study: left as it is, brought up to date with a person's picks, or measured. */
import { join } from "node:path";
import { AimbatError, messageOf } from "../../errors.ts";
import { pictureOf } from "../../figures/study/picture.ts";
import type { Warn } from "../../formats/input-files.ts";
import { resultFiles } from "../../formats/result-files.ts";
import { formatArrivals } from "../../formats/tables/arrivals-csv.ts";
import { arrivalsOf } from "../../measurement/table/arrivals.ts";
import { canonical } from "../../measurement/recipe/actions.ts";
import type { InputFile } from "../../opening/input-in.ts";
import { openEvent } from "../../opening/open-event.ts";
import { measureBands, type MeasuredBands } from "../../study/bands.ts";
import type { Known } from "../../study/known.ts";
import { type Lesson, lessonOf } from "../../study/lesson.ts";
import { bandOf, type EventRecord, type Failure, outcomeOf, PICTURE } from "../../study/record.ts";
import {
  type Done,
  type FirstDone,
  instructionsFor,
  type Learnt,
  type Task,
} from "../../study/tasks.ts";
import { VERSION } from "../../version.ts";
import { digestOf, digestOnDisk, inputDigest } from "../checksum.ts";
import { remove } from "../disk.ts";
import { type Input, inputFiles, readInput } from "../input.ts";
import { writeResults } from "../output.ts";
import { changedFiles, clearEvent, isArchive, readRecord, writeRecord } from "./event-folder.ts";
import { firstPassWith, keepFirstPass } from "./first-pass.ts";

const keyOf = ({ instructions, bands }: Task, files: readonly InputFile[]): string =>
  digestOf(canonical([VERSION, instructions, bands, inputDigest(files)]));

/** It leaves the event's results alone. Warnings and failures are for the second pass to tell. */
export function runFirstPass(out: string, task: Task): FirstDone {
  const folder = join(out, task.name);
  try {
    const files = inputFiles([task.source.path], () => {});
    const key = keyOf(task, files);
    const old = firstPassWith(key, folder);
    const first = old ?? { key, lesson: lessonFrom(task, files) };
    keepFirstPass(folder, first);
    return { timed: first.lesson?.timed.length ?? 0, unchanged: Boolean(old), notices: [] };
  } catch (error) {
    return failFirstPass(out, task, error);
  }
}

function lessonFrom(task: Task, files: readonly InputFile[]): Lesson | null {
  try {
    const input = readInput([task.source.path], () => {}, files);
    const { measured } = measureBands(input, instructionsFor(task, input), task.bands, () => {});
    return lessonOf(measured.map(({ measurement }) => formatArrivals(arrivalsOf(measurement))));
  } catch (error) {
    if (error instanceof AimbatError) return null;
    throw error;
  }
}

export function failFirstPass(out: string, { name }: Task, error: unknown): FirstDone {
  const notices = error instanceof AimbatError ? [] : [`a fault in aimbat: ${messageOf(error)}`];
  try {
    keepFirstPass(join(out, name), undefined);
  } catch (error) {
    notices.push(messageOf(error));
  }
  return { timed: 0, notices };
}

export function runTask(out: string, task: Task, learnt?: Learnt): Done {
  const { name, source } = task;
  const folder = join(out, name);
  const [warnings, notices]: string[][] = [[], []];
  const known = learnt?.digest;
  let key: string | undefined;
  try {
    const warn: Warn = (text) => warnings.push(text);
    const files = inputFiles([source.path], warn);
    key = keyOf(task, files);
    // With the first pass beside them, the results are the same whichever run made that pass.
    if (!learnt) keepFirstPass(folder, undefined);
    else if (learnt.folder) keepFirstPass(folder, firstPassWith(key, join(learnt.folder, name)));
    const old = readRecord(folder);
    // The first release's keys cannot be compared with today's, so its edited events stand.
    if (old && (old.key === key || old.source === undefined)) {
      const changed = changedFiles(folder, old);
      // A person's picks stand, whatever has been learnt since.
      const isCurrent = old.key === key && (old.edited || old.known === known);
      if (changed.length === 0 && isCurrent) return { record: old, unchanged: true, notices };
      const record = (old.edited || changed.some(isArchive)) &&
        fromSavedEvents(folder, { ...old, source: source.name, key });
      if (record) return { record, notices };
    }
    clearEvent(folder, (message) => notices.push(message));
    const input = readInput([source.path], warn, files);
    const results = measureInto(folder, task, input, warn, learnt?.known);
    const record = { source: source.name, key, known, ...results, warnings };
    writeRecord(folder, record);
    return { record, notices };
  } catch (error) {
    // Input that is gone has nothing to teach.
    if (!key) notices.push(...failFirstPass(out, task, error).notices);
    return failTask(out, task, error, warnings, notices, learnt ? undefined : key);
  }
}

function measureInto(
  folder: string,
  task: Task,
  input: Input,
  warn: Warn,
  known?: Known,
): Omit<EventRecord, "warnings"> {
  const { measured, failures } = measureBands(
    input,
    instructionsFor(task, input),
    task.bands,
    warn,
    known,
  );
  const failure = failures.length > 0 ? failureOf(task, failures.join("\n")) : undefined;
  return { ...written(folder, measured), failure };
}

function written(
  folder: string,
  measured: MeasuredBands["measured"],
  spares?: (name: string) => boolean,
): Pick<EventRecord, "files" | "outcomes"> {
  const files = writeResults(measured, folder, spares, (measurement) => (
    { ...resultFiles(measurement), [PICTURE]: [pictureOf(measurement)] }
  ));
  const digests = [...files].map(([name, contents]) => [
    name,
    spares?.(name) ? digestOnDisk(join(folder, name))! : digestOf(contents),
  ]);
  return {
    files: Object.fromEntries(digests),
    outcomes: measured.map(({ name, measurement }) => outcomeOf(measurement, name)),
  };
}

function failureOf(task: Task, reason: string): Failure {
  let { instructions } = task;
  let { phase } = instructions.settings;
  try {
    const input = readInput([task.source.path], () => {});
    instructions = instructionsFor(task, input);
    phase ??= openEvent(input, instructions, () => {}).setup.phase;
  } catch {
    // The reason says what is wrong with the input.
  }
  const { choice, settings } = instructions;
  const flags = Object.entries({
    ...choice,
    pick: settings.startPick,
    phase: settings.phase,
    origin: settings.origin,
  })
    .flatMap(([flag, value]) => value ? [`--${flag}`, value] : []);
  return { reason, open: [task.source.path, ...flags], phase: phase ?? undefined };
}

/** Even a fault of the program's own costs only the event that met it. */
export function failTask(
  out: string,
  task: Task,
  error: unknown,
  warnings: string[] = [],
  notices: string[] = [],
  key?: string,
): Done {
  const reason = (error instanceof AimbatError ? "" : "a fault in aimbat: ") + messageOf(error);
  const failure = failureOf(task, reason);
  const refused = error instanceof AimbatError ? key : undefined;
  const record = { source: task.source.name, refused, files: {}, outcomes: [], warnings, failure };
  try {
    clearEvent(join(out, task.name), (message) => notices.push(message));
    writeRecord(join(out, task.name), record);
  } catch (error) {
    if (!(error instanceof AimbatError)) throw error;
    if (error.message !== reason) notices.push(error.message);
  }
  return { record, notices };
}

/** The results of what a person saved in the picker. Undefined if a saved event is damaged. */
function fromSavedEvents(folder: string, old: EventRecord): EventRecord | undefined {
  const measured: MeasuredBands["measured"] = [];
  for (const outcome of old.outcomes) {
    try {
      const input = readInput([join(folder, outcome.archive)], () => {});
      if (input.kind !== "archive") return undefined;
      measured.push({ name: bandOf(outcome), measurement: input.measurement });
    } catch (error) {
      if (error instanceof AimbatError) return undefined;
      throw error;
    }
  }
  // The saved event is not written again: a picker may still have it open.
  const record = { ...old, ...written(folder, measured, isArchive), edited: true };
  for (const name in old.files) if (!record.files[name]) remove(join(folder, name));
  writeRecord(folder, record);
  return record;
}
