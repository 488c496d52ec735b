/** A zip of uncompressed files is only headers. Writing them here spares `measure` a library's start. */
import { AimbatError } from "../../errors.ts";
import { crc32 } from "../../signal/crc32.ts";
import { LIMITS } from "../limits.ts";

/** Version 2.0; names in UTF-8; stored; at midnight on 2 January 1980, so that the bytes repeat. */
const ENTRY = [20, 0x800, 0, 0, 0x22];

const halves = (word: number): number[] => [word & 0xffff, word >>> 16];
const lengthOf = (pieces: readonly Uint8Array[]): number =>
  pieces.reduce((total, piece) => total + piece.length, 0);

/** "PK", the record's two bytes, and its 16-bit fields. */
function record(kind: number, fields: number[]): Uint8Array {
  return Uint8Array.from([0x4b50, kind, ...fields].flatMap((field) => [field & 255, field >> 8]));
}

/** The pieces to write in turn. The contents are not copied. */
export function zipPieces(files: Record<string, readonly Uint8Array[]>): Uint8Array[] {
  // What is written must open again, with room for the zip's own headers.
  if (lengthOf(Object.values(files).flat()) > LIMITS.bytes - 2 ** 16) {
    throw new AimbatError(`the traces hold over ${LIMITS.bytes / 1e9} GB.\nCut them shorter.`);
  }
  let body: Uint8Array[] = [];
  const directory: Uint8Array[] = [];
  for (const [text, contents] of Object.entries(files)) {
    const [name, size] = [new TextEncoder().encode(text), halves(lengthOf(contents))];
    const fields = [...ENTRY, ...halves(crc32(contents)), ...size, ...size, name.length, 0];
    directory.push(record(0x0201, [20, ...fields, 0, 0, 0, 0, 0, ...halves(lengthOf(body))]), name);
    body = body.concat([record(0x0403, fields), name], contents);
  }
  const count = directory.length / 2;
  const end = record(0x0605, [
    0,
    0,
    count,
    count,
    ...halves(lengthOf(directory)),
    ...halves(lengthOf(body)),
    0,
  ]);
  return body.concat(directory, [end]);
}
