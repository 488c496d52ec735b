/** Brings events up to date with their edits, from the results alone. */
import { join } from "node:path";
import { abridged } from "../../abridged.ts";
import type { Expectations } from "../../auto/expected.ts";
import { AimbatError, explaining } from "../../errors.ts";
import { readArchive } from "../../formats/archive/archive.ts";
import type { Warn } from "../../formats/input-files.ts";
import { canonical } from "../../measurement/recipe/actions.ts";
import { areSame, type Edit } from "../../study/edits.ts";
import { expectationsFor } from "../../study/known.ts";
import { inputOf } from "../../study/laying.ts";
import { askedOf, type EventRecord, holdsEdits, type Records } from "../../study/record.ts";
import { EDITS, type Learnt, type Shard, type Task } from "../../study/tasks.ts";
import { readBytes, readJson } from "../disk.ts";
import { inputFiles, readInput } from "../input.ts";
import { basisOf } from "./basis.ts";
import { DamagedEdits, editedSources, laidFor, readEdits, readStationEdits } from "./edit-files.ts";
import { firstPassWith, keepFirstPass, learnFrom, storedFirstPass } from "./first-pass.ts";
import { EXPECTED, GATHER, type Guide, type Job, measureInto } from "./measure-into.ts";
import { needsMeasuring, subjectFor, withVerdicts } from "./measure-into.ts";
import { keyOf } from "./run-task.ts";
import { savedByHand, takeUpSaved } from "./saved-work.ts";
import { plansIn } from "./settings-file.ts";

/** The events whose results lack an edit. */
export function behindIn(out: string, records: Records): string[] {
  const stationEdits = readStationEdits(out);
  return [...records].filter(([name, record]) => {
    const laid = laidFor(out, name, record, stationEdits);
    return needsMeasuring(record, laid) || !areSame(record.edits, laid.edits) ||
      savedByHand(join(out, name), record, true).length > 0;
  }).map(([name]) => name);
}

/**
 * Each call of the result brings the events that are behind up to date, in `records` too, and says
 * whether there were any. An event that cannot be is named once, and stays behind.
 */
export function catchingUp(
  out: string,
  records: Map<string, EventRecord>,
  warn: Warn,
): () => boolean {
  const plans = plansIn(out);
  const learnt = learning(out, () => [...records.keys()]);
  const tried = new Map<string, string>();
  return () => {
    const names = behindIn(out, records).filter((name) => {
      const record = records.get(name)!;
      const state = canonical([record, laidFor(out, name, record)]);
      return tried.get(name) !== state && tried.set(name, state);
    });
    for (const name of names) {
      const tell: Warn = (text) => warn(`${name}: ${text}`);
      try {
        const old = takeUpSaved(out, name, undefined, tell) ?? records.get(name)!;
        if (!needsMeasuring(old, laidFor(out, name, old))) {
          records.set(name, withVerdicts(out, name, old));
          continue;
        }
        const { task, record: based } = basisOf(out, name, old, plans);
        const folder = join(out, name);
        const job = jobFor(out, task, based, learnt);
        const first = storedFirstPass(folder) ?? firstPassWith(job.key ?? "", folder);
        const record = measureInto(out, task, job, tell);
        if (!task.passes) keepFirstPass(folder, holdsEdits(record) ? first : undefined);
        records.set(name, record);
      } catch (error) {
        if (!(error instanceof AimbatError) || error instanceof DamagedEdits) throw error;
        tell(`its edits are kept, but are not in the tables: ${error.message}`);
      }
    }
    return names.length > 0;
  };
}

/** What the study's own first pass teaches. It is read when it is first needed. */
export function learning(out: string, names: () => string[]): () => Learnt {
  let learnt: Learnt | undefined;
  return () => learnt ??= learnFrom(names().map((name) => join(out, name)), storedFirstPass);
}

export const storedExpectations = (
  folder: string,
): { subject: string; expected: Expectations } | undefined => readJson(join(folder, EXPECTED));

/** How to measure an event again: from the traces among its results, or else from its input. */
export function jobFor(out: string, task: Task, old: EventRecord, learnt: () => Learnt): Job {
  const folder = join(out, task.name);
  const guide: Guide | undefined = task.passes && ((opened) => {
    const stored = storedExpectations(folder);
    return stored?.subject === subjectFor(opened)
      ? stored.expected
      : expectationsFor(learnt().known, opened);
  });
  const archive = old.outcomes[0]?.archive ?? (old.files[GATHER] && GATHER);
  const { edits } = laidFor(out, task.name, old);
  if (!archive) {
    const warnings: string[] = [];
    const warn: Warn = (text) => warnings.push(text);
    const files = inputFiles([task.source.path], warn);
    const input = readInput([task.source.path], warn, files);
    return { input, key: keyOf(task, files), guide, warnings, old };
  }
  const path = join(folder, archive);
  const gather = readBytes(path);
  const saved = explaining(`cannot read ${path}`, () => readArchive(gather));
  const input = inputOf(saved, old.saved);
  const origin = (list: readonly Edit[] = []): unknown =>
    list.findLast(({ set }) => set === "origin")?.value;
  // An origin that an edit gave is in the headers now, and would pass for the files' own.
  const given = saved.decisions.get("origin");
  if (input.kind === "sac" && given && given !== task.instructions.settings.origin) {
    if (given !== origin(edits)) {
      input.seismograms = input.seismograms.map(({ headers: { o: _, ...headers }, ...rest }) => (
        { ...rest, headers }
      ));
    }
  }
  const warnings = old.warnings.slice(0, old.readingWarnings ?? 0);
  return {
    input,
    gather,
    use: saved.use,
    carried: old.carried,
    key: old.key,
    known: old.known,
    guide,
    warnings,
    old,
  };
}

/** Names the edits of events and phases that the study does not hold. A shard holds only some. */
export function warnOfIdleEdits(
  out: string,
  records: Records,
  shard: Shard | undefined,
  warn: Warn,
): void {
  if (shard && shard[1] > 1) return;
  const bySource = Map.groupBy(records, ([name, { source }]) => source ?? name);
  const idle = editedSources(out).flatMap((source) => {
    const phases = bySource.get(source)?.map(([, record]) => askedOf(record));
    if (!phases) return [source];
    const others = readEdits(out, source).flatMap(({ phase }) =>
      phase && !phases.includes(phase) && !phases.includes(undefined) ? [phase] : []
    );
    return [...new Set(others)].map((phase) => `${source} (${phase})`);
  });
  if (idle.length === 0) return;
  warn(`edits of events that are not in this study stay in ${join(out, EDITS)}: ${abridged(idle)}`);
}
