/** A notebook's Interrupt, for work that waits on workers or on the network. */
import { AimbatError } from "../errors.ts";

let next = new AbortController();

/** Aborts at the next interrupt. */
export const interruption = (): AbortSignal => next.signal;

export function interrupt(): void {
  const present = next;
  next = new AbortController();
  present.abort(new AimbatError("interrupted.\nRun the cell again to go on from here."));
}
