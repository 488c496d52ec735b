/** Finding waveform files, and the times that each part of one holds. */
import * as v from "npm:valibot@1.6.0";
import { basename, join } from "node:path";
import { isMiniseed, readMiniseed, type Segment } from "../../formats/miniseed/miniseed.ts";
import { indexPieces, type Piece, type ReadAt } from "../../formats/miniseed/walk.ts";
import { looksLikePoleZeros } from "../../formats/sac/pole-zero.ts";
import { looksLikeSac, readSac } from "../../formats/sac/sac.ts";
import type { Origin } from "../../formats/xml/quakeml.ts";
import type { TimeSpan } from "../../gather/utc.ts";
import { digestOf } from "../../io/checksum.ts";
import { onDisk, readBytes, readJson, statOf, writeFile } from "../../io/disk.ts";
import type { FoundFile } from "../../io/find.ts";
import type { RecordedChannel } from "../inventory.ts";
import { channelIn, originIn, sacToSegment } from "../records.ts";
import type { PrepareSettings } from "../settings.ts";

/** What a file holds. A SAC file is one piece, and one that is no waveform has none. */
export interface FileIndex {
  kind: "miniseed" | "sac" | "metadata" | "other";
  pieces: Piece[];
  /** What a SAC file's header says. */
  channel?: RecordedChannel;
  origin?: Origin;
}

const STORED_INDEX = v.object({
  /** The file's size and date when it was indexed. */
  stamp: v.string(),
  pieces: v.array(
    v.object({ from: v.number(), to: v.number(), start: v.number(), end: v.number() }),
  ),
});

/** SeisComP's name of a day file: NET.STA.LOC.CHA.TYPE.YEAR.DAY. */
const SDS_NAME = /^(?:[^.]*\.){4}[A-Z]\.(\d{4})\.(\d{3})$/;
const NAMED_LIKE_MINISEED = /\.(m|mini)?seed\d?$/i;
/** Where the second record of a file starts, at the usual lengths. It shows a damaged first one. */
const SECOND_RECORDS = [256, 512, 1024, 2048, 4096, 8192];
const HEAD_BYTES = 16_384;
/** Enough of a file to say why it has no good record: the longest record. */
const SAMPLE_BYTES = 2 ** 24;
const DAY_MS = 86_400_000;
/** A record lies in the file of the day on which it starts. 4,096 bytes at 1 Hz last under 2 hours. */
const PAST_MIDNIGHT_MS = 2 * 3_600_000;

/** The times that a day file can hold by its name, so that no other day's file is opened. */
export function spanByName(path: string): TimeSpan | undefined {
  const [, year, day] = SDS_NAME.exec(basename(path)) ?? [];
  if (!year) return undefined;
  const midnight = Date.UTC(+year, 0, +day);
  return { start: midnight - PAST_MIDNIGHT_MS, end: midnight + DAY_MS + PAST_MIDNIGHT_MS };
}

export function openToRead(path: string): { read: ReadAt; size: number } & Disposable {
  const reading = <T>(work: () => T): T => onDisk(`cannot read ${path}`, work);
  const file = reading(() => Deno.openSync(path));
  let buffer = new Uint8Array();
  const read: ReadAt = (at, length) =>
    reading(() => {
      if (buffer.length < length) buffer = new Uint8Array(length);
      file.seekSync(at, Deno.SeekMode.Start);
      for (let done = 0; done < length;) {
        const count = file.readSync(buffer.subarray(done, length));
        if (count === null) throw new Error("it has become shorter");
        done += count;
      }
      return buffer.subarray(0, length);
    });
  return { read, size: file.statSync().size, [Symbol.dispose]: () => file.close() };
}

export const headOf = ({ read, size }: { read: ReadAt; size: number }): Uint8Array =>
  read(0, Math.min(size, HEAD_BYTES)).slice();

/** Whether a file in a folder describes stations. A typed table must say so in its name. */
export function isMetadata(path: string, head: Uint8Array): boolean {
  const text = new TextDecoder().decode(head);
  return /FDSNStationXML|^#\s*Network\s*\|\s*Station\s*\|/im.test(text) ||
    looksLikePoleZeros(text) || /station.*\.(csv|tsv|txt)$/i.test(basename(path));
}

export const readSacSegment = (path: string, settings: PrepareSettings): Segment =>
  sacToSegment(readSac(readBytes(path)), settings);

/**
 * Fails with the reason if a waveform file cannot be used. The index of a long miniSEED file is
 * kept in the folder `cache`, for as long as the file's size and date stay the same.
 */
export function indexFile(found: FoundFile, settings: PrepareSettings, cache?: string): FileIndex {
  const { path, inFolder } = found;
  using file = openToRead(path);
  const head = headOf(file);
  if (!isMiniseed(head)) {
    if (inFolder && !looksLikeSac(head) && isMetadata(path, head)) {
      return { kind: "metadata", pieces: [] };
    }
    if (looksLikeSac(head) || /\.sac$/i.test(path)) {
      const sac = readSac(readBytes(path));
      const { start, samples, sampleRate, ...codes } = sacToSegment(sac, settings);
      const end = start + 1000 * samples.length / sampleRate;
      return {
        kind: "sac",
        pieces: [{ from: 0, to: file.size, start, end }],
        channel: { ...codes, header: channelIn(sac.headers) },
        origin: originIn(sac.headers),
      };
    }
    const isMeant = !inFolder || NAMED_LIKE_MINISEED.test(path) || spanByName(path) ||
      SECOND_RECORDS.some((at) => isMiniseed(head.subarray(at)));
    if (!isMeant) return { kind: "other", pieces: [] };
  }

  const stamp = `${file.size} ${statOf(path)?.mtime?.getTime()}`;
  const kept = cache && join(cache, `${digestOf(path).slice(0, 32)}.json`);
  const known = kept && readJson(kept);
  if (v.is(STORED_INDEX, known) && known.stamp === stamp) {
    return { kind: "miniseed", pieces: known.pieces };
  }
  const pieces = indexPieces(file.read, file.size);
  // This fails with the reason, unless the file is a sound one without samples.
  if (pieces.length === 0) readMiniseed(file.read(0, Math.min(file.size, SAMPLE_BYTES)));
  if (kept && pieces.length > 1) writeFile(kept, JSON.stringify({ stamp, pieces }));
  return { kind: "miniseed", pieces };
}
