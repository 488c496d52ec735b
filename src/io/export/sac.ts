/** A measurement as a folder of SAC files, with its picks in their headers. */
import { join } from "node:path";
import { AimbatError, explaining } from "../../errors.ts";
import { patchSac, writeSac } from "../../formats/sac/sac.ts";
import type { HeaderChanges } from "../../gather/headers.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { isSameFile, makeFolder, writeFiles } from "../disk.ts";
import type { Input, Warn } from "../input.ts";
import { savedHeaders } from "../save/headers.ts";

/** For each trace, the headers that an export changes. It says where other picks had to go. */
export function exportedHeaders(measurement: Measurement, warn: Warn): HeaderChanges[] {
  const { changes, moved, lost } = savedHeaders(measurement);
  if (moved.length > 0) warn(`to make room for the picks, moved ${moved.join(", ")}.`);
  if (lost.length > 0) warn(`no header is free for ${lost.join(", ")}, so the export lacks that.`);
  return changes;
}

/** Files that were read as SAC keep every byte but those headers. Returns how many were written. */
export function exportSac(
  input: Input,
  measurement: Measurement,
  folder: string,
  warn: Warn,
): number {
  const { traces } = measurement.gather;
  const changes = exportedHeaders(measurement, warn);
  const read = input.kind === "sac" ? input.seismograms : [];
  const originals = new Map(read.map((seismogram) => [seismogram.samples, seismogram]));
  const names = fileNames(traces.map((trace) => trace.file));
  const files = traces.map((trace, i): [string, Uint8Array] => {
    const [path, original] = [join(folder, names[i]), originals.get(trace.samples)];
    if (original && isSameFile(original.path, path)) {
      throw new AimbatError(`the export would replace the input, ${path}.\nGive another folder.`);
    }
    const version = trace.headers.nvhdr === 7 ? 7 : 6;
    const write = (): Uint8Array =>
      patchSac(original?.bytes ?? writeSac(trace, { version }), changes[i]);
    return [path, explaining(`cannot write ${path}`, write)];
  });
  makeFolder(folder);
  writeFiles(files);
  return files.length;
}

/** A name from a saved file is not trusted to stay in the folder, or to differ from the others. */
function fileNames(wanted: string[]): string[] {
  const taken = new Set<string>();
  return wanted.map((file) => {
    const plain = file.replace(/.*[/\\]/s, "").replace(/^\.|[\p{Cc}:]/gu, "_") || "trace.sac";
    let name = plain;
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${copy}.${plain}`;
    taken.add(name.toLowerCase());
    return name;
  });
}
