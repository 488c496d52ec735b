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
import { parseOrientations } from "../../formats/tables/orientations-csv.ts";
import { parseStationTable } from "../../formats/tables/station-table.ts";
import type { Origin } from "../../formats/xml/quakeml.ts";
import { readAllEpochs } from "../../formats/xml/station-xml.ts";
import type { SensorEntry } from "../../gather/sensors.ts";
import { isSameFile, readText, statOf } from "../../io/disk.ts";
import { findFiles, type FoundFile, matches, PREPARED_TABLE } from "../../io/find.ts";
import { foldersBelow } from "../../io/sac-files.ts";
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
  const named = [paths].flat();
  const roots = named.flatMap(matches).filter((path) => statOf(path)?.isDirectory);
  const isOutput = (path: string): boolean =>
    !!statOf(join(path, PREPARED_TABLE)) || out !== undefined && isSameFile(path, out);
  return [...named, ...foldersBelow(roots, isOutput)];
}

/** What a file of metadata holds. */
interface Metadata {
  epochs?: ListedEpoch[];
  rows?: SensorEntry[];
  poleZeros?: PoleZeroEntry[];
}

/** A file that was not named, and is of no known format, holds nothing. */
function readMetadata({ path, inFolder }: FoundFile, warn: Warn): Metadata {
  if (inFolder) {
    using file = openToRead(path);
    if (!isMetadata(path, headOf(file))) return {};
  }
  return readText(path, (text): Metadata => {
    if (/^\s*(<|$)/.test(text)) return { epochs: readAllEpochs(text) };
    if (looksLikePoleZeros(text)) return { poleZeros: readPoleZeros(text, basename(path)) };
    return { rows: parseStationTable(text, warn) };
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
    const file = attempt(() => readMetadata(found, warn));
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
