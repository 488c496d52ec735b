/** The events of a catalogue, and the shard that each belongs to. */
import { join, resolve, sep } from "node:path";
import { abridged } from "../abridged.ts";
import { AimbatError, type Warn } from "../errors.ts";
import { DECISIONS_FILE } from "../formats/decisions-file.ts";
import { NAMED_LIKE_PICKLE } from "../formats/input-files.ts";
import { digestOf } from "../io/checksum.ts";
import { isSameFile, listFolder, statOf } from "../io/disk.ts";
import { PREPARED_TABLE } from "../io/find.ts";
import { message, option } from "../remedies.ts";
import { byName, freeName, RESERVED_NAMES, TABLES } from "../study/names.ts";
import type { CatalogueEvent, Shard } from "../study/plan.ts";
import { isStudyFolder } from "./folder.ts";

const stemOf = (file: string): string =>
  file.replace(NAMED_LIKE_PICKLE, "").replace(/\.aimbat$/, "");

/** In the order of their names. Folders of results are no events, so they may lie among them. */
export function findEvents(folder: string, out: string, warn: Warn): CatalogueEvent[] {
  const passedOver: string[] = [];
  const entries = listFolder(folder).flatMap(({ name: file }) => {
    const path = resolve(folder, file);
    if (
      file.startsWith(".") || file === DECISIONS_FILE || isStudyFolder(path) || holds(path, out)
    ) {
      return [];
    }
    // A link that leads nowhere counts, so that its event is reported and not lost.
    if (statOf(path)?.isDirectory ?? true) return [{ file, stem: file, path }];
    if (stemOf(file) !== file) return [{ file, stem: stemOf(file), path }];
    if (file !== PREPARED_TABLE) passedOver.push(file);
    return [];
  });
  if (entries.length === 0) {
    throw new AimbatError(
      `there is no event in ${folder}.\n` +
        "Give a folder with a subfolder or a pickle for each event. For one event, use measure.",
    );
  }
  if (passedOver.length > 0) warn(`passed over files that are not events: ${abridged(passedOver)}`);

  const alike = Map.groupBy(entries, ({ stem }) => stem.toLowerCase());
  // An event that had its folder before there was a table of that name keeps it.
  const displaced = TABLES.filter((table) => statOf(join(out, table))?.isDirectory);
  const taken = new Set(RESERVED_NAMES).difference(new Set(displaced));
  const events = entries.map(({ file, stem, path }) => (
    { name: freeName(alike.get(stem.toLowerCase())!.length > 1 ? file : stem, taken), path }
  ));
  const replaced = events.some(({ name, path }) =>
    (resolve(out) + sep).startsWith(path + sep) ||
    isSameFile(join(out, name), path) || isSameFile(join(out, name), folder)
  );
  if (replaced || isSameFile(folder, out)) {
    throw new AimbatError(
      message`the results would lie among the input, in ${out}.\nGive another ${option("out")}.`,
    );
  }
  return events.sort(byName);
}

/** Whether `out` is `path`, or lies in it with no data beside it, as in `results/shard-1`. */
function holds(path: string, out: string): boolean {
  if (!(resolve(out) + sep).startsWith(path + sep) || !statOf(path)?.isDirectory) return false;
  return listFolder(path).every(({ name, isDirectory }) => isDirectory || name.startsWith("."));
}

/** By the name alone, so that an event stays in its shard when others come or go. */
export function isInShard(name: string, [index, count]: Shard): boolean {
  return parseInt(digestOf(name).slice(0, 8), 16) % count === index - 1;
}
