/** A worker of a study. It takes one order after another, so its code is compiled only once. */
import { errorOf, obey, type Order } from "../batch.ts";
import type { StudyFolder } from "../folder.ts";
import { folderAt, refreshStudy } from "./folder.ts";

/** Without an order, it brings the tables up to date with the edits. */
export type Message = [out: string, order?: Order];

export interface Refreshed {
  /** False if a run held the folder. */
  done?: boolean;
  warnings?: string[];
  error?: string;
}

let folder: StudyFolder | undefined;

self.onmessage = ({ data: [out, order] }: MessageEvent<Message>) => {
  const warnings: string[] = [];
  try {
    self.postMessage(
      order
        ? obey(folder ??= folderAt(out), order)
        : { done: refreshStudy(folderAt(out), (text) => warnings.push(text)), warnings },
    );
  } catch (error) {
    self.postMessage({ ...errorOf(error), warnings });
  }
};
