import { unzipSync, Zip, ZipPassThrough } from "fflate";
import { AimbatError, messageOf } from "../errors.ts";

/** Plain zip has 32-bit sizes. */
const MOST_BYTES = 2 ** 32 - 2 ** 16;

/** A zip of uncompressed files, as the pieces to write in turn. The contents are not copied. */
export function zipPieces(files: Record<string, readonly Uint8Array[]>): Uint8Array[] {
  const size = Object.values(files).flat().reduce((total, piece) => total + piece.length, 0);
  if (size > MOST_BYTES) throw new AimbatError("the traces hold over 4 GiB.\nCut them shorter.");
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

/** Deflate packs no tighter than this, so a larger size in a header is false. */
const BEST_RATIO = 1032;

export function unzipFiles(bytes: Uint8Array, names: readonly string[]): Uint8Array[] {
  let files: Record<string, Uint8Array>;
  try {
    files = unzipSync(bytes, {
      filter: ({ name, size, originalSize }) => {
        if (size > bytes.length || originalSize > size * BEST_RATIO) throw new Error("false size");
        return names.includes(name);
      },
    });
  } catch (error) {
    throw new AimbatError(`the zip is damaged (${messageOf(error)}).\nCopy or save it again.`);
  }
  return names.map((name) => {
    if (!files[name]) throw new AimbatError(`the zip holds no ${name}.`);
    return files[name];
  });
}
