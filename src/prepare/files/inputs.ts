/** Finding and reading what `prepare` is given. */
import { basename, join } from "node:path";
import { AimbatError, attempt, type Warn } from "../../errors.ts";
import { type Origin, readQuakeml } from "../../formats/xml/quakeml.ts";
import { readAllEpochs } from "../../formats/xml/station-xml.ts";
import { isSameFile, listFolder, readText, statOf } from "../../io/disk.ts";
import { findFiles, type FoundFile, matches, PREPARED_TABLE } from "../../io/find.ts";
import { checkName, realPath } from "../../io/names.ts";
import { type Inventory, stationOf } from "./event-records.ts";

/** Names, patterns or folders. */
export type Paths = string | readonly string[];

export const findWaveforms = (paths: Paths): FoundFile[] =>
  findFiles([paths].flat(), "miniSEED or SAC files");

/** Also in subfolders, but for hidden ones, `out`, and those that `prepare` wrote. */
export function findWaveformsDeep(paths: Paths, out?: string): FoundFile[] {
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
  return findWaveforms([...named, ...below]);
}

/** One file that cannot be read costs only its own stations. */
export function readInventory(paths: Paths, warn: Warn): Inventory {
  const isStationXml = (text: string): boolean => text.slice(0, 10_000).includes("FDSNStationXML");
  const files = findFiles([paths].flat(), "StationXML files").map(({ path, inFolder }) =>
    attempt(() =>
      readText(path, (text) => !inFolder || isStationXml(text) ? readAllEpochs(text) : [], "text")
    )
  );
  const failures = files.filter((file) => file instanceof AimbatError);
  const epochs = files.flatMap((file) => file instanceof AimbatError ? [] : file);
  if (epochs.length === 0) {
    throw failures[0] ??
      new AimbatError(`there is no channel in ${paths}.\nAsk for StationXML with level=response.`);
  }
  for (const { message } of failures) warn(message);
  return Map.groupBy(epochs, stationOf);
}

export function readOrigins(path: string, warn: Warn): Origin[] {
  const { origins, warnings } = readText(path, readQuakeml, "text");
  for (const text of warnings) warn(`${basename(path)}: ${text}`);
  return origins;
}
