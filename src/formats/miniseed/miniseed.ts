/** miniSEED 2 and 3: records in, unbroken runs of samples out. */

import { isInLeapSecond, steadyOf, utcOf } from "../../earth/leap-seconds.ts";
import { AimbatError, attempt } from "../../errors.ts";
import { checkLimit } from "../limits.ts";
import { type DataRecord, readRecord, recordVersion } from "./record.ts";
import { checkPayload, decodeSamples, OPAQUE, passesCheck, sampleBefore, TEXT } from "./samples.ts";

export interface Segment {
  network: string;
  station: string;
  location: string;
  channel: string;
  /** Of the first sample: UTC ms, with a fraction. */
  start: number;
  /** Hz. */
  sampleRate: number;
  samples: Float64Array;
}

/** Version 2 stamps a record to 0.1 ms, so two stamps of one clock can be this far out; ms. */
export const STAMP_MS = 0.101;
/** Records are padded in multiples of this many bytes. */
const BLOCK = 64;
/** A file's flaws beyond this many are only counted. */
const MOST_WARNINGS = 5;

interface Placed extends DataRecord {
  /** Its first byte in the file. */
  at: number;
}

interface Run {
  /** In steady time. */
  start: number;
  sampleRate: number;
  count: number;
  records: Placed[];
}

interface Flaw {
  /** The record or bytes, and what is wrong with them. */
  cause: string;
  outcome: string;
}

export function isMiniseed(bytes: Uint8Array): boolean {
  return recordVersion(bytes) !== undefined;
}

/** Blanks or zeros, perhaps after a sequence number, as recorders leave between records. */
const isPadding = (block: Uint8Array) =>
  block.every((byte, i) =>
    byte === 0 || byte === 32 || (i % BLOCK < 6 && byte >= 48 && byte <= 57)
  );

function notMiniseed(bytes: Uint8Array): AimbatError {
  if (isPadding(bytes)) return new AimbatError("it is empty");
  const volume = /^\d{6}V/.test(String.fromCharCode(...bytes.subarray(0, 7)));
  return new AimbatError(
    volume ? "it is a dataless SEED volume: ask for miniSEED" : "it is not miniSEED",
  );
}

function nameOf({ codes, start, at }: Placed): string {
  const id = Object.values(codes).join(".");
  return `the record at byte ${at} (${id}, ${new Date(start).toISOString()})`;
}

const gap = (name: string, cause: string): Flaw => ({
  cause: `${name}: ${cause}`,
  outcome: "It is left as a gap",
});

/** Where the first record from `from` on starts, or else `to`. It may lie at any byte. */
function nextRecord(bytes: Uint8Array, from: number, to = bytes.length): number {
  for (let at = from; at < to; at++) {
    // The last byte of version 3's mark, or the quality letter of version 2.
    const likely = bytes[at + 2] === 3 || bytes[at + 6] >= 0x44 && bytes[at + 6] <= 0x52 &&
        (bytes[at + 7] === 32 || bytes[at + 7] === 0);
    if (likely && isMiniseed(bytes.subarray(at, at + 8))) return at;
  }
  return to;
}

/** Where another record starts within this one, as when a cut download was added to. */
function interruption(bytes: Uint8Array, { at, length }: Placed): number | undefined {
  const end = at + length;
  for (let i = nextRecord(bytes, at + 1, end); i < end; i = nextRecord(bytes, i + 1, end)) {
    if (!(attempt(() => readRecord(bytes.subarray(i))) instanceof AimbatError)) return i;
  }
}

/** The records whose headers are sound. After one that is not, the next is searched for. */
function* recordsIn(bytes: Uint8Array, flaws: Flaw[]): Generator<Placed> {
  let usualLength = 0;
  for (let at = 0; at < bytes.length;) {
    const read = attempt(() => readRecord(bytes.subarray(at)));
    if (!read || read instanceof AimbatError) {
      const next = nextRecord(bytes, at + 1);
      if (read) flaws.push(gap(`the record at byte ${at}`, read.message));
      else if (!isPadding(bytes.subarray(at, next))) {
        if (next - at === bytes.length) return;
        const cause = `no miniSEED record starts at byte ${at}`;
        flaws.push({ cause, outcome: `${next - at} bytes are passed over` });
      }
      at = next;
      continue;
    }
    const record = { ...read, at };
    const end = at + record.length;
    // Searching is slow, and needless in a record like the last that is followed by another.
    const isUsual = record.length === usualLength && isMiniseed(bytes.subarray(end, end + 8));
    const cut = isUsual ? undefined : interruption(bytes, record);
    if (!cut) usualLength = record.length;
    if (cut) flaws.push(gap(nameOf(record), `it is cut off after ${cut - at} bytes`));
    else yield record;
    at = cut ?? end;
  }
}

