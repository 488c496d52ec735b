/** Which times lie where in a miniSEED file, from the headers alone. */

import type { DataRecord } from "./record.ts";
import { type ByteRange, type ReadAt, walkRecords } from "./walk.ts";
import type { TimeSpan } from "../../gather/utc.ts";

/** Neighbouring records, and the times between which all their samples lie. */
export type Piece = ByteRange & TimeSpan;

/** About a quarter of an hour of one channel at 100 Hz, so that little is read beyond a window. */
const PIECE_BYTES = 2 ** 17;

export const spanOf = ({ start, sampleRate, payload }: DataRecord): TimeSpan => (
  { start, end: start + 1000 * payload.count / sampleRate }
);

/** The whole file in pieces. Damage belongs to the piece of the records before it, or else after. */
export function piecesOf(read: ReadAt, size: number): Piece[] {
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
