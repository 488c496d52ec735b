/** One event of a study, prepared into its folder unless that is done already. */
import * as v from "npm:valibot@1.6.0";
import { join } from "node:path";
import { abridged } from "../../abridged.ts";
import { MESSAGE } from "../../schema.ts";
import { AimbatError, attempt } from "../../errors.ts";
import type { Origin } from "../../formats/xml/quakeml.ts";
import { withDepth } from "../records.ts";
import type { PrepareSettings } from "../settings.ts";
import { keyed, keyOf, stored } from "../../store/store.ts";
import { programDigest } from "../../io/checksum.ts";
import { DiskStore } from "../../io/disk-store.ts";
import { isUnfinished, listFolder, remove, statOf } from "../../io/disk.ts";
import { type FoundFile, PREPARED_TABLE } from "../../io/find.ts";
import { findEarlierFiles, writePrepared } from "./prepared-folder.ts";
import { asPhrase, EventRecords, indexFiles } from "./event-records.ts";
import type { Inventory } from "../inventory.ts";

export interface EventTask {
  /** The name of its folder in `out`. */
  name: string;
  out: string;
  origin: Origin;
  settings: PrepareSettings;
  files: FoundFile[];
  /** The files are an archive's, which other events read too. */
  shared: boolean;
}

/** What a worker is sent. The inventory comes only with its first event. */
export interface EventRequest {
  task: EventTask;
  inventory?: Inventory;
}

/** An event is `left out` when its input gives nothing, and has `failed` when it cannot be written. */
export const STATUSES = ["prepared", "left out", "failed"] as const;

const SUMMARY = v.object({
  status: v.picklist(STATUSES),
  stations: v.number(),
  leftOut: v.number(),
  reason: v.optional(v.string()),
  warnings: v.array(MESSAGE),
  /** An earlier run did the work. */
  unchanged: v.optional(v.boolean()),
});

export type EventSummary = v.InferOutput<typeof SUMMARY>;

/** What a run remembers of an event, to know that it is done. */
const RECEIPT = v.object({ files: v.array(v.string()), outcome: SUMMARY });

/** What lies here only saves time, and may be deleted. */
const CACHE = ".prepare";
export const indexFolder = (out: string): string => join(out, CACHE, "index");

export const NO_RECORDS = "there are no records of it";

export const emptySummary = (status: EventSummary["status"], reason: string): EventSummary => (
  { status, stations: 0, leftOut: 0, reason: asPhrase(reason), warnings: [] }
);

export function runEventTask(task: EventTask, inventory: Inventory): EventSummary {
  const { out, origin, settings, files, shared } = task;
  const records = attempt(() => {
    const located = withDepth(origin);
    const waveforms = indexFiles(files, settings, shared ? indexFolder(out) : undefined);
    const records = new EventRecords(waveforms, inventory, located, settings, !shared);
    if (!records.isEmpty) return records;
    const unread = waveforms.unread.map(({ station, reason }) => `; ${station}: ${reason}`);
    throw new AimbatError(NO_RECORDS + (unread[0] ?? ""));
  });
  if (records instanceof AimbatError) return emptySummary("left out", records.message);
  const outcome = attempt(() => prepareInto(task, records));
  return outcome instanceof AimbatError ? emptySummary("failed", outcome.message) : outcome;
}

function prepareInto({ name, out, settings }: EventTask, records: EventRecords): EventSummary {
  const [folder, store, receipt] = [join(out, name), new DiskStore(out), `${CACHE}/${name}.json`];
  const [key, kept] = [keyOf(programDigest(), records.digest()), stored(store, receipt)];
  const done = kept?.key === key && kept.value;
  if (v.is(RECEIPT, done) && done.files.every((file) => statOf(join(folder, file)))) {
    return { ...done.outcome, unchanged: true };
  }

  const earlier = findEarlierFiles(folder);
  const result = records.prepare();
  const { prepared, leftOut, warnings } = result;
  const reasons = leftOut.map(({ station, reason }) => `${station}: ${reason}`);
  // A run that is killed from here on leaves an event that the next one does again.
  remove(join(out, receipt));
  const entries = statOf(folder)?.isDirectory ? listFolder(folder).map(({ name }) => name) : [];
  for (const file of entries.filter(isUnfinished)) remove(join(folder, file));

  const counts = { stations: prepared.length, leftOut: leftOut.length };
  let outcome: EventSummary = { status: "prepared", ...counts, warnings };
  let files: string[] = [];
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
  store.put([[receipt, keyed(key, { files, outcome })]]);
  return outcome;
}
