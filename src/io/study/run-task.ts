/** One event of a batch: left as it is, or measured from its input. */
import { join } from "node:path";
import { AimbatError, ifPossible, messageOf } from "../../errors.ts";
import type { Warn } from "../../formats/input-files.ts";
import { formatArrivals } from "../../formats/tables/arrivals-csv.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { canonical } from "../../measurement/recipe/actions.ts";
import { arrivalsOf } from "../../measurement/table/arrivals.ts";
import type { InputFile } from "../../opening/input-in.ts";
import { measureBands } from "../../study/bands.ts";
import { expectationsFor } from "../../study/known.ts";
import { type Lesson, lessonOf } from "../../study/lesson.ts";
import { askedOf, type EventRecord, holdsEdits } from "../../study/record.ts";
import { type Done, type FirstDone, instructionsFor } from "../../study/tasks.ts";
import type { Learnt, Task } from "../../study/tasks.ts";
import { VERSION } from "../../version.ts";
import { digestOf, inputDigest } from "../checksum.ts";
import { inputFiles, readInput } from "../input.ts";
import { laidFor } from "./edit-files.ts";
import { changedFiles, readRecord, replaceEvent, writeRecord } from "./event-folder.ts";
import { firstPassWith, keepFirstPass } from "./first-pass.ts";
import { failureOf, measureInto, needsMeasuring, recorded, withVerdicts } from "./measure-into.ts";
import { takeUpSaved } from "./saved-work.ts";

export const keyOf = ({ instructions, bands }: Task, files: readonly InputFile[]): string =>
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
  return ifPossible(() => {
    const input = readInput([task.source.path], () => {}, files);
    const asked = instructionsFor(task, input);
    // A lesson holds nothing of attenuation, so fitting it would only take time.
    const settings = { ...asked.settings, attenuation: false };
    const { measured } = measureBands(input, { ...asked, settings }, task.bands, () => {});
    return lessonOf(measured.map(({ measurement }) => formatArrivals(arrivalsOf(measurement))));
  }) ?? null;
}

export function failFirstPass(out: string, { name }: Task, error?: unknown): FirstDone {
  const notices = !error || error instanceof AimbatError
    ? []
    : [`a fault in aimbat: ${messageOf(error)}`];
  try {
    keepFirstPass(join(out, name), undefined);
  } catch (error) {
    notices.push(messageOf(error));
  }
  return { timed: 0, notices };
}

export function runTask(out: string, task: Task, learnt?: Learnt): Done {
  const done = bringUpToDate(out, task, learnt);
  if (learnt) return done;
  // A second pass learns from events as they are without edits, which these results no longer show.
  const { notices } = holdsEdits(done.record) ? runFirstPass(out, task) : failFirstPass(out, task);
  return { ...done, notices: [...new Set([...done.notices, ...notices])] };
}

function bringUpToDate(out: string, task: Task, learnt?: Learnt): Done {
  const { name, source } = task;
  const folder = join(out, name);
  const [warnings, notices]: string[][] = [[], []];
  const tell: Warn = (text) => notices.push(text);
  const known = learnt?.digest;
  let key: string | undefined;
  try {
    const old = takeUpSaved(out, name, task, tell);
    const warn: Warn = (text) => warnings.push(text);
    const files = inputFiles([source.path], warn);
    key = keyOf(task, files);
    // With the first pass beside them, the results are the same whichever run made that pass.
    if (learnt?.folder) keepFirstPass(folder, firstPassWith(key, join(learnt.folder, name)));
    const isCurrent = old?.key === key && old.known === known && old.source === source.name &&
      !old.coming && !needsMeasuring(old, laidFor(out, name, old));
    if (isCurrent && changedFiles(folder, old).length === 0) {
      const record = { ...old, settings: task.id };
      if (old.settings !== task.id) writeRecord(folder, record);
      return { record: withVerdicts(out, name, record), unchanged: true, notices };
    }
    const input = readInput([source.path], warn, files);
    const guide = learnt && ((opened: Measurement) => expectationsFor(learnt.known, opened));
    const job = { input, key, known, guide, warnings, old };
    return { record: measureInto(out, task, job, tell), notices };
  } catch (error) {
    // Input that is gone has nothing to teach.
    if (!key) notices.push(...failFirstPass(out, task, error).notices);
    return failTask(out, task, error, warnings, notices, learnt ? undefined : key);
  }
}

/** For input that cannot be read. Even a fault of the program's own costs only the event that met it. */
export function failTask(
  out: string,
  task: Task,
  error: unknown,
  warnings: string[] = [],
  notices: string[] = [],
  key?: string,
): Done {
  const { name, source, id, instructions } = task;
  const failure = failureOf(task, instructions, error, instructions.settings.phase ?? undefined);
  const refused = error instanceof AimbatError ? key : undefined;
  const before = readRecord(join(out, name));
  const phase = failure.phase ?? (before && askedOf(before));
  const unwritten = { source: source.name, settings: id, phase, refused, outcomes: [], warnings };
  let record: EventRecord = { ...unwritten, picks: before?.picks, failure, files: {} };
  try {
    const takeUp = (): EventRecord | undefined =>
      takeUpSaved(out, name, task, (text) => notices.push(text));
    record = { ...record, ...recorded(laidFor(out, name, record)) };
    replaceEvent(out, name, new Map(), record, takeUp);
  } catch (error) {
    if (!(error instanceof AimbatError)) throw error;
    if (error.message !== failure.reason) notices.push(error.message);
  }
  return { record, notices };
}
