/** A study's results on the disk. docs/catalogue.md lists the files. */
import { basename, join } from "node:path";
import { AimbatError } from "../../errors.ts";
import { indexPage, markedBehind } from "../../figures/study/index-page.ts";
import type { Warn } from "../../formats/input-files.ts";
import type { Findings } from "../../study/findings.ts";
import type { EventRecord, Records } from "../../study/record.ts";
import type { Rewriting, Store } from "../../study/study.ts";
import { type Read, tablesOf } from "../../study/tables.ts";
import {
  MAIN_TABLES,
  SETTINGS_FILE,
  type Shard,
  SOLUTION_TABLES,
  type Task,
} from "../../study/tasks.ts";
import {
  listFolder,
  makeFolder,
  readJson,
  readText,
  remove,
  statOf,
  writeFile,
  writeFiles,
} from "../disk.ts";
import { finishSave } from "../journal.ts";
import { tryLock, waitForFile, waitForLock } from "../lock.ts";
import { readRecord, removeUnfinished, writeJson } from "./event-folder.ts";
import { learnFrom, storedFirstPass } from "./first-pass.ts";
import { Pool } from "./pool.ts";
import { behindIn, catchingUp, warnOfIdleEdits } from "./catch-up.ts";
import { checkEditFiles, locked } from "./edit-files.ts";
import { flagsOfFirstRelease, savedByHand, takeUpSaved } from "./saved-work.ts";
import { formatPlans, idOf, plansIn } from "./settings-file.ts";

interface Manifest {
  format?: string;
  shard?: Shard;
  /** The names in the tables. The first release left them out while a run was under way. */
  events?: string[];
  findings?: Findings;
}

const FORMAT = "aimbat batch 1";
const [MANIFEST, INDEX, BEHIND] = ["batch.json", "index.html", "BEHIND.txt"];
const UNDER_WAY = "A run is under way or was cut off, so the tables are those from before it.";
const REFRESHING = "Edits are being taken up, so the tables are those from before them.\n";

export const readManifest = (out: string): Manifest | undefined => readJson(join(out, MANIFEST));
export const isBatch = (folder: string): boolean => readManifest(folder)?.format === FORMAT;
export const isUnderWay = (out: string): boolean =>
  Boolean(statOf(join(out, BEHIND))) || isBatch(out) && !readManifest(out)!.events;

/** Whether the tables lack something: a run has not ended, or an edit was made since. */
export function isBehind(out: string): boolean {
  return isUnderWay(out) || behindIn(out, new StudyFolder(out).records()).length > 0;
}

/** The tables in whose place an event of an earlier release has its folder. The event stays. */
export const tablesDisplacedIn = (out: string): string[] =>
  SOLUTION_TABLES.filter((table) => statOf(join(out, table))?.isDirectory);

/** A refresh holds it around the folder's own lock, so that a run can wait for that alone. */
const REFRESH_LOCK = ".refresh.lock";

function lockAfterRefresh(out: string): Disposable | null {
  using _turn = waitForFile(join(out, REFRESH_LOCK));
  return tryLock(out);
}

export class StudyFolder implements Store {
  constructor(readonly path: string) {}

  read: Read = (file, parse) => readText(join(this.path, file), parse, "table");
  workers: Store["workers"] = (jobs) => new Pool(this.path, jobs);
  learn: Store["learn"] = (names) =>
    learnFrom(names.map((name) => join(this.path, name)), storedFirstPass);

  idOf: Store["idOf"] = idOf;

  has(file: string): boolean {
    return statOf(join(this.path, file))?.isFile === true;
  }

