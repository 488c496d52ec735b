/** The events of a catalogue, and the shard that each belongs to. */
import { dirname, join, relative, resolve, sep } from "node:path";
import { abridged } from "../abridged.ts";
import { AimbatError, attempt, ifPossible, type Warn } from "../errors.ts";
import { DECISIONS_FILE } from "../formats/decisions-file.ts";
import { NAMED_LIKE_PICKLE } from "../formats/input-files.ts";
import { groupByEvent, isStray } from "../gather/events.ts";
import type { Headers } from "../gather/headers.ts";
import { isArrayStack } from "../gather/trace.ts";
import { digestOf } from "../io/checksum.ts";
import { isSameFile, listFolder, statOf } from "../io/disk.ts";
import { PREPARED_TABLE } from "../io/find.ts";
import { contentsOf, foldersBelow, headersIn, isSacFile } from "../io/sac-files.ts";
import { message, option } from "../remedies.ts";
import { byName, freeName, RESERVED_NAMES, TABLES } from "../study/names.ts";
import type { CatalogueEvent, InputPath, Shard } from "../study/plan.ts";
import { isStudyFolder } from "./folder.ts";

const stemOf = (file: string): string =>
  file.replace(NAMED_LIKE_PICKLE, "").replace(/\.aimbat$/, "");

interface Entry {
  /** The name of its file or folder, and that without an ending. */
  file: string;
  stem: string;
  path: InputPath;
}

/**
 * In the order of their names. A pickle, a saved event and a subfolder that holds one event each
 * give that event their name. All other SAC files in the tree are sorted into events by their
 * headers. Folders of results, such as `out`, are no events, so they may lie among them.
 */
export function findEvents(
  folder: string,
  out: string | undefined,
  warn: Warn,
  origin?: string | null,
): CatalogueEvent[] {
  const isResults = (path: string): boolean =>
    isStudyFolder(path) || !!out && isSameFile(path, out);
  const entries: Entry[] = [];
  const loose: string[] = [];
  for (const { name: file, isFile } of listFolder(folder)) {
    const path = resolve(folder, file);
    if (file.startsWith(".") || [DECISIONS_FILE, PREPARED_TABLE].includes(file)) continue;
    const info = isFile ? { isDirectory: false } : statOf(path);
    // A link that leads nowhere counts, so that its event is reported and not lost.
    if (!info) entries.push({ file, stem: file, path });
    else if (!info.isDirectory) {
      if (stemOf(file) === file) loose.push(path);
      else entries.push({ file, stem: stemOf(file), path });
    } else if (!isStudyFolder(path) && !(out && holds(path, out))) {
      const files = mixedFilesIn(path, isResults);
      if (files) files.forEach((one) => loose.push(one));
      else entries.push({ file, stem: file, path });
    }
  }
  entries.push(...sortIntoEvents(loose, resolve(folder), warn, origin));
  if (entries.length === 0) {
    throw new AimbatError(
      `there is no event in ${folder}.\n` +
        "Give a folder that holds SAC files, in any subfolders, or a pickle for each event.",
    );
  }

  const alike = Map.groupBy(entries, ({ stem }) => stem.toLowerCase());
  // An event that had its folder before there was a table of that name keeps it.
  const displaced = TABLES.filter((table) => out && statOf(join(out, table))?.isDirectory);
  const taken = new Set(RESERVED_NAMES).difference(new Set(displaced));
  const events = entries.map(({ file, stem, path }) => (
    { name: freeName(alike.get(stem.toLowerCase())!.length > 1 ? file : stem, taken), path }
  ));
  if (out) checkApart(folder, events, out);
  return events.sort(byName);
}

function checkApart(folder: string, events: readonly CatalogueEvent[], out: string): void {
  const replaced = events.some(({ name, path }) =>
    isSameFile(join(out, name), folder) || typeof path === "string" &&
      ((resolve(out) + sep).startsWith(path + sep) || isSameFile(join(out, name), path))
  );
  if (!replaced && !isSameFile(folder, out)) return;
  throw new AimbatError(
    message`the results would lie among the input, in ${out}.\nGive another ${option("out")}.`,
  );
}

/**
 * All files in and below a subfolder, unless it is one event's. Three of its SAC files tell, so
 * that a study in the usual layout is listed without reading it.
 */
function mixedFilesIn(
  folder: string,
  isResults: (folder: string) => boolean,
): string[] | undefined {
  const { files } = ifPossible(() => contentsOf(folder)) ?? {};
  if (!files || files.some((path) => stemOf(path) !== path)) return undefined;
  const starts = [files, files.slice(files.length >> 1), files.toReversed()];
  const [one, second] = groupByEvent(starts.flatMap((list) => {
    const found = list.values().map(recordIn).find(Boolean);
    return found ? [[found, folder] as const] : [];
  }));
  if (one && !second && !isStray(one)) return undefined;
  if (isResults(folder)) return undefined;
  const all = [folder, ...foldersBelow([folder], isResults)].flatMap((one) =>
    contentsOf(one).files
  );
  return all.some(isSacFile) ? all : undefined;
}

function recordIn(path: string): Headers | undefined {
  const headers = ifPossible(() => headersIn(path));
  return headers && !isArrayStack(headers) ? headers : undefined;
}

/** An event that has a subfolder of `folder` to itself takes its name, and any other its origin's. */
function sortIntoEvents(
  paths: string[],
  folder: string,
  warn: Warn,
  origin?: string | null,
): Entry[] {
  const passedOver: string[] = [];
  const groups = groupByEvent(
    paths.values().flatMap((path): [Headers, string][] => {
      const headers = attempt(() => headersIn(path));
      if (headers instanceof AimbatError) warn(headers.parts);
      else if (!headers) passedOver.push(relative(folder, path));
      else if (!isArrayStack(headers)) return [[headers, path]];
      return [];
    }),
    origin,
  );
  if (passedOver.length > 0) warn(`passed over files that are not events: ${abridged(passedOver)}`);
  const homes = groups.map(({ members }) =>
    new Set(members.map((path) => relative(folder, dirname(path)).split(sep)[0]))
  );
  const homeOf = (i: number): string | undefined => {
    const [home] = homes[i];
    // A stray file does not take the name from the event that it lies with.
    const isRival = (k: number): boolean =>
      k !== i && homes[k].has(home) && (isStray(groups[i]) || !isStray(groups[k]));
    return homes[i].size === 1 && home && !groups.keys().some(isRival) ? home : undefined;
  };
  const strays: string[] = [];
  const entries = groups.flatMap((group, i): Entry[] => {
    const name = homeOf(i) ?? (isStray(group) ? undefined : group.name);
    if (name) return [{ file: name, stem: name, path: group.members }];
    strays.push(...group.members.map((path) => relative(folder, path)));
    return [];
  });
  if (strays.length > 0) {
    warn(
      `passed over files whose headers give an event that no other station has: ${
        abridged(strays)
      }`,
    );
  }
  return entries;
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
