/** What the files of one event hold. */
import { type Choice, choose } from "../gather/choose.ts";
import { makeGather } from "../gather/gather.ts";
import { withOrigin } from "../gather/origin.ts";
import type { Seismogram } from "../gather/trace.ts";
import { Measurement } from "../measurement/measurement.ts";
import type { HeaderUse } from "../measurement/recipe/input-decisions.ts";
import type { TraceDecisions } from "./decisions-file.ts";

export interface StoredSeismogram extends Seismogram {
  readonly path: string;
  /** The file as it was read. Mostly the samples lie in this same memory. */
  readonly bytes?: Uint8Array;
  /** What a Save kept about it beside the file. `savedWork` reads it. */
  readonly kept?: TraceDecisions;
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

/** A seismogram's name in the decisions file. */
export function savedName(input: Input, { file, path }: StoredSeismogram): string {
  return input.kind === "pickle" ? `${input.path.replace(/.*[/\\]/, "")}/${path}` : file;
}

/** `origin` is for files with no O: a UTC time, or "reference". */
export function measurementOf(
  input: Input,
  choice: Choice,
  use?: HeaderUse,
  origin?: string,
): Measurement {
  if (input.kind === "archive") return savedWith(input.measurement, origin);
  const records = choose(input.seismograms, choice);
  return new Measurement(makeGather(origin ? withOrigin(records, origin) : records), use);
}

/** A time that was given before can be corrected. */
function savedWith(saved: Measurement, origin?: string): Measurement {
  const before = saved.decisions.get("origin");
  if (!origin || origin === before) return saved;
  const records = saved.gather.traces.toSorted((a, b) => a.order - b.order);
  const gather = makeGather(withOrigin(records, origin, before !== null));
  return new Measurement(gather, saved.use, saved.decisions);
}
