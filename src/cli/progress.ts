/** The line that long work shows on a terminal. No signal is caught, so Ctrl-C ends the work at once. */
import { type ProgressListener, watching } from "../progress.ts";

/** Shorter work shows nothing. */
const QUIET_MS = 500;
const REDRAW_MS = 100;
const ERASE = "\r\x1b[K";

interface ProgressLine {
  show: ProgressListener;
  /** Makes room for a message. The line comes back if the work goes on for long. */
  clear(): void;
}

/** `now` is in milliseconds. */
export function progressLine(write: (text: string) => void, now: () => number): ProgressLine {
  let due = now() + QUIET_MS;
  let drawn = false;
  return {
    show(stage, fraction) {
      if (now() < due) return;
      due = now() + REDRAW_MS;
      drawn = true;
      write(`${ERASE}${stage} ${Math.floor(100 * fraction)}% `);
    },
    clear() {
      if (drawn) write(ERASE);
      drawn = false;
      due = now() + QUIET_MS;
    },
  };
}

let line: ProgressLine | undefined;

export const clearProgress = (): void => line?.clear();

export function withProgressLine<T>(work: () => Promise<T>): Promise<T> {
  if (!Deno.stderr.isTerminal() || Deno.env.get("TERM") === "dumb") return work();
  line = progressLine(
    (text) => Deno.stderr.writeSync(new TextEncoder().encode(text)),
    () => performance.now(),
  );
  return watching(line.show, work).finally(clearProgress);
}
