/** The SAC files in a tree of folders, by their headers alone. */
import { join } from "node:path";
import { explaining, ifPossible } from "../errors.ts";
import { HEADER_BYTES } from "../formats/sac/layout.ts";
import { looksLikeSac, readSac, readSacHeaders } from "../formats/sac/sac.ts";
import type { Headers } from "../gather/headers.ts";
import { isUnfinished, listFolder, onDisk, readBytes, statOf } from "./disk.ts";
import { checkName, realPath } from "./names.ts";

/** Undefined for a file of another kind. */
export function headersIn(path: string): Headers | undefined {
  const start = onDisk(`cannot read ${path}`, () => {
    using file = Deno.openSync(path);
    const bytes = new Uint8Array(HEADER_BYTES);
    return bytes.subarray(0, file.readSync(bytes) ?? 0);
  });
  return looksLikeSac(start)
    ? explaining(
      `cannot read ${path}`,
      () => readSacHeaders(start) ?? readSac(readBytes(path)).headers,
    )
    : undefined;
}

export const isSacFile = (path: string): boolean => ifPossible(() => headersIn(path)) !== undefined;

/** The paths in one folder, with links followed. Hidden ones are left out. */
export function contentsOf(folder: string): { files: string[]; folders: string[] } {
  const [files, folders]: string[][] = [[], []];
  for (const entry of listFolder(folder)) {
    if (entry.name.startsWith(".") || isUnfinished(entry.name)) continue;
    const path = join(folder, entry.name);
    const kind = entry.isSymlink ? ifPossible(() => statOf(path)) : entry;
    if (kind?.isDirectory) folders.push(path);
    else if (kind?.isFile ?? true) files.push(path);
  }
  return { files, folders };
}

/** All folders below these, each once however links lead there. `skips` prunes the tree. */
export function foldersBelow(
  roots: readonly string[],
  skips: (folder: string) => boolean = () => false,
): string[] {
  const [folders, seen] = [[...roots], new Set(roots.map(realPath))];
  for (const parent of folders) {
    for (const folder of contentsOf(parent).folders) {
      if (!statOf(folder)) checkName(folder);
      if (seen.has(realPath(folder)) || skips(folder)) continue;
      seen.add(realPath(folder));
      folders.push(folder);
    }
  }
  return folders.slice(roots.length);
}
