/** Measures a folder of events by plain options. The command and the library both come here. */
import { resolve } from "node:path";
import { UsageError } from "../../errors.ts";
import type { Listener } from "../../study/progress.ts";
import { type Run, Study } from "../../study/study.ts";
import type { Shard } from "../../study/tasks.ts";
import { planOf, type PlanOptions } from "../plan.ts";
import { eventsIn, isInShard } from "./catalogue.ts";
import { StudyFolder } from "./folder.ts";

export interface StudyMeasureOptions extends PlanOptions {
  /** Only share K of N, from 1, as `[K, N]`. Each shard needs a folder of its own. */
  shard?: readonly [number, number];
  /** Events at a time (one for each core). */
  jobs?: number;
}

export function measureStudy(
  folder: string,
  out: string,
  { shard: share, jobs = navigator.hardwareConcurrency, ...options }: StudyMeasureOptions,
  listener: Listener,
): Promise<Run> {
  if (!Number.isInteger(jobs) || jobs < 1) {
    throw new UsageError(`jobs is ${jobs}.\nGive a whole number from 1.`);
  }
  const [plan, shard] = [planOf(options, listener.warn), share && checkedShard(share)];
  const events = eventsIn(folder, out, listener.warn)
    .filter(({ name }) => !shard || isInShard(name, shard));
  return new Study(new StudyFolder(resolve(out))).measure(events, plan, { jobs, shard }, listener);
}

function checkedShard(share: readonly number[]): Shard {
  const [index, count] = Array.isArray(share) && share.length === 2 ? share : [];
  if ([index, count].every(Number.isInteger) && index >= 1 && index <= count) return [index, count];
  throw new UsageError(
    `the shard is ${[share].flat().join("/")}.\nGive K of N with K from 1 to N, such as 1 of 4.`,
  );
}