const runOf = (record: Placed): Run => ({
  start: steadyOf(record.start, record.isSecond60),
  sampleRate: record.sampleRate,
  count: record.payload.count,
  records: [record],
});

/** Each channel's records that hold samples, as runs of one record. */
function recordsByChannel(bytes: Uint8Array, flaws: Flaw[]): Run[][] {
  const channels = new Map<string, Run[]>();
  let found = false;
  for (const record of recordsIn(bytes, flaws)) {
    found = true;
    const { sampleRate, payload, payload: { count, encoding } } = record;
    if (!count || sampleRate === 0 || encoding === TEXT || encoding === OPAQUE) continue;
    const failure = sampleRate > 0 && sampleRate < Infinity
      ? attempt(() => checkPayload(payload))?.message
      : `its sample rate is ${sampleRate}`;
    if (failure) {
      flaws.push(gap(nameOf(record), failure));
      continue;
    }
    const id = Object.values(record.codes).join("\0");
    if (!channels.has(id)) channels.set(id, []);
    channels.get(id)!.push(runOf(record));
  }
  if (!found && flaws.length === 0) throw notMiniseed(bytes);
  return [...channels.values()];
}

/** Both ends of `next` are held against the run's own clock, so that small slips cannot add up. */
function continues(run: Run, next: Run): boolean {
  const period = 1000 / run.sampleRate;
  const drift = next.count * (1000 / next.sampleRate - period);
  const fits = (apart: number): boolean => {
    const slip = apart - run.count * period;
    return Math.max(Math.abs(slip), Math.abs(slip + drift)) <= Math.min(period / 2, STAMP_MS);
  };
  // The second way is that of a recorder which has not been told of a leap second.
  return fits(next.start - run.start) || fits(next.records[0].start - run.records[0].start);
}

function join(runs: Run[]): Run[] {
  const joined: Run[] = [];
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
  record: Placed,
  next: Placed | undefined,
  out: Float64Array,
  flaws: Flaw[],
): boolean {
  const { payload } = record;
  const failure = attempt(() => decodeSamples(payload, out))?.message;
  const last = out[payload.count - 1];
  if (!failure && passesCheck(payload, last)) return true;
  const flaw = gap(nameOf(record), failure ?? "its last Steim sample fails its check");
  // A wrong difference shifts all later samples. If the last is right, only the check was wrong.
  const confirmed = !failure && !!next && attempt(() => sampleBefore(next.payload)) === last;
  flaws.push(confirmed ? { ...flaw, outcome: "It is kept, as the next record confirms it" } : flaw);
  return confirmed;
}

/** A run's samples: one segment, or more if records among them are bad. */
function decode({ start, sampleRate, count, records }: Run, flaws: Flaw[]): Segment[] {
  const samples = new Float64Array(count);
  const segments: Segment[] = [];
  const timeOf = (index: number): number => start + 1000 * index / sampleRate;
  const keep = (from: number, to: number): void => {
    // A segment's start cannot be 23:59:60.
    while (from < to && isInLeapSecond(timeOf(from))) from++;
    if (from === to) return;
    const kept = samples.subarray(from, to);
    segments.push({ ...records[0].codes, start: utcOf(timeOf(from)), sampleRate, samples: kept });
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
 * and other records without samples are passed over. Errors and warnings name no file.
 */
export function readMiniseed(bytes: Uint8Array): { segments: Segment[]; warnings: string[] } {
  checkLimit("bytes", bytes.length, "it");
  const flaws: Flaw[] = [];
  const runs = recordsByChannel(bytes, flaws)
    // In the file's order first, which keeps two overlapping copies apart.
    .flatMap((records) => join(join(records).sort((a, b) => a.start - b.start)));
  for (const run of runs) checkLimit("samples", run.count, "it");
  checkLimit("bytes", 8 * runs.reduce((sum, run) => sum + run.count, 0), "unpacked, it");
  const segments = runs.flatMap((run) => decode(run, flaws));
  if (segments.length === 0 && flaws.length > 0) {
    throw new AimbatError(`${flaws[0].cause}, and it has no good record`);
  }
  const warnings = flaws.slice(0, MOST_WARNINGS).map(({ cause, outcome }) =>
    `${cause}. ${outcome}.`
  );
  if (flaws.length > MOST_WARNINGS) {
    warnings.push(`${flaws.length - MOST_WARNINGS} more of its records are damaged.`);
  }
  return { segments, warnings };
}
