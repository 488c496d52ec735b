/** Batch, merge and `known` by plain options. The commands and the library both come here. */
import { inWords, type Message, message, option } from "../remedies.ts";
import { withoutUndefined } from "../defined.ts";
import { AimbatError, UsageError, type Warn } from "../errors.ts";
import { checkOriginFor } from "../opening/instructions.ts";
import {
  fitModel,
  guidingEvents,
  type Order,
  runBatch,
  type StudyRun,
  type TaskResult,
} from "../study/run.ts";
import type { StudyFolder } from "../study/folder.ts";
import { indexByStation, type StationPriors } from "../study/model/station-priors.ts";
import { mergeInto, planMerge } from "../study/merge.ts";
import { findDifference } from "../study/identity.ts";
import { type CatalogueEvent, parsePlans, type Shard, type StudyPlan } from "../study/plan.ts";
import type { StudyListener } from "../study/progress.ts";
import { isSameFile, makeFolder, readText } from "../io/disk.ts";
import { type PlanOptions, planStudy } from "../options/plan.ts";
import { checkJobs, Workers } from "../io/workers.ts";
import { findEvents, isInShard } from "./catalogue.ts";
import {
  busyWriting,
  checkStudyFolder,
  folderAt,
  isStudyFolder,
  lockToWrite,
  openToRead,
} from "./folder.ts";
import type { RefreshResult, Request } from "./worker.ts";

export interface KnownOption {
  /** A study's results. What its other events say of each station guides `auto`. */
  known?: string;
}

export interface StudyMeasureOptions extends PlanOptions, KnownOption {
  /** With 2, each event is measured again with what the others say of its stations. Needs `auto`. */
  passes?: 1 | 2;
  /** Only share K of N, from 1, as `[K, N]`. Each shard needs a folder of its own. */
  shard?: readonly [number, number];
  /** A study's `settings.json`, in place of the options that say how to measure. */
  settings?: string;
  /** Events at a time (one for each core). */
  jobs?: number;
}

export async function measureStudy(
  folder: string,
  out: string,
  { shard: share, jobs = navigator.hardwareConcurrency, known, settings, ...options }:
    StudyMeasureOptions,
  listener: StudyListener,
): Promise<StudyRun> {
  checkJobs(jobs);
  const { passes: asked, ...how } = options;
  const plan = settings === undefined ? planStudy(how, listener.warn) : storedPlan(settings, how);
  const shard = share && checkedShard(share);
  const passes = asked ?? (known === undefined && plan.passes || 1);
  if (passes !== 1 && passes !== 2) {
    throw new UsageError(`passes is ${JSON.stringify(passes)}.\nGive 1 or 2.`);
  }
  if (passes === 2) checkTwoPasses(plan.instructions.auto, known, shard);
  if (known !== undefined && isSameFile(known, out)) {
    throw new UsageError(
      message`the run would replace the results that it learns from, in ${out}.
Give another ${option("out")}, or ${
        option("passes", "2")
      }, which takes up the first pass that is there.`,
    );
  }
  const guide = openKnown(known, plan.instructions.auto);
  const catalogue = findEvents(folder, out, listener.warn, plan.instructions.settings.origin);
  const events = catalogue.filter(({ name }) => !shard || isInShard(name, shard));
  checkOriginFor(events.length, plan.instructions);

  const results = folderAt(out);
  using _held = lockForRun(results, out, listener.warn);
  checkSameStudy(results, catalogue, plan);
  const held = results.manifest().shard;
  if (shard && held?.[1] === shard[1] && held[0] !== shard[0]) {
    throw new AimbatError(
      message`${out} holds shard ${held.join("/")}.
Give each shard an ${option("out")} of its own, and join them with merge.`,
    );
  }
  using pool = new Workers(WORKER, jobs);
  return await runBatch(results, events, {
    ...plan,
    passes: passes === 2 || guide ? 2 : undefined,
  }, {
    shard,
    known: guide,
    workers: {
      run: (orders, onDone) =>
        pool.run<Order, TaskResult | { error: Message }>(orders, {
          order: (order): Request => [results.store.folder, order],
          fail: (_, error) => ({ error: `a fault in aimbat: ${error}` }),
          onDone,
        }),
      [Symbol.dispose]: () => pool[Symbol.dispose](),
    },
  }, listener);
}

