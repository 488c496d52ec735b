/** A notebook's Interrupt. It stops work that waits, or else the running cell's next call. */
import { AimbatError } from "../errors.ts";

/**
 * The kernel does not tell when a cell has failed, so an interrupt may find no cell to stop. It
 * lapses after this, which is far longer than a loop waits for a file.
 */
const HOLDS_FOR_MS = 5000;

export const UNFINISHED = "interrupted.\nThe cell that was running did not finish.";

const waiting = new Set<AbortController>();
/** Whether the library has been called since a cell last ended. */
let isCellRunning = false;
let holdsUntil = 0;

/** For work that waits on workers or on the network. The signal aborts at an interrupt. */
export function watchInterrupts(): { signal: AbortSignal } & Disposable {
  const work = new AbortController();
  waiting.add(work);
  return { signal: work.signal, [Symbol.dispose]: () => void waiting.delete(work) };
}

export function interrupt(): void {
  if (waiting.size === 0) return void (holdsUntil = isCellRunning ? Date.now() + HOLDS_FOR_MS : 0);
  endCell();
  for (const work of waiting) {
    work.abort(new AimbatError("interrupted.\nRun the cell again to go on from here."));
  }
}

export function endCell(): void {
  [isCellRunning, holdsUntil] = [false, 0];
}

/** It throws no `AimbatError`, which a loop over events would take for one event's failure. */
export function stopIfInterrupted(): void {
  isCellRunning = true;
  if (Date.now() >= holdsUntil) return;
  endCell();
  throw new Error(UNFINISHED);
}
