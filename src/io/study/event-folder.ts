/** One event's folder among a study's results. */
import { dirname, join } from "node:path";
import { canonical } from "../../measurement/recipe/actions.ts";
import { ARCHIVE, type EventRecord } from "../../study/record.ts";
import { digestOf, digestOnDisk } from "../checksum.ts";
import {
  type Contents,
  isUnfinished,
  listFolder,
  readJson,
  remove,
  statOf,
  writeFile,
} from "../disk.ts";
import { writeResults } from "../output.ts";
import { locked } from "./edit-files.ts";

export const RECORD = "status.json";

export const writeJson = (path: string, value: unknown): void =>
  writeFile(path, JSON.stringify(value, null, 2) + "\n");

export function removeUnfinished(folder: string): void {
  for (const { name } of listFolder(folder)) if (isUnfinished(name)) remove(join(folder, name));
}

const staysInside = (name: string): boolean => !name.split(/[\\/]/).includes("..");

/** Undefined if there is none, or if it is damaged. */
export function readRecord(folder: string): EventRecord | undefined {
  const record = readJson<EventRecord>(join(folder, RECORD));
  const isWhole = record?.files && Array.isArray(record.outcomes) &&
    Array.isArray(record.warnings) && Object.keys(record.files).every(staysInside);
  return isWhole ? record : undefined;
}

/** It is written last: an event without it is not finished. */
export const writeRecord = (folder: string, record: EventRecord): void =>
  writeJson(join(folder, RECORD), JSON.parse(canonical(record)));

/** The results that are gone, or are no longer what was written. */
export function changedFiles(folder: string, { files }: EventRecord): string[] {
  return Object.keys(files).filter((name) => digestOnDisk(join(folder, name)) !== files[name]);
}

/** The record of results that are written with it. */
export type Unwritten = Omit<EventRecord, "files">;

/**
 * Replaces an event's results, and leaves other files alone. The old ones stay until the new are
 * whole. `takeUp` first secures what a person has saved there, and gives the old record.
 */
export function replaceEvent(
  out: string,
  name: string,
  contents: ReadonlyMap<string, Contents>,
  unwritten: Unwritten,
  takeUp: () => EventRecord | undefined,
): EventRecord {
  const folder = join(out, name);
  const files = Object.fromEntries([...contents].map(([file, bytes]) => [file, digestOf(bytes)]));
  const old = takeUp() ?? { source: unwritten.source, files: {}, outcomes: [], warnings: [] };
  locked(out, () => writeRecord(folder, { ...old, coming: { ...old.coming, ...files } }));
  removeUnfinished(folder);
  writeResults(contents, folder);

  const usual = ["arrivals.csv", "recipe.json", ARCHIVE];
  const outdated = [...Object.keys({ ...old.files, ...old.coming }), ...usual]
    .filter((file) => !files[file]);
  for (const file of outdated) remove(join(folder, file));
  for (const band of new Set(outdated.map((file) => join(folder, dirname(file))))) {
    if (band !== folder && statOf(band) && listFolder(band).length === 0) remove(band);
  }
  const record = { ...unwritten, files };
  writeRecord(folder, record);
  return record;
}
