/** Several studies' folders as one. */
import { join } from "node:path";
import { AimbatError } from "../../errors.ts";
import type { Warn } from "../../formats/input-files.ts";
import { onceEach, type Stored, warnOfMissingShards } from "../../study/merge.ts";
import type { EventRecord, Records } from "../../study/record.ts";
import { warnOfTwins } from "../../study/study.ts";
import { isSameFile, readBytes, writeFile } from "../disk.ts";
import { changedFiles, replaceEvent } from "./event-folder.ts";
import { keepFirstPass, storedFirstPass } from "./first-pass.ts";
import { isBatch, isUnderWay, readManifest, StudyFolder } from "./folder.ts";
import { checkEditFiles } from "./edit-files.ts";
import { mergeEdits } from "./merge-edits.ts";
import { savedByHand, setAsideIn, takeUpSaved } from "./saved-work.ts";
import { plansIn } from "./settings-file.ts";

const AGAIN = "Run its batch command again, which takes up where it left off.";

export async function mergeFolders(
  batches: readonly string[],
  out: string,
  warn: Warn,
): Promise<Records> {
  if (batches.some((batch) => isSameFile(batch, out))) {
    throw new AimbatError(`${out} is one of the batches to merge.\nGive another --out.`);
  }
  const events = onceEach(batches.flatMap(storedIn), warn);
  const shards = batches.map((batch) => readManifest(batch)!.shard);
  warnOfMissingShards(shards.filter((shard) => shard !== undefined), warn);
  batches.forEach(checkEditFiles);
  const used = new Set(events.map(({ record }) => record.settings));
  const plans = batches.flatMap((batch) => [...plansIn(batch)])
    .filter(([id]) => used.has(id) || events.length === 0).map(([, plan]) => plan);
  const whole = new StudyFolder(out);
  const records = await whole.rewrite(() => {
    const takeUp = (name: string): EventRecord | undefined => {
      const record = whole.record(name);
      // What the first release left is copied as it is, for a batch to take up.
      const isCopy = savedByHand(join(out, name), record).length === 0;
      return isCopy
        ? record
        : takeUpSaved(out, name, undefined, (text) => warn(`${name}: ${text}`));
    };
    for (const name of whole.records().keys()) takeUp(name);
    mergeEdits(batches, events, out, warn);
    for (const { name, folder, record } of events) {
      const files = Object.keys(record.files).map((file) =>
        [file, readBytes(join(folder, file))] as const
      );
      replaceEvent(out, name, new Map(files), record, () => takeUp(name));
      for (const file of setAsideIn(folder)) {
        writeFile(join(out, name, file), readBytes(join(folder, file)));
      }
      keepFirstPass(join(out, name), storedFirstPass(folder));
    }
    return Promise.resolve(new Map(events.map(({ name, record }) => [name, record])));
  }, { plans, warn });
  warnOfTwins(records, warn);
  return records;
}

function storedIn(batch: string): Stored[] {
  if (!isBatch(batch)) {
    throw new AimbatError(`${batch} holds no batch.\nGive the --out folders of aimbat batch.`);
  }
  if (isUnderWay(batch)) throw new AimbatError(`the batch in ${batch} has not finished.\n${AGAIN}`);
  return readManifest(batch)!.events!.map((name) => {
    const [folder, record] = [join(batch, name), new StudyFolder(batch).record(name)];
    if (
      !record || record.stale ||
      [...changedFiles(folder, record), ...savedByHand(folder, record, true)].length > 0
    ) {
      throw new AimbatError(`${folder} has changed since its batch ended.\n${AGAIN}`);
    }
    return { name, folder, record };
  });
}
