/** Several batches as one. */
import { basename, join } from "node:path";
import { AimbatError } from "../../errors.ts";
import type { EventRecord } from "../../study/record.ts";
import type { Warn } from "../../formats/input-files.ts";
import { abridged } from "../../abridged.ts";
import { freeName } from "./catalogue.ts";
import {
  BATCH_FILES,
  beginBatch,
  changedFiles,
  clearEvent,
  isBatch,
  readManifest,
  readRecord,
  writeRecord,
} from "./folder.ts";
import { finishBatch } from "./tables.ts";
import { isSameFile, readBytes, writeFile } from "../disk.ts";

interface Stored {
  name: string;
  folder: string;
  record: EventRecord;
}

const AGAIN = "Run its batch command again, which takes up where it left off.";

export function mergeBatches(batches: string[], out: string, warn: Warn): Map<string, EventRecord> {
  if (batches.some((batch) => isSameFile(batch, out))) {
    throw new AimbatError(`${out} is one of the batches to merge.\nGive another --out.`);
  }
  const events = onceEach(batches.flatMap(storedIn), warn);
  warnOfMissingShards(batches, warn);
  beginBatch(out);
  for (const { name, folder, record } of events) {
    const target = join(out, name);
    clearEvent(target, (message) => warn(`${name}: ${message}`));
    for (const file in record.files) writeFile(join(target, file), readBytes(join(folder, file)));
    writeRecord(target, record);
  }
  const records = new Map(events.map(({ name, record }) => [name, record]));
  finishBatch(out, records, warn);
  return records;
}

function storedIn(batch: string): Stored[] {
  if (!isBatch(batch)) {
    throw new AimbatError(`${batch} holds no batch.\nGive the --out folders of aimbat batch.`);
  }
  const { events } = readManifest(batch)!;
  if (!events) throw new AimbatError(`the batch in ${batch} has not finished.\n${AGAIN}`);
  return events.map((name) => {
    const folder = join(batch, name);
    const record = name === basename(folder) && readRecord(folder);
    if (!record || changedFiles(folder, record).length > 0) {
      throw new AimbatError(`${folder} has changed since its batch ended.\n${AGAIN}`);
    }
    return { name, folder, record };
  });
}

/**
 * Rows that came twice would weigh double in an inversion. Of two results for one event, a person's
 * counts before the program's, that before a failure, and else the later. Another earthquake, phase,
 * component or band under the same name is no repeat.
 */
function onceEach(stored: Stored[], warn: Warn): Stored[] {
  const groups = Map.groupBy(stored, ({ name }) => name);
  const taken = new Set([...BATCH_FILES, ...groups.keys()].map((name) => name.toLowerCase()));
  const repeated: string[] = [];
  const events = [...groups].flatMap(([name, group]) => {
    const measured = group.filter(({ record }) => record.outcomes.length > 0);
    if (measured.length === 0 && group.length > 1) repeated.push(name);
    if (measured.length === 0) return group.slice(-1);
    if (measured.length < group.length) {
      warn(`${name} failed in one batch and was measured in another. The measurement counts.`);
    }
    const subjects = Map.groupBy(
      measured,
      ({ record }) => record.outcomes.map(({ subject }) => subject).join(),
    );
    return [...subjects.values()].map((rivals, i) => {
      const chosen = rivals.findLast(({ record }) => record.edited) ?? rivals.at(-1)!;
      const results = new Set(rivals.map(({ record }) => JSON.stringify(record.files)));
      if (results.size > 1) {
        warn(`${name} is there twice, with different results. Only ${chosen.folder} counts.`);
      } else if (rivals.length > 1) repeated.push(name);
      if (i === 0) return chosen;
      const free = freeName(name, taken);
      warn(
        `${chosen.folder} is another event, phase or band under the same name. It is now ${free}.`,
      );
      return { ...chosen, name: free };
    });
  });
  if (repeated.length > 0) warn(`in more than one batch, and taken once: ${abridged(repeated)}`);
  return events.sort((a, b) => a.name < b.name ? -1 : 1);
}

function warnOfMissingShards(batches: string[], warn: Warn): void {
  const shards = batches.map((batch) => readManifest(batch)?.shard).filter((s) => s !== undefined);
  for (const [count, present] of Map.groupBy(shards, ([, count]) => count)) {
    const missing = Array.from({ length: count }, (_, i) => i + 1)
      .filter((k) => !present.some(([index]) => index === k)).map((k) => `${k}/${count}`);
    if (missing.length > 0) {
      warn(`the catalogue is not whole: it lacks shard ${abridged(missing)}.`);
    }
  }
}
