import { unzipSync, Zip, type ZipInputFile } from "npm:fflate@0.8.4";
import { AimbatError, messageOf } from "../../errors.ts";
import { crc32 } from "../../signal/checksums.ts";
import { checkLimit, LIMITS } from "../limits.ts";

/** A saved event has two. A damaged directory can claim billions. */
const MOST_MEMBERS = 1000;

export function looksLikeZip(bytes: Uint8Array): boolean {
  return [0x50, 0x4b, 3, 4].every((byte, i) => bytes[i] === byte);
}

/** Adds up the sizes that the zip claims, and unpacks nothing. fflate refuses impossible ones. */
function checkDirectory(bytes: Uint8Array): void {
  let [members, total] = [0, 0];
  unzipSync(bytes, {
    filter: ({ size, originalSize }) => {
      if (++members > MOST_MEMBERS) throw new Error(`over ${MOST_MEMBERS} members`);
      checkLimit("bytes", total += Math.max(size, originalSize), "unpacked, it");
      return false;
    },
  });
}

export function unzipFiles(bytes: Uint8Array, names: readonly string[]): Uint8Array[] {
  let files: Record<string, Uint8Array>;
  try {
    checkDirectory(bytes);
    files = unzipSync(bytes, { filter: ({ name }) => names.includes(name) });
  } catch (error) {
    if (error instanceof AimbatError) throw error;
    throw new AimbatError(`the zip is damaged (${messageOf(error)}).\nCopy or save it again.`);
  }
  return names.map((name) => {
    if (!files[name]) throw new AimbatError(`the zip holds no ${name}.`);
    return files[name];
  });
}

/** The pieces of a zip, to write in turn. The contents are neither compressed nor copied. */
export function zipPieces(files: Record<string, readonly Uint8Array[]>): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  const zip = new Zip((error, piece) => {
    if (error) throw error;
    pieces.push(piece);
  });
  // A zip holds the date as a local clock shows it, so this gives the same bytes in every zone.
  const mtime = new Date(1980, 0, 2, 12);
  // What is written must open again, with room for the zip's own headers.
  let room = LIMITS.bytes - 2 ** 16;
  for (const [filename, contents] of Object.entries(files)) {
    const size = contents.reduce((total, piece) => total + piece.length, 0);
    if ((room -= size) < 0) {
      throw new AimbatError(`the traces hold over ${LIMITS.bytes / 1e9} GB.\nCut them shorter.`);
    }
    const file: ZipInputFile = { filename, size, mtime, crc: crc32(contents), compression: 0 };
    zip.add(file);
    for (const piece of contents) file.ondata!(null, piece as Uint8Array<ArrayBuffer>, false);
    file.ondata!(null, new Uint8Array(), true);
  }
  zip.end();
  return pieces;
}
