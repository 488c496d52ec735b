/** One event of a study, prepared into its folder unless that is done already. */
import { join } from "node:path";
import { abridged } from "../../abridged.ts";
import { AimbatError, attempt } from "../../errors.ts";
import type { Origin } from "../../formats/xml/quakeml.ts";
import { withDepth } from "../records.ts";
import type { PrepareSettings } from "../settings.ts";
import { keyed, keyOf, stored } from "../../store/store.ts";
import { programDigest } from "../../io/checksum.ts";
import { DiskStore } from "../../io/disk-store.ts";
import { isUnfinished, listFolder, remove, statOf } from "../../io/disk.ts";
import { type Found, PREPARED_TABLE } from "../../io/find.ts";
import { earlierFiles, writePrepared } from "./prepared-folder.ts";
import { EventRecords, holdingsOf, type Inventory, reasonOf } from "./event-records.ts";

export interface EventTask {
  /** The name of its folder in `out`. */
  name: string;
  out: string;
  origin: Origin;
  settings: PrepareSettings;
  files: Found[];
  /** The files are an archive's, which other events read too. */
  shared: boolean;
}

export interface Outcome {
  /** An event is `left out` when its input gives nothing, and has `failed` when it cannot be written. */
  status: "prepared" | "left out" | "failed";
  stations: number;
  leftOut: number;
  reason?: string;
  warnings: string[];
  /** An earlier run did the work. */
  unchanged?: boolean;
}

/** What a run remembers of an event, to know that it is done. */
interface Receipt {
  files: string[];
  outcome: Outcome;
}

/** What lies here only saves time, and may be deleted. */
const MEMORY = ".prepare";
export const indexesIn = (out: string): string => join(out, MEMORY, "index");

export const NO_RECORDS = "there are no records of it";

export const without = (status: Outcome["status"], reason: string): Outcome => (
  { status, stations: 0, leftOut: 0, reason: reasonOf(reason), warnings: [] }
);

export function runEventTask(task: EventTask, inventory: Inventory): Outcome {
  const { out, origin, settings, files, shared } = task;
  const records = attempt(() => {
    const located = withDepth(origin);
    const holdings = holdingsOf(files, settings, shared ? indexesIn(out) : undefined);
    const records = new EventRecords(holdings, inventory, located, settings, !shared);
    if (!records.isEmpty) return records;
    const unread = holdings.unread.map(({ station, reason }) => `; ${station}: ${reason}`);
    throw new AimbatError(NO_RECORDS + (unread[0] ?? ""));
  });
  if (records instanceof AimbatError) return without("left out", records.message);
  const outcome = attempt(() => prepareInto(task, records));
  return outcome instanceof AimbatError ? without("failed", outcome.message) : outcome;
}

function prepareInto({ name, out, settings }: EventTask, records: EventRecords): Outcome {
  const [folder, store, receipt] = [join(out, name), new DiskStore(out), `${MEMORY}/${name}.json`];
  const [key, kept] = [keyOf(programDigest(), records.digest()), stored<Receipt>(store, receipt)];
  if (kept?.key === key && kept.value.files.every((file) => statOf(join(folder, file)))) {
    return { ...kept.value.outcome, unchanged: true };
  }

  const earlier = earlierFiles(folder);
  const result = records.prepare();
  const { prepared, leftOut, warnings } = result;
  const reasons = leftOut.map(({ station, reason }) => `${station}: ${reason}`);
  // A run that is killed from here on leaves an event that the next one does again.
  remove(join(out, receipt));
  const entries = statOf(folder)?.isDirectory ? listFolder(folder).map(({ name }) => name) : [];
  for (const file of entries.filter(isUnfinished)) remove(join(folder, file));

  const counts = { stations: prepared.length, leftOut: leftOut.length };
  let [outcome, files]: [Outcome, string[]] = [{ status: "prepared", ...counts, warnings }, []];
  if (prepared.length > 0) {
    writePrepared(folder, result, settings, earlier);
    files = [PREPARED_TABLE, ...prepared.map(({ seismogram }) => seismogram.file)];
    if (reasons.length > 0) warnings.unshift(`left out: ${abridged(reasons, 3)}.`);
  } else {
    // `batch` would take a folder without seismograms for an event that failed.
    [...earlier, join(folder, PREPARED_TABLE)].forEach(remove);
    if (statOf(folder)?.isDirectory && listFolder(folder).length === 0) remove(folder);
    const reason = `no station could be prepared: ${abridged(reasons, 3)}`;
    outcome = { ...outcome, status: "left out", reason };
  }
  store.put([[receipt, keyed(key, { files, outcome } satisfies Receipt)]]);
  return outcome;
}
