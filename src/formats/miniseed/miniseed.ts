/** miniSEED 2 and 3: records in, unbroken runs of samples out. */

import { continuousToUtc, isInLeapSecond, utcToContinuous } from "../../earth/leap-seconds.ts";
import { AimbatError, attempt } from "../../errors.ts";
import type { Codes } from "../../gather/trace.ts";
import { checkLimit } from "../limits.ts";
import { type DataRecord, recordVersion } from "./record.ts";
import { checkPayload, decodeSamples, passesCheck, sampleBefore } from "./samples.ts";
import { describeFlaws, type Flaw, gapAt, holdsRecord, isPadding, walkBytes } from "./walk.ts";

export interface Segment extends Codes {
  /** Of the first sample: UTC ms, with a fraction. */
  start: number;
  /** Hz. */
  sampleRate: number;
  samples: Float64Array;
}

/** Version 2 stamps a record to 0.1 ms, so two stamps of one clock can be this far out; ms. */
export const STAMP_MS = 0.101;

interface TimedRecord extends DataRecord {
  /** Its first byte in the file. */
  at: number;
}

interface ContiguousRecords {
  /** In steady time. */
  start: number;
  sampleRate: number;
  count: number;
  records: TimedRecord[];
}

export function isMiniseed(bytes: Uint8Array): boolean {
  return recordVersion(bytes) !== undefined;
}

function notMiniseed(bytes: Uint8Array): AimbatError {
  if (isPadding(bytes)) return new AimbatError("it is empty");
  const volume = /^\d{6}V/.test(String.fromCharCode(...bytes.subarray(0, 7)));
  return new AimbatError(
    volume ? "it is a dataless SEED volume: ask for miniSEED" : "it is not miniSEED",
  );
}

const runOf = (record: TimedRecord): ContiguousRecords => ({
  start: utcToContinuous(record.start, record.isSecond60),
  sampleRate: record.sampleRate,
  count: record.payload.count,
  records: [record],
});

/** Each channel's records that hold samples, as runs of one record. */
function recordsByChannel(
  bytes: Uint8Array,
  placeOf: (at: number) => number,
  flaws: Flaw[],
): ContiguousRecords[][] {
  const channels = new Map<string, ContiguousRecords[]>();
  for (const entry of walkBytes(bytes)) {
    if (!("record" in entry)) {
      flaws.push(entry);
      continue;
    }
    const record = { ...entry.record, at: placeOf(entry.from) };
    const failure = attempt(() => checkPayload(record.payload))?.message;
    if (failure) {
      flaws.push(gapAt(record.at, failure, record));
      continue;
    }
    const id = Object.values(record.codes).join("\0");
    if (!channels.has(id)) channels.set(id, []);
    channels.get(id)!.push(runOf(record));
  }
  return [...channels.values()];
}

/** Both ends of `next` are held against the run's own clock, so that small slips cannot add up. */
function continues(run: ContiguousRecords, next: ContiguousRecords): boolean {
  const period = 1000 / run.sampleRate;
  const drift = next.count * (1000 / next.sampleRate - period);
  const fits = (apart: number): boolean => {
    const slip = apart - run.count * period;
    return Math.max(Math.abs(slip), Math.abs(slip + drift)) <= Math.min(period / 2, STAMP_MS);
  };
  // The second way is that of a recorder which has not been told of a leap second.
  return fits(next.start - run.start) || fits(next.records[0].start - run.records[0].start);
}

function join(runs: ContiguousRecords[]): ContiguousRecords[] {
  const joined: ContiguousRecords[] = [];
  for (const next of runs) {
    const run = joined.at(-1);
    if (run && continues(run, next)) {
      run.count += next.count;
      for (const record of next.records) run.records.push(record);
    } else joined.push(next);
  }
  return joined;
}

/** Fills the start of `out`, and says whether the samples can be trusted. */
function decodeRecord(
  record: TimedRecord,
  next: TimedRecord | undefined,
  out: Float64Array,
  flaws: Flaw[],
): boolean {
  const { payload } = record;
  const failure = attempt(() => decodeSamples(payload, out))?.message;
  const last = out[payload.count - 1];
  if (!failure && passesCheck(payload, last)) return true;
  const flaw = gapAt(record.at, failure ?? "its last Steim sample fails its check", record);
  // A wrong difference shifts all later samples. If the last is right, only the check was wrong.
  const confirmed = !failure && !!next && attempt(() => sampleBefore(next.payload)) === last;
  flaws.push(confirmed ? { ...flaw, outcome: "It is kept, as the next record confirms it" } : flaw);
  return confirmed;
}

/** A run's samples: one segment, or more if records among them are bad. */
function decode(
  { start, sampleRate, count, records }: ContiguousRecords,
  flaws: Flaw[],
): Segment[] {
  const samples = new Float64Array(count);
  const segments: Segment[] = [];
  const timeOf = (index: number): number => start + 1000 * index / sampleRate;
  const keep = (from: number, to: number): void => {
    // A segment's start cannot be 23:59:60.
    while (from < to && isInLeapSecond(timeOf(from))) from++;
    if (from === to) return;
    const time = continuousToUtc(timeOf(from));
    const kept = samples.subarray(from, to);
    segments.push({ ...records[0].codes, start: time, sampleRate, samples: kept });
  };
  let [from, done] = [0, 0];
  for (const [i, record] of records.entries()) {
    const end = done + record.payload.count;
    if (!decodeRecord(record, records[i + 1], samples.subarray(done), flaws)) {
      keep(from, done);
      from = end;
    }
    done = end;
  }
  keep(from, done);
  return segments;
}

/**
 * The segments of each channel in order of time. A gap, an overlap or a step of the clock starts a
 * new one. A bad record is a gap, with a warning, and only a file with no good one is refused. Logs
 * and other records without samples are passed over. Errors and warnings name no file. Where
 * `bytes` are records picked from a file, `placeOf` gives the place of each in that file.
 */
export function readMiniseed(
  bytes: Uint8Array,
  placeOf = (at: number): number => at,
): { segments: Segment[]; warnings: string[] } {
  checkLimit("bytes", bytes.length, "it");
  if (!holdsRecord(bytes)) throw notMiniseed(bytes);
  const flaws: Flaw[] = [];
  const runs = recordsByChannel(bytes, placeOf, flaws)
    // In the file's order first, which keeps two overlapping copies apart.
    .flatMap((records) => join(join(records).sort((a, b) => a.start - b.start)));
  for (const run of runs) checkLimit("samples", run.count, "it");
  checkLimit("bytes", 8 * runs.reduce((sum, run) => sum + run.count, 0), "unpacked, it");
  const segments = runs.flatMap((run) => decode(run, flaws));
  if (segments.length === 0 && flaws.length > 0) {
    throw new AimbatError(`${flaws[0].cause}, and it has no good record`);
  }
  return { segments, warnings: describeFlaws(flaws) };
}
