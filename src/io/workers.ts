import { UsageError } from "../errors.ts";
import { watchInterrupts } from "./interrupt.ts";

/** Each worker holds an event in memory, and more than this only wait for a core. */
const MOST_WORKERS = 4 * navigator.hardwareConcurrency;

export function checkJobs(jobs: number): void {
  if (Number.isInteger(jobs) && jobs >= 1) return;
  throw new UsageError(`jobs is ${jobs}.\nGive a whole number from 1.`);
}

/** One round of tasks. A worker answers each order with one message, which is the result. */
export interface Round<Task, Result> {
  /** `isFirst` marks a worker's first task of the round, for what it need be told only once. */
  order(task: Task, isFirst: boolean): unknown;
  /** The result of a task whose worker has died. */
  fail(task: Task, error: string): Result;
  onDone(task: Task, result: Result): void;
}

/** Workers that last from one round to the next, so that their code is compiled only once. */
export class Workers implements Disposable {
  readonly #idle: Worker[] = [];

  constructor(readonly script: URL, readonly jobs: number) {}

  /** Each worker takes the next task as soon as it is free. */
  async run<Task, Result>(tasks: readonly Task[], round: Round<Task, Result>): Promise<void> {
    using interrupts = watchInterrupts();
    const [queue, { signal }] = [tasks.values(), interrupts];
    const work = async (): Promise<void> => {
      let [worker, isFirst] = [this.#idle.pop(), true];
      for (const task of queue) {
        signal.throwIfAborted();
        worker ??= new Worker(this.script, { type: "module" });
        const { promise, resolve, reject } = Promise.withResolvers<Result>();
        worker.onmessage = ({ data }) => resolve(data);
        worker.onerror = (event) => {
          event.preventDefault();
          worker?.terminate();
          [worker, isFirst] = [undefined, true];
          resolve(round.fail(task, event.message));
        };
        const stop = (): void => {
          worker?.terminate();
          reject(signal.reason);
        };
        signal.addEventListener("abort", stop);
        worker.postMessage(round.order(task, isFirst));
        isFirst = false;
        round.onDone(task, await promise.finally(() => signal.removeEventListener("abort", stop)));
      }
      if (worker) this.#idle.push(worker);
    };
    await Promise.all(
      Array.from({ length: Math.min(this.jobs, MOST_WORKERS, tasks.length) }, work),
    );
  }

  [Symbol.dispose](): void {
    for (const worker of this.#idle.splice(0)) worker.terminate();
  }
}
