/** `--bands` and `--known`, which `measure` and `batch` take beside the flags of one measurement. */
import { UsageError } from "../../errors.ts";
import type { PlanOptions } from "../../options/plan.ts";
import { Arguments, type Flag } from "./flags.ts";
import { measureOptions } from "./measure.ts";

export const BANDS_FLAG: Record<string, Flag> = {
  bands: {
    takes: "HZ…",
    numeric: true,
    help: "LOW HIGH LOW HIGH …: measure in each band, into a folder each and one table",
  },
};

export const KNOWN_FLAG: Record<string, Flag> = {
  known: {
    takes: "RESULTS",
    help: "guide --auto by what a study's other events say of each station",
  },
};

export function planOptions(args: Arguments): PlanOptions {
  const corners = args.numbers("bands");
  if (!corners) return measureOptions(args);
  if (args.texts("band")) throw new UsageError("--band and --bands clash.\nGive one of them.");
  if (corners.length % 2 !== 0) {
    throw new UsageError(`--bands has ${corners.length} numbers.\nGive LOW HIGH for each band.`);
  }
  // --poles and --zero-phase shape every band as they would shape the first.
  const { filter, ...options } = measureOptions(new Arguments({ ...args.values, band: corners }));
  const bands = Array.from(
    { length: corners.length / 2 },
    (_, i) => ({ ...filter, low: corners[2 * i], high: corners[2 * i + 1] }),
  );
  return { ...options, bands };
}
