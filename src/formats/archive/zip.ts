import { unzipSync } from "npm:fflate@0.8.4";
import { AimbatError, messageOf } from "../../errors.ts";
import { checkLimit } from "../limits.ts";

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
