/**
 * Many files cannot be renamed at one stroke, and picks of two saves side by side would pass for one
 * measurement. So a journal lists the renames first, and the next reader finishes those that remain.
 */
import { abridged } from "../abridged.ts";
import { waitForLocks } from "./lock.ts";
import { basename, dirname, join } from "node:path";
import { realPath } from "./names.ts";

const JOURNAL = ".aimbat-save.part";

export interface Rename {
  /** The new file, which is whole. */
  beside: string;
  place: string;
}

/** Two names in the journal's folder, and the stamp of the file to be replaced. */
type Entry = [beside: string, name: string, stamp: string | null];

function stampOf(path: string): string | null {
  try {
    const { size, mtime } = Deno.lstatSync(path);
    return `${size} ${mtime?.getTime()}`;
  } catch {
    return null;
  }
}

export const journalIn = (folder: string): string => join(folder, JOURNAL);

/** The path and the text of a journal for each folder. */
export function journalsOf(renames: readonly Rename[]): [path: string, text: string][] {
  const folders = Map.groupBy(renames, ({ place }) => realPath(dirname(place)));
  return [...folders].map(([folder, members]) => [
    journalIn(folder),
    JSON.stringify(
      members.map((
        { beside, place },
      ): Entry => [basename(beside), basename(place), stampOf(place)]),
    ),
  ]);
}

/** Null if there is no journal, or only the start of one: then no file was replaced yet. */
function entriesIn(folder: string): Entry[] | null {
  try {
    const entries: Entry[] = JSON.parse(Deno.readTextFileSync(journalIn(folder)));
    const isOurs = ([beside, name]: Entry): boolean =>
      basename(beside) === beside && basename(name) === name &&
      beside.startsWith(`.${name.slice(0, 100)}.`) && beside.endsWith(".part");
    return entries.every(isOurs) ? entries : null;
  } catch {
    return null;
  }
}

function succeeds(work: () => void): boolean {
  try {
    work();
    return true;
  } catch {
    return false;
  }
}

/** Waits for any save in the folders, finishes one that was cut off, and keeps writers out. */
export function lockToRead(
  folders: readonly string[],
  warn: (message: string) => void,
): Disposable {
  const places = folders.map((folder) => realPath(folder));
  // The writer who is waited for may be killed, so the journals are looked at after the wait.
  waitForLocks(places, "read")[Symbol.dispose]();
  for (const folder of folders) finishSave(folder, warn);
  return waitForLocks(places, "read");
}

/** Finishes a save that was cut off. A file that has changed since is left as it is. */
export function finishSave(folder: string, warn: (message: string) => void): void {
  if (!entriesIn(folder)) return;
  // A writer that is alive holds the lock, and takes its journal away before it lets go.
  using _lock = waitForLocks([realPath(folder)], "write");
  const entries = entriesIn(folder);
  if (!entries) return;
  const left = entries.filter(([part, name, stamp]) => {
    const [beside, place] = [join(folder, part), join(folder, name)];
    if (stampOf(place) === stamp) succeeds(() => Deno.renameSync(beside, place));
    return stampOf(beside) !== null;
  });
  if (left.length === 0) {
    succeeds(() => Deno.removeSync(journalIn(folder)));
    warn(`finished a save that was cut off in ${folder}`);
  } else {
    warn(
      `a save was cut off in ${folder} before it reached ` +
        `${abridged(left.map(([, name]) => name))}.\n` +
        "The files may mix the picks of two measurements. Measure from step a, and save again.",
    );
  }
}
