import { dirname, join } from "node:path";
import { ARCHIVE, inBand } from "../study/names.ts";
import { type Contents, listFolder, makeFolder, statOf, writeFiles } from "../io/disk.ts";

export function writeResults(files: ReadonlyMap<string, Contents>, folder: string): void {
  const placed = [...files].map(([name, contents]) => [join(folder, name), contents] as const);
  for (const [path] of placed) makeFolder(dirname(path));
  writeFiles(placed);
}

/** The saved events of other bands that an earlier run left in `folder`, beside these `files`. */
export function leftOver(files: ReadonlyMap<string, Contents>, folder: string): string[] {
  const bands = listFolder(folder).map(({ name }) => name).filter((name) =>
    /^[\d.-]+Hz$/.test(name)
  );
  return ["", ...bands].map((band) => inBand(band, ARCHIVE))
    .filter((name) => !files.has(name)).map((name) => join(folder, name)).filter(statOf);
}
