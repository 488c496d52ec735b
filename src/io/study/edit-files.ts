/** The folder `edits` among a study's results. */
import { join } from "node:path";
import { AimbatError } from "../../errors.ts";
import { areSame, checkEdit, type Edit, formatEdits, ofPhase, onDate } from "../../study/edits.ts";
import { parseEdits, parseStationEdits, type StationEdit, withChanges } from "../../study/edits.ts";
import type { Laid } from "../../study/laying.ts";
import { askedOf, type EventRecord } from "../../study/record.ts";
import { EDITS } from "../../study/tasks.ts";
import { linkStatOf, listFolder, readText, remove, statOf, writeFile } from "../disk.ts";
import { waitForFile } from "../lock.ts";

const STATIONS = "stations.json";

/** An event that is named like the stations' file gets one more underscore. */
export const editsPath = (out: string, source: string): string =>
  join(out, EDITS, `${source.replace(/^stations_*$/i, "$&_")}.json`);

/** The catalogue's names of the events that have edits. */
export function editedSources(out: string): string[] {
  if (!statOf(join(out, EDITS))) return [];
  return listFolder(join(out, EDITS)).map(({ name }) => name)
    .filter((name) => name.endsWith(".json") && !name.startsWith(".") && name !== STATIONS)
    .map((name) => name.slice(0, -".json".length).replace(/^(stations_*)_$/i, "$1"));
}

function read<T>(path: string, parse: (text: string) => T[]): T[] {
  if (!linkStatOf(path)) return [];
  try {
    return readText(path, parse);
  } catch (error) {
    if (!(error instanceof AimbatError)) throw error;
    throw new DamagedEdits(`${error.message}\nMend the file, or remove it to give its edits up.`);
  }
}

/** It stops a run, as measuring on without the edits would lose them unseen. */
export class DamagedEdits extends AimbatError {}

export const readEdits = (out: string, source: string): Edit[] =>
  read(editsPath(out, source), parseEdits);

export const readStationEdits = (out: string): StationEdit[] =>
  read(join(out, EDITS, STATIONS), parseStationEdits);

/** Fails on the first damaged file. */
export function checkEditFiles(out: string): void {
  readStationEdits(out);
  for (const source of editedSources(out)) readEdits(out, source);
}

/** It is on the disk when this returns. */
function write(path: string, edits: readonly object[]): void {
  if (edits.length === 0) return remove(path);
  writeFile(path, formatEdits(edits));
  using file = Deno.openSync(path, { write: true });
  file.syncDataSync();
}

export function changeEdits(out: string, source: string, changes: readonly Edit[]): void {
  locked(out, () => {
    const before = readEdits(out, source);
    const after = withChanges(before, changes.map(checkEdit));
    if (!areSame(before, after)) write(editsPath(out, source), after);
  });
}

export function writeStationEdits(out: string, edits: readonly StationEdit[]): void {
  locked(out, () => write(join(out, EDITS, STATIONS), edits));
}

let isLocked = false;

/** Runs `work`, which is brief, while no other thread or process changes the edits. */
export function locked<T>(out: string, work: () => T): T {
  if (isLocked) return work();
  using _turn = waitForFile(join(out, ".edits.lock"));
  isLocked = true;
  try {
    return work();
  } finally {
    isLocked = false;
  }
}

/** The edits that are on the disk for the event of a record. */
export function laidFor(
  out: string,
  name: string,
  record: EventRecord,
  stationEdits: readonly StationEdit[] = readStationEdits(out),
): Laid {
  return {
    edits: ofPhase(readEdits(out, record.source ?? name), askedOf(record)),
    stationEdits: onDate(stationEdits, record.date),
  };
}
