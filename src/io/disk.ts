/** Reading and safe writing, with errors that name the file. */
import { AimbatError, explaining, ifPossible, systemCause } from "../errors.ts";
import { checkLimit, type Limit } from "../formats/limits.ts";
import { planJournals } from "./journal.ts";
import { waitForLocks } from "./lock.ts";
import { Buffer, isUtf8 } from "node:buffer";
import { basename, dirname, join } from "node:path";
import { checkName, realPath, unlessMissing } from "./names.ts";

export type FileContents = string | Uint8Array | readonly Uint8Array[];
/** Pieces may also be made one by one, for a file that should never be in memory whole. */
type Source = FileContents | Iterable<Uint8Array>;

/** A failure of the system in `work` becomes an error that starts with `context`. */
export function onDisk<T>(context: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof AimbatError) throw error;
    throw new AimbatError(`${context}: ${systemCause(error)}.`);
  }
}

/** A file past its limit is refused before it is read. */
export function readBytes(path: string, limit: Limit = "bytes"): Uint8Array {
  const info = statOf(path);
  if (!info) checkName(path);
  checkLimit(limit, info?.size ?? 0, path);
  const hasSize = !info || info.isFile || info.isDirectory;
  return onDisk(
    `cannot read ${path}`,
    () => hasSize ? Deno.readFileSync(path) : readStream(path, limit),
  );
}

/** A pipe or a device tells no size, and may never end. */
function readStream(path: string, limit: Limit): Uint8Array {
  using file = Deno.openSync(path);
  const [block, pieces] = [new Uint8Array(BLOCK_BYTES), [] as Uint8Array[]];
  for (let count, total = 0; (count = file.readSync(block)) !== null;) {
    checkLimit(limit === "bytes" ? "text" : limit, total += count, path);
    pieces.push(block.slice(0, count));
  }
  return new Uint8Array(Buffer.concat(pieces));
}

/** PowerShell and Notepad's "Unicode" write UTF-16, after a byte-order mark. */
export const decoderFor = (start: Uint8Array): TextDecoder =>
  new TextDecoder({ "255,254": "utf-16le", "254,255": "utf-16be" }[start.subarray(0, 2).join()]);

/** Reads a text file and parses it. A failure of either names the file. */
export function readText<T>(path: string, parse: (text: string) => T, limit: Limit = "typed"): T {
  const bytes = readBytes(path, limit);
  let text = decoderFor(bytes).decode(bytes);
  // Excel on Windows saves "CSV" in its own code page, which is no valid UTF-8.
  if (limit === "typed" && text.includes("\uFFFD") && !isUtf8(bytes)) {
    text = new TextDecoder("windows-1252").decode(bytes);
  }
  return explaining(`cannot read ${path}`, () => parse(text));
}

