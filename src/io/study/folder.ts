/** A study's results on the disk. docs/catalogue.md lists the files. */
import { basename, join } from "node:path";
import { AimbatError } from "../../errors.ts";
import { indexPage, markedBehind } from "../../figures/study/index-page.ts";
import type { EventRecord, Records } from "../../study/record.ts";
import type { Store } from "../../study/study.ts";
import { type Read, tablesOf } from "../../study/tables.ts";
import { type Shard, TABLES } from "../../study/tasks.ts";
import {
  listFolder,
  makeFolder,
  readText,
  remove,
  statOf,
  writeFile,
  writeFiles,
} from "../disk.ts";
import { digestOnDisk } from "../checksum.ts";
import { finishSave } from "../journal.ts";
import { tryLock } from "../lock.ts";
import { readJson, readRecord, RECORD, removeUnfinished, writeJson } from "./event-folder.ts";
import { learnFrom, storedFirstPass } from "./first-pass.ts";
import { Pool } from "./pool.ts";

interface Manifest {
  format?: string;
  shard?: Shard;
  /** The names in the tables. The first release left them out while a run was under way. */
  events?: string[];
}

const FORMAT = "aimbat batch 1";
const [MANIFEST, INDEX, BEHIND] = ["batch.json", "index.html", "BEHIND.txt"];
const UNDER_WAY = "A run is under way or was cut off, so the tables are those from before it.";

export const readManifest = (out: string): Manifest | undefined => readJson(join(out, MANIFEST));
export const isBatch = (folder: string): boolean => readManifest(folder)?.format === FORMAT;
export const isUnderWay = (out: string): boolean =>
  Boolean(statOf(join(out, BEHIND))) || isBatch(out) && !readManifest(out)!.events;

/** Whether the tables lack something: a run has not ended, or picks were saved since. */
export function isBehind(out: string): boolean {
  const changed = (path: string): number => statOf(path)?.mtime?.getTime() ?? 0;
  return isUnderWay(out) ||
    [...new StudyFolder(out).records()].some(([name, { outcomes, files }]) =>
      outcomes.some(({ archive }) =>
        changed(join(out, name, archive)) >= changed(join(out, name, RECORD)) &&
        digestOnDisk(join(out, name, archive)) !== files[archive]
      )
    );
}

export class StudyFolder implements Store {
  constructor(readonly path: string) {}

  read: Read = (file, parse) => readText(join(this.path, file), parse);
  workers: Store["workers"] = (jobs) => new Pool(this.path, jobs);
  learn: Store["learn"] = (names) =>
    learnFrom(names.map((name) => join(this.path, name)), storedFirstPass);

  has(file: string): boolean {
    return statOf(join(this.path, file)) !== undefined;
  }

  record(name: string): EventRecord | undefined {
    return name === basename(name) ? readRecord(join(this.path, name)) : undefined;
  }

  records(): Records {
    if (!isBatch(this.path)) return new Map();
    const names = readManifest(this.path)!.events ?? listFolder(this.path).map(({ name }) => name);
    return new Map(names.flatMap((name) => {
      const record = this.record(name);
      return record ? [[name, record]] : [];
    }));
  }

  async rewrite(work: () => Promise<Records>, shard?: Shard): Promise<Records> {
    const out = this.path;
    makeFolder(out);
    using lock = tryLock(out);
    if (!lock) throw new AimbatError(`another run is writing in ${out}.\n${OWN_FOLDER}`);
    const before = readManifest(out);
    if (shard && before?.shard?.[1] === shard[1] && before.shard[0] !== shard[0]) {
      throw new AimbatError(`${out} holds shard ${before.shard.join("/")}.\n${OWN_FOLDER}`);
    }
    finishSave(out, () => {});
    removeUnfinished(out);
    writeFile(join(out, BEHIND), `${UNDER_WAY}\nRun the same command again to finish it.\n`);
    if ([...TABLES, INDEX, MANIFEST].every((file) => this.has(file))) {
      writeJson(join(out, MANIFEST), { ...before, shard });
    } else this.#publish(new Map(), shard);
    writeFile(join(out, INDEX), this.read(INDEX, (page) => markedBehind(page, UNDER_WAY)));

    const records = await work();
    this.#publish(records, shard);
    remove(join(out, BEHIND));
    return records;
  }

  #publish(records: Records, shard?: Shard): void {
    const { events, stations, texts } = tablesOf(records, this.read);
    const manifest: Manifest = { format: FORMAT, shard, events: [...records.keys()] };
    const files = {
      ...texts,
      [INDEX]: [indexPage(events, stations, shard)],
      [MANIFEST]: [JSON.stringify(manifest, null, 2) + "\n"],
    };
    const encoder = new TextEncoder();
    writeFiles(
      Object.entries(files).map(([name, pieces]) => [
        join(this.path, name),
        Iterator.from(pieces).map((piece) => encoder.encode(piece)),
      ]),
    );
  }
}

const OWN_FOLDER = "Give each run and each shard an --out of its own, and join them with merge.";
