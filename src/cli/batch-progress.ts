/** What `batch` and `merge` tell the user. */
import { join } from "node:path";
import type { EventRecord } from "../study/record.ts";
import type { Done } from "./batch-event.ts";
import { fail, print, printable, warn } from "./messages.ts";
import { clearProgress } from "./progress.ts";

export function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** Gives a line for each event as it ends, which reads as well in a log as on a terminal. */
export function progress(total: number): (name: string, done: Done) => void {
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
    clearProgress();
    console.error("%s", printable(`[${ended}/${total}] ${name}: ${result}${left}`));
    for (const message of [...notices, ...unchanged ? [] : record.warnings]) {
      warn(`${name}: ${message}`);
    }
  };
}

/** Names each failed event, and returns the exit code. */
export function conclude(out: string, records: Map<string, EventRecord>, unchanged = 0): number {
  const failed = [...records].filter(([, { failure }]) => failure);
  for (const [name, { failure }] of failed) fail(`${name}: ${failure!.reason}`);
  const before = unchanged > 0 ? ` (${unchanged} already done)` : "";
  print(printable(
    `Events   ${records.size - failed.length} measured${before}, ${failed.length} failed\n` +
      `Written  arrivals.csv, stations.csv, events.csv in ${out}\n` +
      `Look at  ${join(out, "index.html")}`,
  ));
  return failed.length > 0 ? 1 : 0;
}
