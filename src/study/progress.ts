/** How a study tells of its work. */
import type { Warn } from "../errors.ts";

export interface StudyListener {
  /** A line for each event as it ends, which reads as well in a log as on a terminal. */
  progress(line: string, ended: number, total: number): void;
  warn: Warn;
}

export function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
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

/**
 * Tells of one pass over `total` events. `pass` is given where there are two. Call the result as
 * each event ends, with how it ended, or without if it was done before.
 */
export function trackProgress(
  total: number,
  listener: StudyListener,
  pass?: 1 | 2,
): (name: string, result?: string) => void {
  let ended = 0;
  const pace = timeLeft();
  const [earlier, all] = pass ? [(pass - 1) * total, 2 * total] : [0, total];
  return (name, result) => {
    ended++;
    const left = pace(all - earlier - ended, result === undefined);
    const place = `${pass ? `pass ${pass}, ` : ""}${ended}/${total}`;
    listener.progress(
      `[${place}] ${name}: ${result ?? "already done"}${left}`,
      earlier + ended,
      all,
    );
  };
}
