/** Long work as a worker does it, on its own copy of the traces. */
import { type EditRequest, withFollowing } from "../auto/after-edit.ts";
import { AimbatError } from "../errors.ts";
import type { Context } from "../measurement/context.ts";
import type { Action } from "../measurement/recipe/actions.ts";
import { Decisions } from "../measurement/recipe/decisions.ts";
import { Measurement } from "../measurement/measurement.ts";
import type { Results } from "../measurement/steps/results.ts";
import { type Step, STEPS } from "../measurement/recipe/settings.ts";
import { watching } from "../progress.ts";
import { unpackOpening } from "./opening.ts";
import type { Progress } from "./protocol.ts";

export interface Job {
  decided: readonly Action[];
  /** What need not be computed again. */
  known: Results;
  actions: EditRequest;
  context: Context;
  through?: Step;
}

export interface JobResult {
  actions: Action[];
  results: Results;
}

/** The packed opening comes first, and once. */
export type ToWorker = Uint8Array | Job;
export type FromWorker = { progress: Progress } | { outcome: JobResult } | { error: string };

const REPORT_EVERY_MS = 100;

/** Without the stale ones, which `adopt` would take for fresh. */
export function freshResults(measurement: Measurement): Results {
  const { shown } = measurement;
  const done = STEPS.filter((step) => measurement.status(step) === "done");
  return Object.fromEntries(done.map((step) => [step, shown[step]]));
}

/** The worker's listener. */
export function serveJobs(post: (message: FromWorker) => void): (message: ToWorker) => void {
  let base: Measurement;
  let due = 0;
  const tell = (stage: string, fraction: number): void => {
    if (performance.now() < due) return;
    due = performance.now() + REPORT_EVERY_MS;
    post({ progress: { stage, fraction } });
  };
  return (message) => {
    if (message instanceof Uint8Array) {
      const { gather, use } = unpackOpening(message);
      return void (base = new Measurement(gather, use));
    }
    post({ progress: { stage: "Starting", fraction: 0 } });
    try {
      post({ outcome: watching(tell, () => runJob(message, base)) });
    } catch (error) {
      if (!(error instanceof AimbatError)) throw error;
      post({ error: error.message });
    }
  };
}

function runJob(job: Job, base: Measurement): JobResult {
  const measurement = base.trial(new Decisions(job.decided), job.context);
  measurement.adopt(job.known);
  const actions = withFollowing(measurement, job.actions);
  measurement.apply(actions, job.through);
  return { actions, results: freshResults(measurement) };
}
