/** What a batch knows of itself, and of each of its events. All of it lies in its own folder. */
import { basename, dirname, join } from "node:path";
import { AimbatError } from "../../errors.ts";
import type { EventRecord } from "../../study/record.ts";
import type { Warn } from "../../formats/input-files.ts";
import { digestOnDisk } from "../checksum.ts";
import {
  isUnfinished,
  listFolder,
  makeFolder,
  readBytes,
  readText,
  remove,
  statOf,
  writeFile,
} from "../disk.ts";

export type Shard = [index: number, count: number];

interface Manifest {
  format?: string;
  /** The names of the events. A batch that is under way, or was cut off, has none. */
  events?: string[];
  shard?: Shard;
}

const FORMAT = "aimbat batch 1";
const MANIFEST = "batch.json";
const RECORD = "status.json";
const TABLES = ["arrivals.csv", "stations.csv", "events.csv", "index.html"];
export const BATCH_FILES = [MANIFEST, ...TABLES];

function readJson<T>(path: string): T | undefined {
  try {
    return readText(path, JSON.parse) ?? undefined;
  } catch {
    return undefined;
  }
}

const writeJson = (path: string, value: unknown): void =>
  writeFile(path, JSON.stringify(value, null, 2) + "\n");

export const readManifest = (out: string): Manifest | undefined => readJson(join(out, MANIFEST));
export const isBatch = (folder: string): boolean => readManifest(folder)?.format === FORMAT;
export const writeManifest = (out: string, manifest: Manifest): void =>
  writeJson(join(out, MANIFEST), { format: FORMAT, ...manifest });

/** Claims `out` until this process ends, and removes the tables, which are about to be outdated. */
export function beginBatch(out: string, shard?: Shard): void {
  makeFolder(out);
  const own = "Give each run and each shard an --out of its own, and join them with merge.";
  if (!lock(out)) throw new AimbatError(`another run is writing in ${out}.\n${own}`);
  const before = readManifest(out)?.shard;
  if (shard && before?.[1] === shard[1] && before[0] !== shard[0]) {
    throw new AimbatError(`${out} holds shard ${before.join("/")}.\n${own}`);
  }
  removeUnfinished(out);
  writeManifest(out, { shard });
  for (const name of TABLES) remove(join(out, name));
}

/** A file that nothing refers to is closed, and its lock is lost. */
const locked: Deno.FsFile[] = [];

function lock(folder: string): boolean {
  try {
    locked.push(Deno.openSync(folder));
    return locked.at(-1)!.tryLockSync(true);
  } catch {
    // Windows and some network disks cannot lock a folder.
    return true;
  }
}

function removeUnfinished(folder: string): void {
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

export const isArchive = (name: string): boolean => basename(name) === "event.aimbat";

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
  const usual = ["arrivals.csv", "recipe.json", "event.aimbat"];
  for (const name of [...Object.keys(files), ...usual, RECORD]) remove(join(folder, name));
  removeUnfinished(folder);
  for (const band of new Set(Object.keys(files).map((name) => join(folder, dirname(name))))) {
    if (band !== folder && statOf(band) && listFolder(band).length === 0) remove(band);
  }
}
