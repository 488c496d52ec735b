import { AimbatError, ifPossible } from "../errors.ts";
import { DECISIONS_FILE } from "../formats/decisions-file.ts";
import { isUnfinished, linkStatOf, listFolder, statOf } from "./disk.ts";
import { basename, dirname, join, resolve } from "node:path";
import { checkName, realPath } from "./names.ts";

/** What `prepare` writes beside its files. It is never taken for data. */
export const PREPARED_TABLE = "prepared.csv";

export interface FoundFile {
  path: string;
  /** It lay in a folder that was named, so it need not be data. */
  inFolder: boolean;
  isLink: boolean;
}

/** The files that names, folders and patterns (`data/*.BHZ`) stand for, each once. */
export function findFiles(inputs: readonly string[], wanted = "SAC files"): FoundFile[] {
  const found = inputs.flatMap((input): FoundFile[] => {
    const own = linkStatOf(input);
    if (own?.isFile) return [{ path: input, inFolder: false, isLink: false }];
    const paths = matches(input);
    if (paths.length === 0) {
      checkName(input);
      throw new AimbatError(
        `cannot find ${input}.\nGive ${wanted}, or the folder that holds them.`,
      );
    }
    return paths.flatMap((path) =>
      statOf(path)?.isDirectory
        ? filesIn(path)
        : [{ path, inFolder: false, isLink: linkStatOf(path)!.isSymlink }]
    );
  }).filter(({ path, inFolder }) =>
    basename(path) !== DECISIONS_FILE && !(inFolder && basename(path) === PREPARED_TABLE)
  );
  if (inputs.length === 1) return found;
  return [...new Map(found.map((file) => [resolve(file.path), file])).values()];
}

/** The decisions files that lie beside these. */
export function decisionsBeside(files: readonly FoundFile[]): FoundFile[] {
  const paths = files.filter(({ path }) => !path.endsWith(".aimbat"))
    .map(({ path }) => path.slice(0, -basename(path).length) + DECISIONS_FILE);
  const existing = [...new Set(paths)].filter(statOf);
  return existing.map((path) => ({ path, inFolder: true, isLink: false }));
}

/** The folders where these files really lie. */
export function foldersOf(files: readonly FoundFile[]): string[] {
  const places = files.map(({ path, isLink }) =>
    dirname(isLink && ifPossible(() => statOf(path)) ? realPath(path) : path)
  );
  return [...new Set(places)];
}

function filesIn(folder: string): FoundFile[] {
  // A link that cannot be followed counts, so that it is reported when it is read.
  const mayBeFile = (link: string): boolean => ifPossible(() => statOf(link))?.isFile ?? true;
  return listFolder(folder)
    .filter(({ name, isFile, isSymlink }) =>
      !isUnfinished(name) && (isFile || isSymlink && mayBeFile(join(folder, name)))
    )
    .map(({ name, isSymlink: isLink }) => ({ path: join(folder, name), inFolder: true, isLink }));
}

/** A name that exists is taken as it stands, so brackets in a folder's name are no pattern. */
export function matches(pattern: string): string[] {
  if (statOf(pattern)) return [pattern];
  if (!/[*?[]/.test(pattern)) return [];
  const wanted = patternOf(basename(pattern));
  const folders = matches(dirname(pattern)).filter((folder) => statOf(folder)?.isDirectory);
  return folders.flatMap((folder) =>
    listFolder(folder).filter(({ name }) => !name.startsWith(".") && wanted.test(name))
      .map(({ name }) => join(folder, name))
  );
}

function patternOf(glob: string): RegExp {
  const source = glob.replace(/\[(!?)([\w.-]+)\]|[^\w]/g, (text, not, set) => {
    if (set) return `[${not ? "^" : ""}${set}]`;
    return text === "*" ? ".*" : text === "?" ? "." : `\\${text}`;
  });
  try {
    return new RegExp(`^${source}$`);
  } catch {
    throw new AimbatError(`the pattern ${glob} has a range that runs backwards.`);
  }
}
