/** How a study tells of its work. */
import type { Warn } from "../formats/input-files.ts";
import type { Done } from "./tasks.ts";

export interface Listener {
  /** A line for each event as it ends, which reads as well in a log as on a terminal. */
  progress(line: string, ended: number, total: number): void;
  warn: Warn;
}

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function progressOf(total: number, listener: Listener): (name: string, done: Done) => void {
  let [ended, measured, spentMs, last] = [0, 0, 0, performance.now()];
  return (name, { record, unchanged, notices }) => {
    const now = performance.now();
    ended++;
    // Events that were finished before say nothing of the pace.
    if (!unchanged) [measured, spentMs] = [measured + 1, spentMs + now - last];
    last = now;
    const outcomes =
      record.outcomes.map(({ kept, traces, grade }) =>
        `kept ${kept} of ${traces}${grade ? `, grade ${grade}` : ""}`
      ).join("; ") + (record.edited ? ", as edited" : "");
    const result = unchanged ? "already done" : record.failure ? "failed" : outcomes;
    const left = measured > 0 && ended < total
      ? ` (about ${duration(spentMs / measured * (total - ended) / 1000)} left)`
      : "";
    listener.progress(`[${ended}/${total}] ${name}: ${result}${left}`, ended, total);
    for (const message of [...notices, ...unchanged ? [] : record.warnings]) {
      listener.warn(`${name}: ${message}`);
    }
  };
}
