import { unzipSync, Zip, ZipPassThrough } from "fflate";
import { AimbatError, messageOf } from "../errors.ts";
import { checkLimit, LIMITS } from "./limits.ts";

/** A saved event has two. A damaged directory can claim billions. */
const MOST_MEMBERS = 1000;

/** A zip of uncompressed files, as the pieces to write in turn. The contents are not copied. */
export function zipPieces(files: Record<string, readonly Uint8Array[]>): Uint8Array[] {
  const size = Object.values(files).flat().reduce((total, piece) => total + piece.length, 0);
  // What is written must open again, with room for the zip's own headers.
  if (size > LIMITS.bytes - 2 ** 16) {
    throw new AimbatError(`the traces hold over ${LIMITS.bytes / 1e9} GB.\nCut them shorter.`);
  }
  const pieces: Uint8Array[] = [];
  const zip = new Zip((error, piece) => {
    if (error) throw error;
    pieces.push(piece);
  });
  for (const [name, contents] of Object.entries(files)) {
    const entry = new ZipPassThrough(name);
    entry.mtime = new Date(1980, 0, 2);
    zip.add(entry);
    contents.forEach((piece, i) => entry.push(piece, i === contents.length - 1));
  }
  zip.end();
  return pieces;
}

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
