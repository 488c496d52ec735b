/** The folder that `prepare` writes: this run's SAC files and no others, and a table of stations. */
import { AimbatError, ifPossible } from "../../errors.ts";
import { type Columns, formatTable, optionalText } from "../../formats/tables/columns.ts";
import { abridged } from "../../abridged.ts";
import { looksLikeSac, readSac, writeSac } from "../../formats/sac/sac.ts";
import { textHeader } from "../../gather/headers.ts";
import { codesOf } from "../../gather/trace.ts";
import { REMOVED_LABELS } from "../ground-motion.ts";
import type { Preparation } from "../prepare.ts";
import type { PrepareSettings } from "../settings.ts";
import { fileNameOf } from "../station.ts";
import { makeFolder, readBytes, remove, statOf, writeFiles } from "../../io/disk.ts";
import { findFiles, PREPARED_TABLE } from "../../io/find.ts";
import { basename, join } from "node:path";

const COLUMNS = {
  station: optionalText,
  file: optionalText,
  reason: optionalText,
  channels: optionalText,
  sensor: optionalText,
  removed: optionalText,
  units: optionalText,
  pre_filter_hz: optionalText,
  phase: optionalText,
  model: optionalText,
  notes: optionalText,
};
type Row = Partial<Record<keyof typeof COLUMNS, string | null>>;

/**
 * The SAC files of an earlier run. Any other SAC file in the folder would be measured with this
 * run's, and is not ours to remove, so it is refused. So is one in which someone has picked.
 */
export function findEarlierFiles(folder: string): string[] {
  if (!statOf(folder)?.isDirectory) return [];
  const [earlier, others]: string[][] = [[], []];
  for (const { path } of findFiles([folder])) {
    const bytes = readBytes(path);
    if (looksLikeSac(bytes)) (isAsPrepared(basename(path), bytes) ? earlier : others).push(path);
  }
  if (others.length === 0) return earlier;
  throw new AimbatError(
    `${folder} holds SAC files that prepare did not write, or that have picks: ` +
      `${abridged(others.map((path) => basename(path)), 3)}.\nGive another folder, or move them.`,
  );
}

function isAsPrepared(name: string, bytes: Uint8Array): boolean {
  return ifPossible(() => {
    const { headers } = readSac(bytes);
    return Object.values(REMOVED_LABELS).includes(textHeader(headers, "kinst")) &&
      name === fileNameOf(codesOf(headers)) &&
      !Object.keys(headers).some((header) => /^(t[1-9]|user\d|kuser0)$/.test(header));
  }) ?? false;
}

/** Writes the folder, and returns how many of the `earlier` files had no successor and are gone. */
export function writePrepared(
  folder: string,
  { prepared, leftOut }: Preparation,
  { phase, model = "iasp91" }: PrepareSettings,
  earlier: string[],
): number {
  const rows = prepared.map(({ station, seismogram, used, removal, notes }): Row => ({
    station,
    file: seismogram.file,
    channels: used.map(({ channel }) => channel).join(" "),
    sensor: used[0].sensor,
    removed: removal.removed,
    units: textHeader(seismogram.headers, "kuser2"),
    pre_filter_hz: removal.preFilter?.map((corner) => Number(corner.toPrecision(6))).join(" "),
    phase,
    model,
    notes: notes.join("; "),
  }));
  const files = new Map<string, Uint8Array | string>(
    prepared.map(({ seismogram }) => [join(folder, seismogram.file), writeSac(seismogram)]),
  );
  files.set(
    join(folder, PREPARED_TABLE),
    formatTable(COLUMNS as Columns<Row>, [...rows, ...leftOut]),
  );
  makeFolder(folder);
  // The old files go first, so that an interruption never leaves a mixture of two runs.
  const stale = earlier.filter((path) => !files.has(path));
  stale.forEach(remove);
  writeFiles(files);
  return stale.length;
}
