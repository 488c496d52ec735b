/** How a study tells of its work. */
import type { Warn } from "../formats/input-files.ts";
import type { Done, FirstDone } from "./tasks.ts";

export interface Listener {
  /** A line for each event as it ends, which reads as well in a log as on a terminal. */
  progress(line: string, ended: number, total: number): void;
  warn: Warn;
}

export function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

function resultOf(done: Done | FirstDone): string {
  if (done.unchanged) return "already done";
  if ("timed" in done) return done.timed > 0 ? `timed ${done.timed}` : "failed, to be tried again";
  const { failure, outcomes, edited } = done.record;
  if (failure) return "failed";
  return outcomes.map(({ kept, traces, grade }) =>
    `kept ${kept} of ${traces}${grade ? `, grade ${grade}` : ""}`
  ).join("; ") + (edited ? ", as edited" : "");
}

/** Call the result as each event ends, for the words that end its line. */
export function timeLeft(): (toCome: number, unchanged?: boolean) => string {
  let [worked, spentMs, last] = [0, 0, performance.now()];
  return (toCome, unchanged) => {
    const now = performance.now();
    // Events that were finished before say nothing of the pace.
    if (!unchanged) [worked, spentMs] = [worked + 1, spentMs + now - last];
    last = now;
    if (worked === 0 || toCome <= 0) return "";
    return ` (about ${duration(spentMs / worked * toCome / 1000)} left)`;
  };
}

/** Tells of one pass over `total` events. `pass` is given where there are two. */
export function progressOf(
  total: number,
  listener: Listener,
  pass?: 1 | 2,
): (name: string, done: Done | FirstDone) => void {
  let ended = 0;
  const pace = timeLeft();
  const [earlier, all] = pass ? [(pass - 1) * total, 2 * total] : [0, total];
  return (name, done) => {
    ended++;
    const left = pace(all - earlier - ended, done.unchanged);
    const place = `${pass ? `pass ${pass}, ` : ""}${ended}/${total}`;
    listener.progress(`[${place}] ${name}: ${resultOf(done)}${left}`, earlier + ended, all);
    const warnings = "record" in done && !done.unchanged ? done.record.warnings : [];
    for (const message of [...done.notices, ...warnings]) listener.warn(`${name}: ${message}`);
  };
}
