/** One event's folder among a study's results. */
import { dirname, join } from "node:path";
import type { Warn } from "../../formats/input-files.ts";
import { ARCHIVE, type EventRecord } from "../../study/record.ts";
import { digestOnDisk } from "../checksum.ts";
import {
  isUnfinished,
  listFolder,
  readBytes,
  readText,
  remove,
  statOf,
  writeFile,
} from "../disk.ts";

export const RECORD = "status.json";

/** Undefined if the file is missing or damaged. */
export function readJson<T>(path: string): T | undefined {
  try {
    return readText(path, JSON.parse) ?? undefined;
  } catch {
    return undefined;
  }
}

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
  writeJson(join(folder, RECORD), record);

/** The results that are gone, or are no longer what was written. */
export function changedFiles(folder: string, { files }: EventRecord): string[] {
  return Object.keys(files).filter((name) => digestOnDisk(join(folder, name)) !== files[name]);
}

export const isArchive = (name: string): boolean => name.endsWith(ARCHIVE);

/** Removes an event's results. A person's picks are kept aside, and other files stay. */
export function clearEvent(folder: string, warn: Warn): void {
  if (!statOf(folder)?.isDirectory) return;
  const record = readRecord(folder);
  const files = record?.files ?? {};
  for (const name of Object.keys(files).filter(isArchive)) {
    const digest = digestOnDisk(join(folder, name));
    if (!digest || digest === files[name] && !record?.edited) continue;
    const aside = join(folder, dirname(name), `edited-${digest.slice(0, 8)}.aimbat`);
    writeFile(aside, readBytes(join(folder, name)));
    warn(`${name} had been edited, and is now replaced. The edited one is ${aside}`);
  }
  const usual = ["arrivals.csv", "recipe.json", ARCHIVE];
  for (const name of [...Object.keys(files), ...usual, RECORD]) remove(join(folder, name));
  removeUnfinished(folder);
  for (const band of new Set(Object.keys(files).map((name) => join(folder, dirname(name))))) {
    if (band !== folder && statOf(band) && listFolder(band).length === 0) remove(band);
  }
}
