/** A worker of `prepare`. It looks through an archive's files, or prepares one event after another. */
import { surveyFiles, type SurveyRequest } from "./archive.ts";
import type { Inventory } from "../inventory.ts";
import { type EventRequest, runEventTask } from "./event-task.ts";

let inventory: Inventory;

self.onmessage = ({ data }: MessageEvent<SurveyRequest | EventRequest>) => {
  if ("files" in data) return self.postMessage(surveyFiles(data.files, data.settings, data.cache));
  inventory = data.inventory ?? inventory;
  self.postMessage(runEventTask(data.task, inventory));
};
