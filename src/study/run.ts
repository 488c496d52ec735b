/** A batch: every event's first pass, the model of the stations, and then the rest of each event's stages. */
import { type Message, message } from "../remedies.ts";
import { abridged } from "../abridged.ts";
import { AimbatError, attempt, messageOf } from "../errors.ts";
import { ARRIVAL_COLUMNS } from "../formats/tables/arrivals-csv.ts";
import { readTable } from "../formats/tables/columns.ts";
import { keyed, keyOf, stored, storedKey } from "../store/store.ts";
import { withoutVerdicts } from "./edits/edits.ts";
import { type Entry, type StudyFolder } from "./folder.ts";
import {
  type EventResiduals,
  eventResiduals,
  WITH_RESIDUALS,
} from "./model/first-pass-residuals.ts";
import { FIRST_PASS, modelFile } from "./names.ts";
import { isPass } from "./passes.ts";
import { type CatalogueEvent, listTasks, type Shard, type StudyPlan, type Task } from "./plan.ts";
import { type StudyListener, trackProgress } from "./progress.ts";
import { bandsOf, type EventRecord, type StudyEvents } from "./record.ts";
import { eventKey, type EventUpdate, replaceResults, updateEvent } from "./results.ts";
import { Stages } from "./stages.ts";
import { rewriteStudy } from "./update.ts";

/** What a worker is asked to do. Without `entry`, it makes only the first pass. */
export interface Order {
  task: Task;
  plan: StudyPlan;
  entry?: Entry;
}

export interface TaskResult extends EventUpdate {
  /** After a first pass alone: its key, and how many traces it timed. */
  first?: { key?: string; timed?: number };
}

/** Disposing of them frees their memory. */
export interface Workers extends Disposable {
  /** Has the orders done, in any order and several at a time. `error` is why a worker died. */
  run(
    orders: readonly Order[],
    onDone: (order: Order, answer: TaskResult | { error: Message }) => void,
  ): Promise<void>;
}

export interface StudyRun {
  events: StudyEvents;
  /** How many events were finished before. */
  unchanged: number;
  /** The events of which not even the failure could be written, and why. */
  unwritten: [name: string, reason: Message][];
}

export function runOrder(folder: StudyFolder, { task, plan, entry }: Order): TaskResult {
  const stages = new Stages(folder, task, plan, entry?.model);
  if (entry) return updateEvent(stages, entry.key, true);
  if (stages.hasFirstPass) {
    return { first: { key: stages.input.key }, unchanged: true, notices: [] };
  }
  const { key, pass } = stages.first();
  return { first: { key, timed: isPass(pass) && pass.residuals?.timed.length || 0 }, notices: [] };
}

/** The model of the stations that a study's first passes make: its key, and their residuals. */
export function fitModel(
  folder: StudyFolder,
  names: readonly string[],
): { key: string; residuals(): EventResiduals[] } {
  const readResiduals = (name: string): EventResiduals | null => {
    const residuals = stored(folder.store, `${name}/${FIRST_PASS}`, WITH_RESIDUALS)?.value
      .residuals;
    const record = residuals === undefined ? folder.record(name)?.value : undefined;
    // Results stand in for a first pass that is gone.
    return record
      ? eventResiduals(
        bandsOf(record).map((band) =>
          readTable(ARRIVAL_COLUMNS, folder.arrivals(name, record, band))
        ),
      )
      : residuals ?? null;
  };
  return {
    key: keyOf(
      names,
      names.map((name) =>
        storedKey(folder.store, `${name}/${FIRST_PASS}`) ?? folder.record(name)?.key
      ),
    ),
    residuals: () =>
      names.flatMap((name) => {
        const residuals = readResiduals(name);
        return residuals ? { ...residuals, name } : [];
      }),
  };
}

/** The events of a finished study that may guide others. */
export function guidingEvents(study: StudyFolder): string[] {
  const rejected = study.rejectedNames();
  return study.manifest().events.map(({ name }) => name).filter((name) => !rejected.has(name));
}