  findings(): Findings | undefined {
    return readManifest(this.path)?.findings;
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

  takeUp(tasks: readonly Task[], warn: Warn): void {
    const records = this.records();
    const flags = flagsOfFirstRelease(this.path, records);
    const byName = new Map(tasks.map((task) => [task.name, task]));
    for (const name of new Set([...records.keys(), ...byName.keys()])) {
      const record = this.record(name);
      const isWaiting = record && record.source === undefined ||
        savedByHand(join(this.path, name), record, true).length > 0;
      const tell: Warn = (text) => warn(`${name}: ${text}`);
      if (isWaiting) takeUpSaved(this.path, name, byName.get(name), tell, flags);
    }
  }

  async rewrite(work: () => Promise<Records>, { plans, shard, warn }: Rewriting): Promise<Records> {
    const out = this.path;
    makeFolder(out);
    using held = lockAfterRefresh(out);
    if (!held) throw new AimbatError(`another run is writing in ${out}.\n${OWN_FOLDER}`);
    const before = readManifest(out);
    if (shard && before?.shard?.[1] === shard[1] && before.shard[0] !== shard[0]) {
      throw new AimbatError(`${out} holds shard ${before.shard.join("/")}.\n${OWN_FOLDER}`);
    }
    locked(out, () => checkEditFiles(out));
    finishSave(out, () => {});
    removeUnfinished(out);
    writeFile(join(out, BEHIND), `${UNDER_WAY}\nRun the same command again to finish it.\n`);
    writeFile(join(out, SETTINGS_FILE), formatPlans([...plansIn(out).values(), ...plans]));
    if ([...MAIN_TABLES, INDEX, MANIFEST].every((file) => this.has(file))) {
      writeJson(join(out, MANIFEST), { ...before, shard });
    } else this.#publish(new Map(), shard);
    this.#markIndex();

    const records = this.#publishWithEdits(await work(), shard, warn);
    writeFile(join(out, SETTINGS_FILE), formatPlans(plans));
    remove(join(out, BEHIND));
    warnOfIdleEdits(out, records, shard, warn);
    if (!shard || shard[1] === 1) this.findings()?.warnings.forEach((text) => warn(text));
    for (const table of tablesDisplacedIn(out)) {
      warn(
        `${table} is not written, as an event's folder has that name.\n` +
          `To get the table, run: aimbat merge ${out} --out OTHER`,
      );
    }
    return records;
  }

  /** Brings the results and the tables up to date with the edits. False if a run holds the folder. */
  refresh(warn: Warn): boolean {
    const out = this.path;
    using _turn = waitForFile(join(out, REFRESH_LOCK));
    using held = tryLock(out);
    if (!held) return false;
    const records = this.records();
    const mark = this.has(BEHIND) ? this.read(BEHIND, String) : undefined;
    if (mark !== REFRESHING && behindIn(out, records).length === 0) return true;
    // Only its own command can finish a run that was cut off.
    const isCutOff = mark !== undefined && mark !== REFRESHING;
    if (!isCutOff) writeFile(join(out, BEHIND), REFRESHING);
    this.#publishWithEdits(records, readManifest(out)!.shard, warn);
    if (isCutOff) this.#markIndex();
    else remove(join(out, BEHIND));
    return true;
  }

  /** As `refresh`, but it waits for another refresh to end. It does not wait for a run. */
  refreshInTurn(warn: Warn): void {
    const isRun = (): boolean => {
      try {
        return this.read(BEHIND, String) !== REFRESHING;
      } catch {
        // There is no mark, or it went just now.
        return false;
      }
    };
    while (!this.refresh(warn) && !isRun()) waitForLock();
  }

  #markIndex(): void {
    writeFile(join(this.path, INDEX), this.read(INDEX, (page) => markedBehind(page, UNDER_WAY)));
  }

  /** Edits may come at any time, also while the tables are written. */
  #publishWithEdits(records: Records, shard: Shard | undefined, warn: Warn): Records {
    const now = new Map(records);
    const catchUp = catchingUp(this.path, now, warn);
    catchUp();
    do this.#publish(now, shard); while (catchUp());
    return now;
  }

  #publish(records: Records, shard?: Shard): void {
    const { events, stations, findings, texts } = tablesOf(records, this.read);
    const manifest: Manifest = { format: FORMAT, shard, events: [...records.keys()], findings };
    const files = {
      ...texts,
      [INDEX]: [indexPage(events, stations, findings, shard)],
      [MANIFEST]: [JSON.stringify(manifest, null, 2) + "\n"],
    };
    const displaced = tablesDisplacedIn(this.path);
    const encoder = new TextEncoder();
    writeFiles(
      Object.entries(files).filter(([name]) => !displaced.includes(name)).map(([name, pieces]) => [
        join(this.path, name),
        Iterator.from(pieces).map((piece) => encoder.encode(piece)),
      ]),
    );
  }
}

const OWN_FOLDER = "Give each run and each shard an --out of its own, and join them with merge.";
