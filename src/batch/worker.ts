/** A worker of a study. It takes one order after another, so its code is compiled only once. */
import { type Message } from "../remedies.ts";
import { errorOf, type Order, runOrder } from "../study/run.ts";
import type { StudyFolder } from "../study/folder.ts";
import { folderAt, refreshStudy } from "./folder.ts";

/** Without an order, it brings the tables up to date with the edits. */
export type Request = [out: string, order?: Order];

export interface RefreshResult {
  /** False if a run held the folder. */
  done?: boolean;
  warnings?: Message[];
  error?: Message;
}

let folder: StudyFolder | undefined;

self.onmessage = ({ data: [out, order] }: MessageEvent<Request>) => {
  const warnings: Message[] = [];
  try {
    self.postMessage(
      order
        ? runOrder(folder ??= folderAt(out), order)
        : { done: refreshStudy(folderAt(out), (text) => warnings.push(text)), warnings },
    );
  } catch (error) {
    self.postMessage({ ...errorOf(error), warnings });
  }
};
