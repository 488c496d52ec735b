/** miniSEED 2 and 3: records in, unbroken runs of samples out. */

import { AimbatError, explaining } from "../../errors.ts";
import { checkLimit } from "../limits.ts";
import { type DataRecord, readRecord, recordVersion } from "./record.ts";
import { checkPayload, decodeSamples, OPAQUE, TEXT } from "./samples.ts";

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

/** The most that joining may move a record. Half a sample alone would hide 0.5 s at 1 Hz. */
const JOIN_MS = 5;
/** Records are padded in multiples of this many bytes. */
const BLOCK = 64;

interface Run {
  start: number;
  sampleRate: number;
  count: number;
  records: (DataRecord & { at: number })[];
}

export function isMiniseed(bytes: Uint8Array): boolean {
  return recordVersion(bytes) !== undefined;
}

/** Blanks or zeros, perhaps after a sequence number, as recorders leave between records. */
const isPadding = (block: Uint8Array) =>
  block.every((byte, i) => byte === 0 || byte === 32 || (i < 6 && byte >= 48 && byte <= 57));

function notARecord(bytes: Uint8Array, at: number): AimbatError {
  if (at) return new AimbatError(`it is damaged: no miniSEED record starts at byte ${at}`);
  const volume = /^\d{6}V/.test(String.fromCharCode(...bytes.subarray(0, 7)));
  return new AimbatError(
    volume ? "it is a full or dataless SEED volume: ask for miniSEED" : "it is not miniSEED",
  );
}

/** Each channel's records that hold samples, as runs of one record. */
function recordsByChannel(bytes: Uint8Array): Map<string, Run[]> {
  const channels = new Map<string, Run[]>();
  if (!isMiniseed(bytes) && isPadding(bytes)) throw new AimbatError("it is empty");
  for (let at = 0; at < bytes.length;) {
    const context = `the record at byte ${at}`;
    const record = explaining(context, () => readRecord(bytes.subarray(at)));
    if (!record) {
      if (!isPadding(bytes.subarray(at, at + BLOCK))) throw notARecord(bytes, at);
      at += BLOCK;
      continue;
    }
    const { start, sampleRate, payload, payload: { count, encoding } } = record;
    if (count && sampleRate !== 0 && encoding !== TEXT && encoding !== OPAQUE) {
      if (!(sampleRate > 0 && sampleRate < Infinity)) {
        throw new AimbatError(`${context}: its sample rate is ${sampleRate}`);
      }
      explaining(context, () => checkPayload(payload));
      const id = Object.values(record.codes).join("\0");
      if (!channels.has(id)) channels.set(id, []);
      channels.get(id)!.push({ start, sampleRate, count, records: [{ ...record, at }] });
    }
    at += record.length;
  }
  return channels;
}

/** Both ends of `next` are held against the run's own clock, so that small slips cannot add up. */
function continues(run: Run, next: Run): boolean {
  const period = 1000 / run.sampleRate;
  const slip = next.start - run.start - run.count * period;
  const endSlip = slip + next.count * (1000 / next.sampleRate - period);
  return Math.max(Math.abs(slip), Math.abs(endSlip)) <= Math.min(period / 2, JOIN_MS);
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

function decode({ start, sampleRate, count, records }: Run): Segment {
  const samples = new Float64Array(count);
  let done = 0;
  for (const { payload, at } of records) {
    explaining(`the record at byte ${at}`, () => decodeSamples(payload, samples.subarray(done)));
    done += payload.count;
  }
  return { ...records[0].codes, start, sampleRate, samples };
}

/**
 * The segments of each channel in order of time. A gap or an overlap starts a new one. Logs and
 * other records without samples are passed over. Errors name no file.
 */
export function readMiniseed(bytes: Uint8Array): { segments: Segment[]; warnings: string[] } {
  checkLimit("bytes", bytes.length, "it");
  const runs = [...recordsByChannel(bytes).values()]
    // In the file's order first, which keeps two overlapping copies apart.
    .flatMap((records) => join(join(records).sort((a, b) => a.start - b.start)));
  checkLimit("traces", runs.length, "it");
  for (const run of runs) checkLimit("samples", run.count, "it");
  checkLimit("bytes", 8 * runs.reduce((sum, run) => sum + run.count, 0), "unpacked, it");
  return { segments: runs.map(decode), warnings: [] };
}
