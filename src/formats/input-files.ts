/** What the files of one event hold. */
import type { Warn } from "../errors.ts";
import { choose, type Selection } from "../gather/choose.ts";
import { type Gather, makeGather } from "../gather/gather.ts";
import { withOrigin } from "../gather/origin.ts";
import type { Seismogram } from "../gather/trace.ts";
import { Measurement } from "../measurement/measurement.ts";
import type { HeaderUse } from "../measurement/recipe/input-decisions.ts";
import { asRead, withVerticalsUp } from "../measurement/upright.ts";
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

/** How an event's records are taken from the input. */
export interface Reading {
  choice: Selection;
  use?: HeaderUse;
  /** For files with no O: a UTC time, or "reference". */
  origin?: string;
  phase?: string;
  /** The component to take where the input mixes them and the choice names none. */
  preferred?: string;
  /** Leaves a vertical that points down as it is stored. */
  asStored?: boolean;
}

export function measurementOf(
  input: Input,
  { choice, use, origin, phase, preferred, asStored }: Reading,
  warn: Warn,
): Measurement {
  if (input.kind === "archive") return savedWith(input.measurement, origin);
  const chosen = choose(input.seismograms, choice, { phase, preferred }, warn);
  const records = origin ? withOrigin(chosen, origin) : chosen;
  return new Measurement(makeGather(asStored ? records : withVerticalsUp(records, phase)), use);
}

/** The stored record of each trace, in the gather's order. A rotated trace has none. */
export function sourcesOf(
  seismograms: readonly StoredSeismogram[],
  { traces }: Gather,
): (StoredSeismogram | undefined)[] {
  const bySamples = new Map(seismograms.map((read) => [read.samples, read]));
  return traces.map(({ samples }) => bySamples.get(asRead(samples)));
}

/** A time that was given before can be corrected. */
function savedWith(saved: Measurement, origin?: string): Measurement {
  const before = saved.decisions.get("origin");
  if (!origin || origin === before) return saved;
  const records = saved.gather.traces.toSorted((a, b) => a.order - b.order);
  const gather = makeGather(withOrigin(records, origin, before !== null));
  return new Measurement(gather, saved.use, saved.decisions);
}
