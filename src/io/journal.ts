/**
 * Many files cannot be renamed at one stroke, and picks of two saves side by side would pass for one
 * measurement. So a journal lists the renames first, and the next reader finishes those that remain.
 */
import * as v from "npm:valibot@1.6.0";
import { abridged } from "../abridged.ts";
import { AimbatError, systemCause, type Warn } from "../errors.ts";
import { waitForLocks } from "./lock.ts";
import { basename, dirname, join } from "node:path";
import { isMissing, realPath, unlessMissing } from "./names.ts";

const JOURNAL = ".aimbat-save.part";

interface Rename {
  /** The new file, which is whole. */
  beside: string;
  place: string;
}

/** The new file and the old one, both in the journal's folder, and the stamp of the old one. */
const ENTRY = v.pipe(
  v.tuple([v.string(), v.string(), v.nullable(v.string())]),
  v.check(([beside, name]) =>
    basename(beside) === beside && basename(name) === name &&
    beside.startsWith(`.${name.slice(0, 100)}.`) && beside.endsWith(".part")
  ),
);
type Entry = v.InferOutput<typeof ENTRY>;

const JOURNAL_TEXT = v.pipe(v.string(), v.parseJson(), v.array(ENTRY));

function stampOf(path: string): string | null {
  const info = unlessMissing(path, Deno.lstatSync);
  return info ? `${info.size} ${info.mtime?.getTime()}` : null;
}

const journalPath = (folder: string): string => join(folder, JOURNAL);

/** The path and the text of a journal for each folder. */
export function planJournals(renames: readonly Rename[]): [path: string, text: string][] {
  const folders = Map.groupBy(renames, ({ place }) => realPath(dirname(place)));
  return [...folders].map(([folder, members]) => [
    journalPath(folder),
    JSON.stringify(
      members.map((
        { beside, place },
      ): Entry => [basename(beside), basename(place), stampOf(place)]),
    ),
  ]);
}

/** Null if there is no journal, or only the start of one: then no file was replaced yet. */
function readJournal(folder: string): Entry[] | null {
  const read = v.safeParse(JOURNAL_TEXT, unlessMissing(journalPath(folder), Deno.readTextFileSync));
  return read.success ? read.output : null;
}

/** A reader may have no right to write here, and where there are no locks another may come first. */
function tryChange(change: () => void): void {
  try {
    change();
  } catch (error) {
    const { PermissionDenied, NotCapable } = Deno.errors;
    const isReadOnly = error instanceof PermissionDenied || error instanceof NotCapable ||
      (error as { code?: string }).code === "EROFS";
    if (isReadOnly || isMissing(error)) return;
    throw new AimbatError(`cannot finish a save that was cut off: ${systemCause(error)}.`);
  }
}

/** Waits for any save in the folders, finishes one that was cut off, and keeps writers out. */
export function lockToRead(folders: readonly string[], warn: Warn): Disposable {
  const places = folders.map((folder) => realPath(folder));
  // The writer who is waited for may be killed, so the journals are looked at after the wait.
  waitForLocks(places, "read")[Symbol.dispose]();
  for (const folder of folders) finishSave(folder, warn);
  return waitForLocks(places, "read");
}

/** Finishes a save that was cut off. A file that has changed since is left as it is. */
export function finishSave(folder: string, warn: Warn): void {
  if (!readJournal(folder)) return;
  // A writer that is alive holds the lock, and takes its journal away before it lets go.
  using _lock = waitForLocks([realPath(folder)], "write");
  const entries = readJournal(folder);
  if (!entries) return;
  const left = entries.filter(([part, name, stamp]) => {
    const [beside, place] = [join(folder, part), join(folder, name)];
    if (stampOf(place) === stamp) tryChange(() => Deno.renameSync(beside, place));
    return stampOf(beside) !== null;
  });
  if (left.length === 0) {
    tryChange(() => Deno.removeSync(journalPath(folder)));
    warn(`finished a save that was cut off in ${folder}`);
  } else {
    warn(
      `a save was cut off in ${folder} before it reached ` +
        `${abridged(left.map(([, name]) => name))}.\n` +
        "The files may mix the picks of two measurements. Measure from step a, and save again.",
    );
  }
}
