import type { Done, FirstDone, Learnt, Task } from "../../study/tasks.ts";
import { failFirstPass, failTask } from "./run-task.ts";

/** `learnt` comes only with a worker's first task of a second pass. */
export type Order = [out: string, task: Task, pass: "first" | "last", learnt?: Learnt];

/** Workers that last from one pass to the next, so that their code is compiled only once. */
export class Pool implements Disposable {
  readonly #idle: Worker[] = [];

  constructor(readonly out: string, readonly jobs: number) {}

  firstPass(tasks: readonly Task[], onDone: (task: Task, done: FirstDone) => void): Promise<void> {
    return this.#run(tasks, "first", failFirstPass, onDone);
  }

  lastPass(
    tasks: readonly Task[],
    onDone: (task: Task, done: Done) => void,
    learnt?: Learnt,
  ): Promise<void> {
    return this.#run(tasks, "last", failTask, onDone, learnt);
  }

  [Symbol.dispose](): void {
    for (const worker of this.#idle.splice(0)) worker.terminate();
  }

  /** Each worker takes the next task as soon as it is free. */
  async #run<Result>(
    tasks: readonly Task[],
    pass: Order[2],
    fail: (out: string, task: Task, error: string) => Result,
    onDone: (task: Task, done: Result) => void,
    learnt?: Learnt,
  ): Promise<void> {
    const queue = tasks.values();
    const work = async (): Promise<void> => {
      let [worker, isTold] = [this.#idle.pop(), false];
      for (const task of queue) {
        worker ??= new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
        const { promise, resolve } = Promise.withResolvers<Result>();
        worker.onmessage = ({ data }) => resolve(data);
        worker.onerror = (event) => {
          event.preventDefault();
          worker?.terminate();
          [worker, isTold] = [undefined, false];
          resolve(fail(this.out, task, event.message));
        };
        worker.postMessage([this.out, task, pass, isTold ? undefined : learnt] satisfies Order);
        isTold = true;
        onDone(task, await promise);
      }
      if (worker) this.#idle.push(worker);
    };
    await Promise.all(Array.from({ length: Math.min(this.jobs, tasks.length) }, work));
  }
}
