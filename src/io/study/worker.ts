/** A worker of a study. It takes one event after another, so its code is compiled only once. */
import type { Learnt } from "../../study/tasks.ts";
import type { Order } from "./pool.ts";
import { runFirstPass, runTask } from "./run-task.ts";

let learnt: Learnt | undefined;

self.onmessage = ({ data: [out, task, pass, news] }: MessageEvent<Order>) => {
  learnt = news ?? learnt;
  self.postMessage(pass === "first" ? runFirstPass(out, task) : runTask(out, task, learnt));
};
