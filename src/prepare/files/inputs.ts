/** Finding and reading what `prepare` is given. */
import { basename, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { AimbatError, attempt, type Warn } from "../../errors.ts";
import { readCatalogue } from "../../formats/catalogue.ts";
import {
  looksLikePoleZeros,
  type PoleZeroEntry,
  readPoleZeros,
} from "../../formats/sac/pole-zero.ts";
import { parseOrientations } from "../../formats/tables/orientations.ts";
import { parseStationTable } from "../../formats/tables/station-table.ts";
import type { Origin } from "../../formats/xml/quakeml.ts";
import { readAllEpochs } from "../../formats/xml/station-xml.ts";
import type { SensorEntry } from "../../gather/sensors.ts";
import { isSameFile, listFolder, readText, statOf } from "../../io/disk.ts";
import { findFiles, type FoundFile, matches, PREPARED_TABLE } from "../../io/find.ts";
import { checkName, realPath } from "../../io/names.ts";
import type { Inventory, ListedEpoch } from "../inventory.ts";
import { headOf, isMetadata, openToRead } from "./waveform-files.ts";

/** Names, patterns or folders. */
export type Paths = string | readonly string[];

const WAVEFORMS = "miniSEED or SAC files";

export const findWaveforms = (paths: Paths): FoundFile[] => findFiles([paths].flat(), WAVEFORMS);

export const findWaveformsDeep = (paths: Paths, out?: string): FoundFile[] =>
  findFiles(withSubfolders(paths, out), WAVEFORMS);

/** All that lie below, but for hidden ones, `out`, and those that `prepare` wrote. */
function withSubfolders(paths: Paths, out?: string): string[] {
  const isFolder = (path: string): boolean => statOf(path)?.isDirectory ?? false;
  const named = [paths].flat();
  const folders = named.flatMap(matches).filter(isFolder);
  // Links can lead to one folder twice, or in a circle.
  const seen = new Set(folders.map((folder) => realPath(folder)));
  const below: string[] = [];
  for (const folder of folders) {
    for (const { name, isFile } of listFolder(folder)) {
      const path = join(folder, name);
      if (isFile || name.startsWith(".")) continue;
      if (!statOf(path)) checkName(path);
      if (!isFolder(path)) continue;
      const isOutput = statOf(join(path, PREPARED_TABLE)) ||
        out !== undefined && isSameFile(path, out);
      if (isOutput || seen.has(realPath(path))) continue;
      seen.add(realPath(path));
      folders.push(path);
      below.push(path);
    }
  }
  return [...named, ...below];
}

/** What a file of metadata holds. */
interface Metadata {
  epochs?: ListedEpoch[];
  rows?: SensorEntry[];
  poleZeros?: PoleZeroEntry[];
}

/** A file that was not named, and is of no known format, holds nothing. */
function readMetadata({ path, inFolder }: FoundFile): Metadata {
  if (inFolder) {
    using file = openToRead(path);
    if (!isMetadata(path, headOf(file))) return {};
  }
  return readText(path, (text): Metadata => {
    if (/^\s*(<|$)/.test(text)) return { epochs: readAllEpochs(text) };
    if (looksLikePoleZeros(text)) return { poleZeros: readPoleZeros(text, basename(path)) };
    return { rows: parseStationTable(text) };
  }, "text");
}

/** One file that cannot be read costs only its own stations. */
export function readInventory(
  { stations, orientations }: { stations?: Paths; orientations?: string },
  warn: Warn,
): Inventory {
  const failures: AimbatError[] = [];
  const [epochs, rows, poleZeros] = [
    new Map<string, ListedEpoch[]>(),
    new Map<string, SensorEntry[]>(),
    new Map<string, PoleZeroEntry[]>(),
  ];
  const wanted = "StationXML, SAC pole-zero files or a table of stations";
  for (const found of stations ? findFiles(withSubfolders(stations), wanted) : []) {
    const file = attempt(() => readMetadata(found));
    if (file instanceof AimbatError) failures.push(file);
    else {
      addNew(epochs, file.epochs);
      addNew(rows, file.rows);
      addNew(poleZeros, file.poleZeros);
    }
  }
  if (stations && epochs.size + rows.size + poleZeros.size === 0) {
    throw failures[0] ?? new AimbatError(`there is no channel in ${stations}.\nGive ${wanted}.`);
  }
  for (const { message } of failures) warn(message);
  const turns = orientations ? readText(orientations, parseOrientations) : [];
  return { epochs, rows, poleZeros, orientations: turns };
}

/** A download often repeats a station's metadata for every event, and one copy is kept. */
function addNew<T extends { station: string }>(all: Map<string, T[]>, entries: T[] = []): void {
  for (const [station, own] of Map.groupBy(entries, ({ station }) => station)) {
    const known = all.get(station) ?? [];
    const fresh = own.filter((entry) => !known.some((other) => isDeepStrictEqual(entry, other)));
    all.set(station, [...known, ...fresh]);
  }
}

export function readOrigins(path: string, warn: Warn): Origin[] {
  const { origins, warnings } = readText(path, readCatalogue, "text");
  for (const text of warnings) warn(`${basename(path)}: ${text}`);
  return origins;
}
