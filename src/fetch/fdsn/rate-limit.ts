/** Keeps the requests to one host within its limits. */

/** Requests can bunch on the way, so a centre's second is taken to be a little longer. */
const SECOND_MS = 1150;

export function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const stop = () => {
      clearTimeout(timer);
      reject(signal?.reason);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener("abort", stop);
      resolve();
    }, ms);
    signal?.addEventListener("abort", stop, { once: true });
  });
}

export class Gate {
  #free: number;
  #waiting: (() => void)[] = [];
  #starts: number[] = [];
  #closedUntil = 0;

  constructor(connections: number, private perSecond: number, private signal?: AbortSignal) {
    this.#free = connections;
  }

  /** Runs `work` when a connection is free, in the order of the calls. */
  async holding<T>(work: () => Promise<T>): Promise<T> {
    if (this.#free) this.#free--;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#free++;
    }
  }

  /** Waits until one more request may start, and counts it. */
  async turn(): Promise<void> {
    for (;;) {
      const oldest = this.#starts.length < this.perSecond ? -Infinity : this.#starts[0];
      const wait = Math.max(this.#closedUntil, oldest + SECOND_MS) - performance.now();
      if (wait <= 0) break;
      await sleep(wait, this.signal);
    }
    if (this.#starts.push(performance.now()) > this.perSecond) this.#starts.shift();
  }

  /** A busy centre is busy for all our requests, not only for the one that it told. */
  closeFor(ms: number): void {
    this.#closedUntil = Math.max(this.#closedUntil, performance.now() + ms);
  }
}
