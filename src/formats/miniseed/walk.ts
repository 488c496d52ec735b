/** Going through a file record by record, a chunk at a time and past any damage. */

import { AimbatError, attempt } from "../../errors.ts";
import type { TimeSpan } from "../../gather/utc.ts";
import { CutRecord, type DataRecord, readRecord, recordVersion } from "./record.ts";
import { OPAQUE, TEXT } from "./samples.ts";

/** `length` bytes of a file from `at`. The next call may overwrite them. */
export type ReadAt = (at: number, length: number) => Uint8Array;

/** Bytes of a file; `to` is the one after the last. */
export interface ByteRange {
  from: number;
  to: number;
}

interface RecordInFile extends ByteRange {
  record: DataRecord;
}

export interface Flaw {
  /** The record or bytes, and what is wrong with them. */
  cause: string;
  outcome: string;
}

const CHUNK_BYTES = 2 ** 20;
/** The most that `readRecord` takes in version 2. */
const LONGEST_RECORD = 2 ** 24;
/** Enough to tell whether a record starts here. */
const MARK_BYTES = 8;
/** Records are padded in multiples of this many bytes. */
const BLOCK = 64;
/** A file's flaws beyond this many are only counted. */
const MOST_WARNINGS = 5;

/** Blanks or zeros, perhaps after a sequence number, as recorders leave between records. */
export const isPadding = (bytes: Uint8Array): boolean =>
  bytes.every((byte, i) =>
    byte === 0 || byte === 32 || (i % BLOCK < 6 && byte >= 48 && byte <= 57)
  );

export function gapAt(at: number, cause: string, record?: DataRecord): Flaw {
  const which = record &&
    ` (${Object.values(record.codes).join(".")}, ${new Date(record.start).toISOString()})`;
  return {
    cause: `the record at byte ${at}${which ?? ""}: ${cause}`,
    outcome: "It is left as a gap",
  };
}

export function describeFlaws(flaws: readonly Flaw[]): string[] {
  const told = flaws.slice(0, MOST_WARNINGS).map(({ cause, outcome }) => `${cause}. ${outcome}.`);
  const more = flaws.length - told.length;
  return more > 0 ? [...told, `${more} more of its records are damaged.`] : told;
}

class Chunks {
  #at = 0;
  #bytes: Uint8Array = new Uint8Array();

  constructor(readonly read: ReadAt, readonly end: number) {}

  /** The bytes from `at`: at least `least` of them, unless the end comes first. */
  from(at: number, least = MARK_BYTES): Uint8Array {
    if (at < this.#at || Math.min(at + least, this.end) > this.#at + this.#bytes.length) {
      this.#bytes = this.read(at, Math.min(Math.max(least, CHUNK_BYTES), this.end - at));
      this.#at = at;
    }
    return this.#bytes.subarray(at - this.#at);
  }

  recordAt(at: number, least = MARK_BYTES): DataRecord | AimbatError | undefined {
    const bytes = this.from(at, least);
    const read = attempt(() => readRecord(bytes));
    const isCutByChunk = read instanceof CutRecord &&
      at + bytes.length < this.end && least < LONGEST_RECORD;
    if (!isCutByChunk) return read;
    return this.recordAt(at, least < CHUNK_BYTES ? CHUNK_BYTES : LONGEST_RECORD);
  }

  /** Where the first record from `at` on starts, or else `to`. It may lie at any byte. */
  nextMark(at: number, to = this.end): number {
    while (at < to) {
      const bytes = this.from(at);
      const count = Math.min(to - at, Math.max(1, bytes.length - MARK_BYTES));
      for (let i = 0; i < count; i++) {
        // The last byte of version 3's mark, or the quality letter of version 2.
        const likely = bytes[i + 2] === 3 || bytes[i + 6] >= 0x44 && bytes[i + 6] <= 0x52 &&
            (bytes[i + 7] === 32 || bytes[i + 7] === 0);
        if (likely && recordVersion(bytes.subarray(i, i + MARK_BYTES))) return at + i;
      }
      at += count;
    }
    return to;
  }

  /** Where another record starts within this one, as when a cut download was added to; or else `to`. */
  interruption({ from, to }: ByteRange): number {
    let at = this.nextMark(from + 1, to);
    while (at < to && this.recordAt(at) instanceof AimbatError) at = this.nextMark(at + 1, to);
    return at;
  }
}

/** Whether a record starts anywhere in these bytes. */
export const holdsRecord = (bytes: Uint8Array): boolean =>
  new Chunks((at) => bytes.subarray(at), bytes.length).nextMark(0) < bytes.length;

/**
 * The records with sound headers, and what lies damaged between them. Logs and other records without
 * samples are passed over. A record's payload is valid only until `read` overwrites it.
 */
export function* walkRecords(
  read: ReadAt,
  range: ByteRange,
): Generator<RecordInFile | ByteRange & Flaw> {
  const chunks = new Chunks(read, range.to);
  let usualLength = 0;
  for (let from = range.from, to; from < range.to; from = to) {
    const record = chunks.recordAt(from);
    if (!record || record instanceof AimbatError) {
      to = chunks.nextMark(from + 1);
      if (record) yield { from, to, ...gapAt(from, record.message) };
      else if (!isPadding(chunks.from(from, CHUNK_BYTES).subarray(0, to - from))) {
        const cause = `no miniSEED record starts at byte ${from}`;
        yield { from, to, cause, outcome: `${to - from} bytes are passed over` };
      }
      continue;
    }
    const { length, sampleRate, payload: { count, encoding } } = record;
    to = from + length;
    // Searching is slow, and needless in a record like the last that is followed by another.
    if (length !== usualLength || !recordVersion(chunks.from(to))) {
      to = chunks.interruption({ from, to });
    }
    if (to < from + length) {
      yield { from, to, ...gapAt(from, `it is cut off after ${to - from} bytes`, record) };
      continue;
    }
    usualLength = length;
    if (!count || sampleRate === 0 || encoding === TEXT || encoding === OPAQUE) continue;
    if (sampleRate > 0 && sampleRate < Infinity) yield { from, to, record };
    else yield { from, to, ...gapAt(from, `its sample rate is ${sampleRate}`, record) };
  }
}

/** As `walkRecords`, of a file that is in memory. */
export const walkBytes = (bytes: Uint8Array): ReturnType<typeof walkRecords> =>
  walkRecords((at, length) => bytes.subarray(at, at + length), { from: 0, to: bytes.length });

/** Neighbouring records, and the times between which all their samples lie. */
export type Piece = ByteRange & TimeSpan;

/** About a quarter of an hour of one channel at 100 Hz, so that little is read beyond a window. */
const PIECE_BYTES = 2 ** 17;

export const spanOf = ({ start, sampleRate, payload }: DataRecord): TimeSpan => (
  { start, end: start + 1000 * payload.count / sampleRate }
);

/** The whole file in pieces. Damage belongs to the piece of the records before it, or else after. */
export function indexPieces(read: ReadAt, size: number): Piece[] {
  const pieces: Piece[] = [];
  for (const entry of walkRecords(read, { from: 0, to: size })) {
    const last = pieces.at(-1);
    if (!("record" in entry)) {
      if (last) last.to = entry.to;
      continue;
    }
    const { start, end } = spanOf(entry.record);
    if (last && entry.from - last.from < PIECE_BYTES) {
      last.to = entry.to;
      last.start = Math.min(last.start, start);
      last.end = Math.max(last.end, end);
    } else pieces.push({ from: last ? entry.from : 0, to: entry.to, start, end });
  }
  return pieces;
}
