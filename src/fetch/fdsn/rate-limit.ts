/** Keeps the requests to one host within its limits. */

import { setTimeout } from "node:timers/promises";
import PQueue from "npm:p-queue@10.0.0";

/** Requests can bunch on the way, so a centre's second is taken to be a little longer. */
const SECOND_MS = 1150;

/** Fails with the signal's own reason, which Node would wrap. */
export const sleep = (ms: number, signal?: AbortSignal): Promise<void> =>
  setTimeout(ms, undefined, { signal }).catch(() => signal?.throwIfAborted());

export class RateLimit {
  /** A request keeps its connection through its redirects and its retries. */
  readonly connections: PQueue;
  #starts: number[] = [];
  #pausedUntil = 0;

  constructor(connections: number, private perSecond: number, private signal?: AbortSignal) {
    this.connections = new PQueue({ concurrency: connections });
  }

  /** Waits until one more request may start, and counts it. */
  async waitToStart(): Promise<void> {
    for (;;) {
      const oldest = this.#starts.length < this.perSecond ? -Infinity : this.#starts[0];
      const wait = Math.max(this.#pausedUntil, oldest + SECOND_MS) - performance.now();
      if (wait <= 0) break;
      await sleep(wait, this.signal);
    }
    if (this.#starts.push(performance.now()) > this.perSecond) this.#starts.shift();
  }

  /** A busy centre is busy for all our requests, not only for the one that it told. */
  pause(ms: number): void {
    this.#pausedUntil = Math.max(this.#pausedUntil, performance.now() + ms);
  }
}
