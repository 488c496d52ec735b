/** Several studies' folders as one. */
import { join } from "node:path";
import { AimbatError } from "../../errors.ts";
import type { Warn } from "../../formats/input-files.ts";
import { onceEach, type Stored, warnOfMissingShards } from "../../study/merge.ts";
import type { Records } from "../../study/record.ts";
import { warnOfTwins } from "../../study/study.ts";
import { isSameFile, readBytes, writeFile } from "../disk.ts";
import { changedFiles, clearEvent, writeRecord } from "./event-folder.ts";
import { keepFirstPass, storedFirstPass } from "./first-pass.ts";
import { isBatch, isUnderWay, readManifest, StudyFolder } from "./folder.ts";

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
  const records = await new StudyFolder(out).rewrite(() => {
    for (const { name, folder, record } of events) {
      const target = join(out, name);
      clearEvent(target, (message) => warn(`${name}: ${message}`));
      for (const file in record.files) writeFile(join(target, file), readBytes(join(folder, file)));
      keepFirstPass(target, storedFirstPass(folder));
      writeRecord(target, record);
    }
    return Promise.resolve(new Map(events.map(({ name, record }) => [name, record])));
  });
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
    if (!record || changedFiles(folder, record).length > 0) {
      throw new AimbatError(`${folder} has changed since its batch ended.\n${AGAIN}`);
    }
    return { name, folder, record };
  });
}