/** Undefined if the file is missing or damaged. */
export function readJson<T>(path: string): T | undefined {
  try {
    return statOf(path) && (readText(path, JSON.parse, "table") ?? undefined);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** Undefined if nothing is there. A path that may not be looked at is an error. */
export const statOf = (path: string): Deno.FileInfo | undefined =>
  unlessMissing(path, Deno.statSync);

/** As `statOf`, but of a link itself. */
export const linkStatOf = (path: string): Deno.FileInfo | undefined =>
  unlessMissing(path, Deno.lstatSync);

/** Whether two paths lead to one file, also through links. */
export function isSameFile(a: string, b: string): boolean {
  return Boolean(statOf(a) && statOf(b)) && realPath(a) === realPath(b);
}

export function listFolder(folder: string): Deno.DirEntry[] {
  if (!statOf(folder)) checkName(folder);
  return onDisk(`cannot read ${folder}`, () => [...Deno.readDirSync(folder)])
    .sort((a, b) => a.name < b.name ? -1 : 1);
}

export function makeFolder(folder: string): void {
  if (!ifPossible(() => statOf(folder))) checkName(folder);
  onDisk(`cannot make the folder ${folder}`, () => Deno.mkdirSync(folder, { recursive: true }));
}

/** A file that is being written. One that a killed process left behind is never taken for data. */
export function isUnfinished(name: string): boolean {
  return name.startsWith(".") && name.endsWith(".part");
}

/** Waits for other writers in the folders where these files really lie, and keeps them out. */
export function lockToWrite(paths: Iterable<string>): Disposable {
  const folders = new Set([...paths].map((path) => dirname(realPathOf(path))));
  return waitForLocks([...folders].map(realPathOf), "write");
}

const realPathOf = (path: string): string => statOf(path) ? realPath(path) : path;

/**
 * Writes all files beside their places, and only then renames them. Each file is whole at every
 * moment, and a full disk changes none. A link is followed, and a file keeps its permissions.
 */
export function writeFiles(files: Iterable<readonly [path: string, contents: Source]>): void {
  const written: { path: string; place: string; beside: string }[] = [];
  let journals: [path: string, text: string][] = [];
  using lock = new DisposableStack();
  try {
    for (const [path, contents] of files) {
      // A path that may not be looked at fails below, as one that cannot be written.
      const old = ifPossible(() => statOf(path));
      if (!old) checkName(path);
      if (old?.isDirectory) throw new AimbatError(`cannot write ${path}: it is a folder.`);
      onDisk(`cannot write ${path}`, () => {
        const place = old ? realPath(path) : path;
        const beside = join(dirname(place), `.${basename(place).slice(0, 100)}.${token()}.part`);
        written.push({ path, place, beside });
        writeNewFile(beside, contents, old);
      });
    }
    if (written.length > 1) {
      lock.use(lockToWrite(written.map(({ place }) => place)));
      journals = planJournals(written);
    }
    for (const [path, text] of journals) writeFiles([[path, text]]);
  } catch (error) {
    for (const [path] of journals) remove(path);
    for (const { beside } of written) ifPossible(() => remove(beside));
    throw error;
  }
  for (const { path, place, beside } of written) {
    try {
      Deno.renameSync(beside, place);
    } catch (error) {
      // Where folders cannot be locked, a reader that met the journal may have done this rename.
      if (journals.length > 0 && !statOf(beside) && statOf(place)) continue;
      if (journals.length === 0) remove(beside);
      throw new AimbatError(`cannot write ${path}: ${systemCause(error)}.`);
    }
  }
  for (const [path] of journals) remove(path);
}

export function remove(path: string): void {
  if (statOf(path)) onDisk(`cannot remove ${path}`, () => Deno.removeSync(path));
}

export function writeFile(path: string, contents: FileContents): void {
  makeFolder(dirname(path));
  writeFiles([[path, contents]]);
}

const token = (): string => crypto.randomUUID().slice(0, 8);

/** A saved event has a piece for each trace, and each write is a call to the system. */
const BLOCK_BYTES = 1 << 18;

/** The same bytes in fewer pieces. Each is overwritten by the next. */
function* inBlocks(pieces: Iterable<Uint8Array>): Generator<Uint8Array> {
  const block = new Uint8Array(BLOCK_BYTES);
  let filled = 0;
  for (const piece of pieces) {
    if (filled + piece.length > BLOCK_BYTES) {
      yield block.subarray(0, filled);
      filled = 0;
    }
    if (piece.length > BLOCK_BYTES) yield piece;
    else {
      block.set(piece, filled);
      filled += piece.length;
    }
  }
  yield block.subarray(0, filled);
}

function writeNewFile(path: string, contents: Source, old: Deno.FileInfo | undefined): void {
  const bytes = typeof contents === "string" ? new TextEncoder().encode(contents) : contents;
  using file = Deno.openSync(path, { write: true, createNew: true });
  for (const piece of bytes instanceof Uint8Array ? [bytes] : inBlocks(bytes)) {
    for (let done = 0; done < piece.length;) done += file.writeSync(piece.subarray(done));
  }
  // What replaces a file must be on the disk before the old one goes.
  if (old) file.syncDataSync();
  if (old?.mode && Deno.build.os !== "windows") Deno.chmodSync(path, old.mode & 0o7777);
}
