import { UsageError } from "../errors.ts";

/** The kernels lay cuts end to end, so one of another length would corrupt its neighbours. */
export function requireLength(cuts: readonly Float32Array[], length: number): void {
  const odd = cuts.findIndex((cut) => cut.length !== length);
  if (odd < 0) return;
  throw new UsageError(
    `cannot correlate: cut ${odd} has ${cuts[odd].length} samples, and all must have ${length}.`,
  );
}