/** Another study would replace the folder's results, and take over its edits. */
export function checkSameStudy(
  results: StudyFolder,
  catalogue: readonly CatalogueEvent[],
  plan: StudyPlan,
): void {
  const difference = findDifference(results, catalogue, plan);
  if (!difference) return;
  throw new AimbatError(
    message`${results.store.folder} holds the results of another study: ${difference}.
Give another ${option("out")}.`,
  );
}

/** Each cause once. Reasons that differ only in their numbers have one cause. */
export function describeFailures(failed: readonly (readonly [string, Message])[]): Message[] {
  const byCause = Map.groupBy(failed, ([, why]) => inWords(why, "command").replace(/\d+/g, ""));
  return [...byCause.values()].map(([[name, reason], ...alike]) => {
    const others = alike.map(([name]) => name).join(", ");
    return message`${name}: ${reason}${others && `\nThese failed in the same way: ${others}.`}`;
  });
}

const WORKER = new URL("./worker.ts", import.meta.url);

function lockForRun(folder: StudyFolder, out: string, warn: Warn): Disposable {
  makeFolder(out);
  const held = lockToWrite(folder, warn);
  if (!held) throw busyWriting(out);
  return held;
}

export async function mergeFolders(
  batches: readonly string[],
  out: string,
  warn: Warn,
): Promise<StudyRun> {
  if (batches.some((batch) => isSameFile(batch, out))) {
    throw new AimbatError(
      message`${out} is one of the batches to merge.\nGive another ${option("out")}.`,
    );
  }
  const stranger = batches.find((batch) => !isStudyFolder(batch));
  if (stranger) {
    throw new AimbatError(
      message`${stranger} holds no batch.\nGive the ${option("out")} folders of aimbat batch.`,
    );
  }
  const merge = planMerge(batches.map(openToRead), warn);
  const whole = folderAt(out);
  using _held = lockForRun(whole, out, warn);
  return { events: await mergeInto(whole, merge, warn), unchanged: 0, unwritten: [] };
}

/** As `refreshStudy`, away from the thread that serves a person. */
export async function refreshInWorker(out: string, warn: Warn): Promise<boolean> {
  let answer: RefreshResult = {};
  using pool = new Workers(WORKER, 1);
  await pool.run<Request, RefreshResult>([[out]], {
    order: (request) => request,
    fail: (_, error) => ({ error: `a fault in aimbat: ${error}` }),
    onDone: (_, refreshed) => answer = refreshed,
  });
  answer.warnings?.forEach((text) => warn(text));
  if (answer.error) throw new AimbatError(answer.error);
  return answer.done!;
}

function openKnown(folder: string | undefined, auto: boolean): StudyFolder | undefined {
  if (folder === undefined) return undefined;
  if (!auto) throw new UsageError("what is known guides only a hands-free run.\nGive auto too.");
  checkStudyFolder(folder);
  const study = openToRead(folder);
  if (!study.isUnderWay) return study;
  throw new AimbatError(
    `the batch in ${folder} has not finished.\nRun its command again, and then this one.`,
  );
}

/** What the results in `folder` say of their stations. */
export function readKnown(folder: string | undefined, auto: boolean): StationPriors | undefined {
  const study = openKnown(folder, auto);
  return study &&
    indexByStation(fitModel(study, guidingEvents(study)).residuals());
}

function storedPlan(path: string, { config: _, ...options }: PlanOptions): StudyPlan {
  const [other] = Object.keys(withoutUndefined(options));
  if (other) throw new UsageError(`settings and ${other} clash.\nGive one of them.`);
  const plans = readText(path, parsePlans);
  if (plans.length === 1) return plans[0];
  throw new AimbatError(
    `${path} holds the settings of ${plans.length} studies, as a merge or a run that was cut off ` +
      `leaves them.\nKeep one of its "studies" in a copy for each batch, and merge the batches.`,
  );
}

function checkTwoPasses(auto: boolean, known?: string, shard?: Shard): void {
  if (!auto) throw new UsageError("a second pass guides only a hands-free run.\nGive auto too.");
  if (known !== undefined) {
    throw new UsageError(
      "two passes and known clash: known stands for the first.\nGive one of them.",
    );
  }
  if (shard && shard[1] > 1) {
    throw new UsageError(
      message`a second pass learns from all events, and a shard has only some.
Run the shards with one pass, merge them, and run them again with ${option("known")}.`,
    );
  }
}

function checkedShard([index, count]: Readonly<Shard>): Shard {
  if ([index, count].every(Number.isInteger) && index >= 1 && index <= count) return [index, count];
  throw new UsageError(
    `the shard is ${index}/${count}.\nGive K of N with K from 1 to N, such as 1 of 4.`,
  );
}
