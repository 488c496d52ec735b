/** A measurement as a folder of SAC files, with its picks in their headers. */
import { join } from "node:path";
import { explaining, type Warn } from "../errors.ts";
import { DECISIONS_FILE } from "../formats/decisions-file.ts";
import { patchSac, writeSac } from "../formats/sac/sac.ts";
import type { HeaderChanges } from "../gather/headers.ts";
import type { Measurement } from "../measurement/measurement.ts";
import type { Source } from "./files.ts";
import { decisionsOfCopies } from "./write-back/decisions.ts";
import { savedHeaders } from "./write-back/headers.ts";

/** For each trace, the headers that an export changes. It says where other picks had to go. */
export function exportedHeaders(measurement: Measurement, warn: Warn): HeaderChanges[] {
  const { changes, moved, lost } = savedHeaders(measurement);
  if (moved.length > 0) warn(`to make room for the picks, moved ${moved.join(", ")}.`);
  if (lost.length > 0) warn(`no header is free for ${lost.join(", ")}, so the export lacks that.`);
  return changes;
}

/** Files that were read as SAC keep every byte but those headers. The decisions lie beside them. */
export function sacFiles(
  measurement: Measurement,
  source: Source,
  folder: string,
  warn: Warn,
): [path: string, contents: Uint8Array | string][] {
  const { gather } = measurement;
  const changes = exportedHeaders(measurement, warn);
  const names = fileNames(gather.traces.map((trace) => trace.file));
  const files = gather.traces.map((trace, i): [string, Uint8Array] => {
    const [path, version] = [join(folder, names[i]), trace.headers.nvhdr === 7 ? 7 : 6] as const;
    const write = (): Uint8Array =>
      patchSac(source.sacBytes.get(trace.samples) ?? writeSac(trace, { version }), changes[i]);
    return [path, explaining(`cannot write ${path}`, write)];
  });
  return [...files, ...decisionsOfCopies(measurement, folder, names, changes)];
}

/** A name from a saved file is not trusted to stay in the folder, or to differ from the others. */
function fileNames(wanted: string[]): string[] {
  const taken = new Set([DECISIONS_FILE]);
  return wanted.map((file) => {
    const plain = file.replace(/.*[/\\]/s, "").replace(/^\.|[\p{Cc}:]/gu, "_") || "trace.sac";
    let name = plain;
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${copy}.${plain}`;
    taken.add(name.toLowerCase());
    return name;
  });
}
