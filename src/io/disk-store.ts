/** The store as a folder on the disk. */
import { dirname, resolve } from "node:path";
import { checkLimit } from "../formats/limits.ts";
import type { FileContents, Store } from "../store/store.ts";
import {
  isUnfinished,
  linkStatOf,
  listFolder,
  makeFolder,
  onDisk,
  readText,
  remove,
  statOf,
  writeFiles,
} from "./disk.ts";
import { finishSave } from "./journal.ts";
import { waitForFile, waitForLocks } from "./lock.ts";
import { realPath } from "./names.ts";

export class DiskStore implements Store {
  readonly folder: string;

  constructor(folder: string) {
    this.folder = resolve(folder);
  }

  size(path: string): number | undefined {
    const info = statOf(this.#at(path));
    return info?.isFile ? info.size : undefined;
  }

  get(path: string, start = 0, count?: number): Uint8Array | undefined {
    const size = this.size(path);
    if (size === undefined) return undefined;
    checkLimit("bytes", count ?? size, this.#at(path));
    return onDisk(`cannot read ${this.#at(path)}`, () => {
      if (count === undefined) return Deno.readFileSync(this.#at(path));
      using file = Deno.openSync(this.#at(path));
      if (start > 0) file.seekSync(start, Deno.SeekMode.Start);
      const bytes = new Uint8Array(count);
      let filled = 0;
      for (let read; filled < count && (read = file.readSync(bytes.subarray(filled)));) {
        filled += read;
      }
      return bytes.subarray(0, filled);
    });
  }

  /** A link that leads nowhere is an error, or what it stood for would be lost unseen. */
  getTyped(path: string): string | undefined {
    return linkStatOf(this.#at(path)) && readText(this.#at(path), String);
  }

  put(files: Iterable<readonly [string, FileContents | null]>): void {
    const placed = [...files].map(([path, contents]) => [this.#at(path), contents] as const);
    for (const [path] of placed.filter(([path, contents]) => contents === null && statOf(path))) {
      remove(path);
      if (dirname(path) !== this.folder && listFolder(dirname(path)).length === 0) {
        remove(dirname(path));
      }
    }
    const written = placed.flatMap(([path, contents]) =>
      contents === null ? [] : [[path, contents] as const]
    );
    new Set(written.map(([path]) => dirname(path))).forEach(makeFolder);
    writeFiles(written);
  }

  list(folder: string): string[] {
    const isFolder = statOf(this.#at(folder))?.isDirectory;
    return isFolder ? listFolder(this.#at(folder)).map(({ name }) => name) : [];
  }

  lock(name: string): Disposable {
    return waitForFile(this.#at(`.${name}.lock`));
  }

  /** It also finishes the renames of a writer that was killed there. */
  lockFolder(folder: string): Disposable {
    const lock = waitForLocks([realPath(this.#at(folder))], "write");
    for (const each of withSubfolders(this.#at(folder))) finishSave(each, () => {});
    return lock;
  }

  /** Clears up after writers that were killed anywhere in the store. None may be alive. */
  tidy(): void {
    for (const each of withSubfolders(this.folder)) {
      finishSave(each, () => {});
      for (const { name } of listFolder(each)) if (isUnfinished(name)) remove(`${each}/${name}`);
    }
  }

  #at(path: string): string {
    return `${this.folder}/${path}`;
  }
}

const withSubfolders = (folder: string): string[] => [
  folder,
  ...listFolder(folder).filter(({ isDirectory }) => isDirectory).flatMap(({ name }) =>
    withSubfolders(`${folder}/${name}`)
  ),
];
