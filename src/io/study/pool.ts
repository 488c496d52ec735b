import type { Done, Task } from "../../study/tasks.ts";
import { failTask } from "./run-task.ts";

/** Runs the tasks on at most `jobs` workers. Each takes the next task as soon as it is free. */
export async function runTasks(
  out: string,
  tasks: readonly Task[],
  jobs: number,
  onDone: (task: Task, done: Done) => void,
): Promise<void> {
  const queue = tasks.values();
  const work = async (): Promise<void> => {
    let worker: Worker | undefined;
    for (const task of queue) {
      worker ??= new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
      const { promise, resolve } = Promise.withResolvers<Done>();
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = (event) => {
        event.preventDefault();
        worker?.terminate();
        worker = undefined;
        resolve(failTask(out, task, event.message));
      };
      worker.postMessage([out, task]);
      onDone(task, await promise);
    }
    worker?.terminate();
  };
  await Promise.all(Array.from({ length: Math.min(jobs, tasks.length) }, work));
}
