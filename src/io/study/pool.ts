import type { Done, FirstDone, Learnt, Task } from "../../study/tasks.ts";
import { Workers } from "../workers.ts";
import { failFirstPass, failTask } from "./run-task.ts";

/** `learnt` comes only with a worker's first task of a second pass. */
export type Order = [out: string, task: Task, pass: "first" | "last", learnt?: Learnt];

/** The workers that measure a study's events. */
export class Pool extends Workers {
  constructor(readonly out: string, jobs: number) {
    super(new URL("./worker.ts", import.meta.url), jobs);
  }

  firstPass(tasks: readonly Task[], onDone: (task: Task, done: FirstDone) => void): Promise<void> {
    return this.run(tasks, {
      order: (task): Order => [this.out, task, "first"],
      fail: (task, error) => failFirstPass(this.out, task, error),
      onDone,
    });
  }

  lastPass(
    tasks: readonly Task[],
    onDone: (task: Task, done: Done) => void,
    learnt?: Learnt,
  ): Promise<void> {
    return this.run(tasks, {
      order: (task, isFirst): Order => [this.out, task, "last", isFirst ? learnt : undefined],
      fail: (task, error) => failTask(this.out, task, error),
      onDone,
    });
  }
}
