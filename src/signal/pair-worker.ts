/** A further thread for the pairs. Its caller is busy, so it answers through shared memory. */
import { correlateRows, type PairWork } from "./pair-rows.ts";

export interface PairRequest {
  work: PairWork;
  /** For this thread's totals. */
  totals: Float64Array;
  /** The count of the rows whose totals all further threads have handed in. */
  handedIn: Int32Array;
}

self.onmessage = ({ data: { work, totals, handedIn } }: MessageEvent<PairRequest>): void => {
  let rows = 0;
  totals.set(correlateRows(work, (first, end) => rows += end - first));
  Atomics.add(handedIn, 0, rows);
  Atomics.notify(handedIn, 0);
};
