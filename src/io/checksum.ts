import { createHash } from "node:crypto";
import { type Contents, readBytes, statOf } from "./disk.ts";

export function digestOf(contents: Contents): string {
  const hash = createHash("sha256");
  for (const piece of [contents].flat()) hash.update(piece);
  return hash.digest("hex");
}

export function digestOnDisk(path: string): string | undefined {
  return statOf(path)?.isFile ? digestOf(readBytes(path)) : undefined;
}
