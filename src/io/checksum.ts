import { createHash } from "node:crypto";
import { basename } from "node:path";
import { AimbatError } from "../errors.ts";
import { type Contents, readBytes, statOf } from "./disk.ts";
import { findFiles } from "./find.ts";

export function digestOf(contents: Contents): string {
  const hash = createHash("sha256");
  for (const piece of [contents].flat()) hash.update(piece);
  return hash.digest("hex");
}

export function digestOnDisk(path: string): string | undefined {
  return statOf(path)?.isFile ? digestOf(readBytes(path)) : undefined;
}

/** Of names and contents, not of dates: a copied catalogue is the same catalogue. */
export function inputDigest(input: string): string {
  const files = findFiles([input]).map(({ path }) => {
    try {
      return [basename(path), digestOnDisk(path)];
    } catch (error) {
      // The measurement names an unreadable file, and goes on without it.
      if (error instanceof AimbatError) return [basename(path)];
      throw error;
    }
  });
  return digestOf(JSON.stringify(files));
}
