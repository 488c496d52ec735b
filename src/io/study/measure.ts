/** Measures a folder of events by plain options. The command and the library both come here. */
import { resolve } from "node:path";
import { definedIn } from "../../defined.ts";
import { AimbatError, UsageError } from "../../errors.ts";
import type { Listener } from "../../study/progress.ts";
import { type Run, Study } from "../../study/study.ts";
import type { Plan, Shard } from "../../study/tasks.ts";
import { isSameFile, readText } from "../disk.ts";
import { checkJobs } from "../workers.ts";
import { planOf, type PlanOptions } from "../plan.ts";
import { eventsIn, isInShard } from "./catalogue.ts";
import { StudyFolder } from "./folder.ts";
import { type KnownOption, readKnown } from "./known.ts";
import { parsePlans } from "./settings-file.ts";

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

export function measureStudy(
  folder: string,
  out: string,
  { shard: share, jobs = navigator.hardwareConcurrency, known, settings, ...options }:
    StudyMeasureOptions,
  listener: Listener,
): Promise<Run> {
  checkJobs(jobs);
  const { passes: asked, ...how } = options;
  const plan = settings === undefined ? planOf(how, listener.warn) : storedPlan(settings, how);
  const shard = share && checkedShard(share);
  const passes = asked ?? (known === undefined && plan.passes || 1);
  if (passes !== 1 && passes !== 2) {
    throw new UsageError(`passes is ${JSON.stringify(passes)}.\nGive 1 or 2.`);
  }
  if (passes === 2) checkTwoPasses(plan.instructions.auto, known, shard);
  if (typeof known === "string" && isSameFile(known, out)) {
    throw new UsageError(
      `the run would replace the results that it learns from, in ${out}.\n` +
        "Give another --out, or --passes 2, which takes up the first pass that is there.",
    );
  }
  const learnt = readKnown(known, plan.instructions.auto);
  const events = eventsIn(folder, out, listener.warn)
    .filter(({ name }) => !shard || isInShard(name, shard));
  return new Study(new StudyFolder(resolve(out))).measure(events, {
    ...plan,
    passes: passes === 2 || learnt ? 2 : undefined,
  }, {
    jobs,
    shard,
    passes,
    learnt,
  }, listener);
}

function storedPlan(path: string, { config: _, ...options }: PlanOptions): Plan {
  if (typeof path !== "string") {
    throw new UsageError(`settings is ${JSON.stringify(path)}.\nGive a study's settings.json.`);
  }
  const [other] = Object.keys(definedIn(options));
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
      "a second pass learns from all events, and a shard has only some.\n" +
        "Run the shards with one pass, merge them, and run them again with --known.",
    );
  }
}

function checkedShard(share: readonly number[]): Shard {
  const [index, count] = Array.isArray(share) && share.length === 2 ? share : [];
  if ([index, count].every(Number.isInteger) && index >= 1 && index <= count) return [index, count];
  throw new UsageError(
    `the shard is ${[share].flat().join("/")}.\nGive K of N with K from 1 to N, such as 1 of 4.`,
  );
}
