/** A worker of `batch`. It takes one event after another, so its code is compiled only once. */
import { runEvent, type Task } from "./batch-event.ts";
import { labConfig } from "./configuration.ts";
import { Arguments } from "./flags/flags.ts";

self.onmessage = ({ data: task }: MessageEvent<Task>) => {
  // The command has given the configuration's warnings already.
  if (!new Arguments(task.flags).text("recipe")) labConfig(() => {});
  self.postMessage(runEvent(task));
};
