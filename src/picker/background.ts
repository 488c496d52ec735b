import { AimbatError } from "../errors.ts";
import type { FromWorker, Job, JobResult } from "./jobs.ts";
import { type Opening, packOpening } from "./opening.ts";
import { CANCELLED, type Progress } from "./protocol.ts";

/** A worker that does one job at a time. The steps never pause, so to cancel is to end the worker. */
export class Background {
  #worker?: Worker;
  #job?: PromiseWithResolvers<JobResult | undefined>;

  constructor(readonly start: () => Worker, readonly opening: Opening) {}

  /** Undefined if the worker broke down or could not start: the caller must then do the work. */
  async run(job: Job, onProgress: (progress: Progress) => void): Promise<JobResult | undefined> {
    if (this.#job) throw new AimbatError("a step is running in another view of this picker.");
    const worker = this.#worker ??= this.#started();
    const { promise, resolve, reject } = this.#job = Promise.withResolvers<JobResult | undefined>();
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      if ("progress" in data) onProgress(data.progress);
      else if ("outcome" in data) resolve(data.outcome);
      else reject(new AimbatError(data.error));
    };
    worker.postMessage(job);
    onProgress({ stage: "", fraction: 0 });
    try {
      return await promise;
    } finally {
      this.#job = undefined;
      worker.onmessage = null;
    }
  }

  /** Ends the job, if there is one, and frees the worker's copy of the traces. */
  stop(): void {
    this.#job?.reject(new AimbatError(CANCELLED));
    this.#worker?.terminate();
    this.#worker = undefined;
  }

  #started(): Worker {
    const worker = this.start();
    worker.onerror = (event) => {
      event.preventDefault();
      if (worker !== this.#worker) return;
      this.#job?.resolve(undefined);
      this.stop();
    };
    const bytes = packOpening(this.opening);
    worker.postMessage(bytes, [bytes.buffer]);
    return worker;
  }
}
