/** FMTOMO's files in a folder that may also hold an earlier export, and a user's own files. */
import { basename, dirname, join } from "node:path";
import { abridged } from "../abridged.ts";
import { AimbatError, type Warn } from "../errors.ts";
import {
  BAND_FOLDER,
  CORRECTIONS_NOTE,
  parseSourceList,
  SOURCE_LIST,
} from "../formats/tables/fmtomo.ts";
import {
  listFolder,
  lockToWrite,
  makeFolder,
  onDisk,
  readText,
  remove,
  statOf,
} from "../io/disk.ts";

/** Where the new files wait until all are written. The next export clears what a killed one left. */
const STAGING = ".fmtomo.part";

/**
 * Puts `files`, named from `folder`, in place of the earlier export there, and gives their paths.
 *
 * No rename can swap a folder that holds other things. So all new files are written beside, then all
 * old ones go, and only then do the new ones come: the folder never holds files of two exports. The
 * source lists go last and come first, so the next export finds whatever a killed one left.
 */
export function writeFmtomoFolder(
  folder: string,
  files: Iterable<readonly [name: string, text: string]>,
  warn: Warn,
): string[] {
  const staging = join(folder, STAGING);
  makeFolder(folder);
  using _lock = lockToWrite([staging]);
  const names: string[] = [];
  makeFolder(staging);
  try {
    for (const [name, text] of files) {
      const [path, beside] = [join(folder, name), join(staging, `${names.length}`)];
      if (statOf(path)?.isDirectory) throw new AimbatError(`cannot write ${path}: it is a folder.`);
      onDisk(`cannot write ${path}`, () => Deno.writeTextFileSync(beside, text));
      names.push(name);
    }
    const paths = names.map((name) => join(folder, name));
    const earlier = findExported(folder);
    const subfolders = new Set(paths.map(dirname));
    const earlierSubfolders = new Set(earlier.map(dirname));
    subfolders.forEach(makeFolder);
    [...new Set([...earlier, ...paths])].sort((a, b) => rank(b) - rank(a)).forEach(remove);
    for (const [i, path] of [...paths.entries()].sort(([, a], [, b]) => rank(a) - rank(b))) {
      onDisk(`cannot write ${path}`, () => Deno.renameSync(join(staging, `${i}`), path));
    }
    for (const subfolder of earlierSubfolders.union(subfolders)) tidy(subfolder, paths, warn);
    return paths;
  } finally {
    onDisk(`cannot remove ${staging}`, () => Deno.removeSync(staging, { recursive: true }));
  }
}

/** The order in which files come: the lists, the note, the picks. */
const rank = (path: string): number =>
  basename(path) === SOURCE_LIST ? 0 : basename(path) === CORRECTIONS_NOTE ? 1 : 2;

/** The source lists of the export in `folder`, and the pick files that they name. */
function findExported(folder: string): string[] {
  // A band's folder with a note of its own is another export.
  const bands = listFolder(folder).filter(({ name }) => BAND_FOLDER.test(name))
    .map(({ name }) => join(folder, name))
    .filter((band) => !statOf(join(band, CORRECTIONS_NOTE)));
  return [folder, ...bands].flatMap((place) => {
    const list = join(place, SOURCE_LIST);
    const picks = statOf(list)?.isFile ? readText(list, parseSourceList) : [];
    return picks.length > 0 ? [list, ...picks.map((name) => join(place, name))] : [];
  });
}

/** Removes a band's folder that is left empty, and names the pick files that are not `ours`. */
function tidy(folder: string, ours: readonly string[], warn: Warn): void {
  const left = new Set(listFolder(folder).map(({ name }) => join(folder, name)));
  if (left.size === 0) return remove(folder);
  const others = [...left.difference(new Set(ours))].filter((path) => path.endsWith(".ttr"));
  if (others.length === 0) return;
  warn(
    `${folder} also holds ${abridged(others.map((path) => basename(path)))}, ` +
      `which this export's ${SOURCE_LIST} does not list.\nDelete them, or export to a new folder.`,
  );
}
