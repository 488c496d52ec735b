/** Brings a study's tables up to date with its edits, away from the thread that serves a person. */
import { AimbatError, messageOf } from "../../errors.ts";
import { StudyFolder } from "./folder.ts";

export interface Refreshed {
  /** False if a run held the folder. */
  done: boolean;
  warnings: string[];
  error?: string;
}

self.onmessage = ({ data: out }: MessageEvent<string>) => {
  const answer: Refreshed = { done: false, warnings: [] };
  try {
    answer.done = new StudyFolder(out).refresh((text) => answer.warnings.push(text));
  } catch (error) {
    answer.error = (error instanceof AimbatError ? "" : "a fault in aimbat: ") + messageOf(error);
  }
  self.postMessage(answer);
};
