/** What the files of one event hold. */
import { type Choice, choose } from "../gather/choose.ts";
import { gatherOf } from "../gather/gather.ts";
import type { Seismogram } from "../gather/trace.ts";
import type { HeaderUse } from "../measurement/recipe/input-decisions.ts";
import { Measurement } from "../measurement/measurement.ts";

export type Warn = (message: string) => void;

export interface StoredSeismogram extends Seismogram {
  readonly path: string;
  /** The file as it was read. Mostly the samples lie in this same memory. */
  readonly bytes?: Uint8Array;
}

export type Input =
  | { kind: "sac"; seismograms: StoredSeismogram[] }
  | {
    kind: "pickle";
    path: string;
    bytes: Uint8Array;
    /** In the order of `saclist`. Each `path` is the SAC file that the pickle names. */
    seismograms: StoredSeismogram[];
    stack?: Seismogram;
  }
  | { kind: "archive"; path: string; bytes: Uint8Array; measurement: Measurement };

export const NAMED_LIKE_PICKLE = /\.(pkl|pickle)(\.gz|\.bz2)?$/i;

export function measurementOf(input: Input, choice: Choice, use?: HeaderUse): Measurement {
  if (input.kind === "archive") return input.measurement;
  return new Measurement(gatherOf(choose(input.seismograms, choice)), use);
}
