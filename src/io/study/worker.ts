/** A worker of a study. It takes one event after another, so its code is compiled only once. */
import type { Task } from "../../study/tasks.ts";
import { runTask } from "./run-task.ts";

self.onmessage = ({ data }: MessageEvent<[out: string, task: Task]>) =>
  self.postMessage(runTask(...data));
