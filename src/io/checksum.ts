import { createHash } from "node:crypto";
import { AimbatError } from "../errors.ts";
import type { InputFile } from "../opening/input-in.ts";
import { type Contents, readBytes, statOf } from "./disk.ts";

export function digestOf(contents: Contents): string {
  const hash = createHash("sha256");
  for (const piece of [contents].flat()) hash.update(piece);
  return hash.digest("hex");
}

export function digestOnDisk(path: string): string | undefined {
  return statOf(path)?.isFile ? digestOf(readBytes(path)) : undefined;
}

/** Of names and contents, not of dates: a copied catalogue is the same catalogue. */
export function inputDigest(files: readonly InputFile[]): string {
  const digests = files.map(({ file, read }) => {
    try {
      return [file, digestOf(read())];
    } catch (error) {
      // The measurement names an unreadable file, and goes on without it.
      if (error instanceof AimbatError) return [file];
      throw error;
    }
  });
  return digestOf(JSON.stringify(digests));
}
