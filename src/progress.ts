/** How long work tells of its progress. The work is synchronous, so one listener at a time is enough. */

/** `fraction` runs from 0 to 1 within a stage. To cancel the work, throw. */
export type ProgressListener = (stage: string, fraction: number) => void;

let listener: ProgressListener | undefined;

export function report(stage: string, fraction: number): void {
  listener?.(stage, fraction);
}

/** Runs `work`, and tells `watcher` what it reports until it returns, or until its promise settles. */
export function watching<T>(watcher: ProgressListener, work: () => T): T {
  const outer = listener;
  const restore = (): void => void (listener = outer);
  listener = watcher;
  let result: T | undefined;
  try {
    return result = work();
  } finally {
    if (result instanceof Promise) result.then(restore, restore);
    else restore();
  }
}