/** Measures what is missing. The tables then hold `catalogue` alone. `known` stands for the first pass. */
export async function runBatch(
  folder: StudyFolder,
  catalogue: readonly CatalogueEvent[],
  plan: StudyPlan,
  { shard, known, workers }: { shard?: Shard; known?: StudyFolder; workers: Workers },
  listener: StudyListener,
): Promise<StudyRun> {
  const [tasks, { warn }] = [listTasks(catalogue, plan), listener];
  const before = new Map(folder.manifest().events.map((entry) => [entry.name, entry]));
  // Finished events go first, so that the time left is that of the real work.
  const queue = tasks.toSorted((a, b) => Number(before.has(b.name)) - Number(before.has(a.name)));
  const run: Omit<StudyRun, "events"> = { unchanged: 0, unwritten: [] };
  const hasTwoPasses = plan.passes === 2 && !known;

  async function firstPasses(): Promise<void> {
    const tell = trackProgress(tasks.length, listener, 1);
    await workers.run(queue.map((task) => ({ task, plan })), ({ task }, answer) => {
      const { first = { timed: 0 }, unchanged } = "error" in answer ? {} as TaskResult : answer;
      task.key = first.key;
      tell(
        task.name,
        unchanged ? undefined : first.timed ? `timed ${first.timed}` : "failed, to be tried again",
      );
    });
  }

  function putModel(from: StudyFolder, names: readonly string[]): string {
    const { key, residuals } = fitModel(from, names);
    if (storedKey(folder.store, modelFile(key)) !== key) {
      folder.store.put([[modelFile(key), keyed(key, residuals())]]);
    }
    return folder.withoutRejected(key);
  }

  async function work(): Promise<Entry[]> {
    // They end with the last pass, as the tables need their memory.
    using _workers = workers;
    if (hasTwoPasses) await firstPasses();
    const model = plan.passes &&
      putModel(known ?? folder, known ? guidingEvents(known) : tasks.map(({ name }) => name));
    const entries = new Map<string, Entry>();
    const tell = trackProgress(tasks.length, listener, hasTwoPasses ? 2 : undefined);
    const orders = queue.map((task) => ({
      task,
      plan,
      entry: { name: task.name, model, key: before.get(task.name)?.key },
    }));
    await workers.run(orders, ({ task }, answer) => {
      const { name } = task;
      const done = "error" in answer
        ? attempt(() => recordFailure(folder, task, model, answer.error))
        : answer;
      if (done instanceof AimbatError) {
        run.unwritten.push([name, done.parts]);
        return tell(name, "failed");
      }
      entries.set(name, { name, model, key: done.key });
      const record = folder.record(name)!.value;
      const isOld = done.unchanged && !record.failure;
      if (isOld) run.unchanged++;
      tell(name, isOld ? undefined : outcomeInWords(record));
      for (const text of [...done.notices, ...isOld ? [] : record.warnings]) {
        warn(message`${name}: ${text}`);
      }
    });
    return tasks.flatMap(({ name }) => entries.get(name) ?? []);
  }

  const events = await rewriteStudy(folder, { plans: [plan], shard }, work, warn);
  const gone = [...before.keys()].filter((name) => !tasks.some((task) => task.name === name));
  if (gone.length > 0) {
    warn(`no longer in this batch or its tables: ${abridged(gone)}. Their folders stay.`);
  }
  return { ...run, events };
}

function outcomeInWords({ failure, outcomes, edits }: EventRecord): string {
  if (outcomes.length === 0) return "failed";
  const bands = outcomes.map(({ kept, traces, grade }) =>
    `kept ${kept} of ${traces}${grade ? `, grade ${grade}` : ""}`
  );
  return [...bands, ...failure ? ["not in all bands"] : []].join("; ") +
    (edits.length > 0 ? ", as edited" : "");
}

/** Why `runOrder` threw. Even a fault of the program's own costs only the event that met it. */
export const errorOf = (error: unknown): { error: Message } => (
  { error: error instanceof AimbatError ? error.parts : `a fault in aimbat: ${messageOf(error)}` }
);

/** Its record has no key, so that the next batch tries again. */
function recordFailure(
  folder: StudyFolder,
  { name, source, plan, phase }: Task,
  model: string | undefined,
  failure: Message,
): EventUpdate {
  const old = folder.record(name)?.value;
  if (folder.savedFromOutside(name, old).length > 0) throw new AimbatError(failure);
  const task = { source, plan, phase, key: "" };
  const asked = { task, phase: old?.phase ?? phase };
  const edits = withoutVerdicts(folder.editsOf(asked));
  replaceResults(
    folder,
    name,
    { key: "", value: { ...asked, edits, stationEdits: [], outcomes: [], failure, warnings: [] } },
    new Map(),
    [],
  );
  return {
    key: eventKey(folder.record(name)!, task, model, edits, folder.stationEdits()),
    notices: [],
  };
}
