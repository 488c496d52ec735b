/** Opens a study's results on the disk, to read them or as their only writer. */
import { join } from "node:path";
import { AimbatError, attempt, type Warn } from "../errors.ts";
import { indexPage } from "../figures/study/index-page.ts";
import { drawThumbnail } from "../figures/study/picture.ts";
import { inputDigest, programDigest } from "../io/checksum.ts";
import { DiskStore } from "../io/disk-store.ts";
import { statOf } from "../io/disk.ts";
import { inputFiles, readInput } from "../io/input.ts";
import { finishSave } from "../io/journal.ts";
import { tryLock, waitForLock } from "../io/lock.ts";
import { isReleasedStudy, migrateStudy } from "../legacy/study/migrate.ts";
import { message, option } from "../remedies.ts";
import { withoutWriting } from "../store/store.ts";
import { type Environment, StudyFolder } from "../study/folder.ts";
import { MANIFEST, SETTINGS_FILE } from "../study/names.ts";
import { openTables, type StudyContents } from "../study/reading.ts";
import { needsRestoring, restore } from "../study/restore.ts";
import { markIndex, updateStudy } from "../study/update.ts";

const ENVIRONMENT: Environment = {
  program: programDigest,
  hasInput: (path) => [path].flat().every(statOf),
  input(path, warn) {
    const files = attempt(() => inputFiles([path].flat(), warn));
    return {
      digest: files instanceof AimbatError ? files.message : inputDigest(files),
      read() {
        if (files instanceof AimbatError) throw files;
        return readInput([path].flat(), warn, files);
      },
    };
  },
  picture: drawThumbnail,
  indexPage,
};

/** The folder as it lies, which may be an earlier release's or hold nothing yet. */
export const folderAt = (out: string): StudyFolder =>
  new StudyFolder(new DiskStore(out), ENVIRONMENT);

export function isStudyFolder(out: string): boolean {
  const start = new TextDecoder().decode(new DiskStore(out).get(MANIFEST, 0, 64));
  return /^\{\s*"format": "aimbat batch \d+"/.test(start) ||
    [SETTINGS_FILE, "events.csv", "stations.csv"].every((file) => statOf(join(out, file))?.isFile);
}

export function checkStudyFolder(out: string): void {
  if (!isStudyFolder(out)) {
    throw new AimbatError(
      message`${out} holds no results.\nGive the ${option("out")} folder of batch or merge.`,
    );
  }
}

const isOutdated = (folder: StudyFolder): boolean =>
  isReleasedStudy(folder) || needsRestoring(folder);

function upgrade(folder: StudyFolder, warn: Warn): StudyFolder {
  if (isReleasedStudy(folder)) migrateStudy(folder, warn);
  if (needsRestoring(folder)) restore(folder);
  return folder;
}

/** Nothing is written, so it also opens a folder that is read-only or in use. */
export const openToRead = (out: string): StudyFolder =>
  upgrade(new StudyFolder(withoutWriting(new DiskStore(out)), ENVIRONMENT), () => {});

/** The rows of all its tables. */
export function readContents(out: string, warn: Warn): StudyContents {
  checkStudyFolder(out);
  return openTables(openToRead(out), warn).contents();
}

/** Edits may be stored at any time, also while a batch runs. */
export function openToEdit(out: string, warn: Warn): StudyFolder {
  const folder = folderAt(out);
  if (isOutdated(folder)) lockToWrite(folder, warn)?.[Symbol.dispose]();
  if (isReleasedStudy(folder)) throw busyWriting(out);
  return folder;
}

export const busyWriting = (out: string): AimbatError =>
  new AimbatError(
    message`another run is writing in ${out}.\nGive each run and each shard an ${
      option("out")
    } of its own, and join them with merge.`,
  );

/** Waits for anyone who only takes edits up. Null if a batch or a merge is writing. */
export function lockToWrite(folder: StudyFolder, warn: Warn): Disposable | null {
  const out = folder.store.folder;
  using held = new DisposableStack();
  while (!held.use(tryLock(out))) {
    if (folder.isUnderWay) return null;
    waitForLock();
  }
  if (folder.isUnderWay) new DiskStore(out).tidy();
  else finishSave(out, () => {});
  upgrade(folder, warn);
  return held.move();
}

/** Brings the tables up to date with the edits. False if a run holds the folder, which then does that. */
export function refreshStudy(folder: StudyFolder, warn: Warn): boolean {
  using held = lockToWrite(folder, warn);
  // Only its own command can finish a run that was cut off.
  if (held && updateStudy(folder, warn) && folder.isUnderWay) markIndex(folder, true);
  return held !== null;
}
