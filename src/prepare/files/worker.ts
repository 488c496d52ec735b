/** A worker of `prepare`. It looks through an archive's files, or prepares one event after another. */
import type { PrepareSettings } from "../settings.ts";
import type { Found } from "../../io/find.ts";
import { surveyOf } from "./archive.ts";
import type { Inventory } from "./event-records.ts";
import { type EventTask, runEventTask } from "./event-task.ts";

/** The inventory comes only with a worker's first event. */
export type Order =
  | { files: Found[]; settings: PrepareSettings; cache: string }
  | { task: EventTask; inventory?: Inventory };

let inventory: Inventory = new Map();

self.onmessage = ({ data }: MessageEvent<Order>) => {
  if ("files" in data) return self.postMessage(surveyOf(data.files, data.settings, data.cache));
  inventory = data.inventory ?? inventory;
  self.postMessage(runEventTask(data.task, inventory));
};
