/** A folder of files, and the values that are kept in it under the keys of what they were made from. */
import * as v from "npm:valibot@1.6.0";
import { crc32, digest } from "../signal/checksums.ts";

/** Pieces may be made one by one, for a file that should never be in memory whole. */
export type FileContents = string | Uint8Array | Iterable<Uint8Array>;

/** Paths count from `folder`, with "/" between their parts. What is not a file is undefined. */
export interface Store {
  readonly folder: string;
  size(path: string): number | undefined;
  /** The whole file, or up to `count` bytes from `start`. */
  get(path: string, start?: number, count?: number): Uint8Array | undefined;
  /** A file that people may have typed, in whatever encoding their editor saved. */
  getTyped(path: string): string | undefined;
  /** Removes those that are null, and then writes all of the others or none. */
  put(files: Iterable<readonly [path: string, contents: FileContents | null]>): void;
  list(folder: string): string[];
  /** Waits until no other thread or process holds the lock of this name. */
  lock(name: string): Disposable;
  /** Waits until a `put` in the folder has ended, and keeps others out. */
  lockFolder(folder: string): Disposable;
}

export function getText(store: Store, path: string): string | undefined {
  const bytes = store.get(path);
  return bytes && new TextDecoder().decode(bytes);
}

/** A key is a digest of all that a value is made from. Equal values must give equal JSON. */
export const keyOf = (...inputs: unknown[]): string => digest(JSON.stringify(inputs));

/** The text of a file that holds `value` under `key`. */
export const keyed = (key: string, value: unknown): string => JSON.stringify({ key, value }) + "\n";

/** Reads only the start of the file. */
export function storedKey(store: Store, path: string): string | undefined {
  return new TextDecoder().decode(store.get(path, 0, 64)).match(/^\{"key":"(\w*)","value":/)?.[1];
}

/**
 * What is kept at `path`, under whatever key. A damaged file holds nothing. Give a schema, unless
 * the key will show that this very program wrote the value.
 */
export function stored<T>(
  store: Store,
  path: string,
  schema?: v.GenericSchema<unknown, T>,
): { key: string; value: T } | undefined {
  return storedJson(
    store,
    path,
    v.object({ key: v.string(), value: schema ?? v.custom<T>(() => true) }),
  );
}

/** Undefined if the file is missing, or is not what the schema says. */
export function storedJson<T>(
  store: Store,
  path: string,
  schema: v.GenericSchema<unknown, T>,
): T | undefined {
  const text = getText(store, path);
  if (text === undefined) return undefined;
  const result = v.safeParse(v.pipe(v.string(), v.parseJson(), schema), text);
  return result.success ? result.output : undefined;
}

/** The value that is kept at `path` under `key`. If it is missing, it is made and put there. */
export function remember<T>(store: Store, path: string, key: string, make: () => T): T {
  const kept = storedKey(store, path) === key ? stored<T>(store, path) : undefined;
  if (kept) return kept.value;
  const value = make();
  store.put([[path, keyed(key, value)]]);
  return value;
}

/** A saved event starts with a digest of all that it holds, so so many bytes stand for it. */
const ARCHIVE_START_BYTES = 256;
const PIECE_BYTES = 1 << 20;

/** Tells whether a file is still what was written. Dates play no part, so a copy has the same. */
export function checksumOf(path: string, pieces: readonly Uint8Array[]): string {
  const size = pieces.reduce((total, { length }) => total + length, 0);
  let left = checkedBytes(path, size);
  const checked = pieces.map((piece) =>
    piece.subarray(0, Math.max(0, (left -= piece.length) + piece.length))
  );
  return `${size}:${crc32(checked)}`;
}

export function storedChecksum(store: Store, path: string): string | undefined {
  const size = store.size(path);
  if (size === undefined) return undefined;
  const end = checkedBytes(path, size);
  const pieces = Array.from({ length: Math.ceil(end / PIECE_BYTES) }, (_, i) => i * PIECE_BYTES)
    .values().map((start) =>
      store.get(path, start, Math.min(PIECE_BYTES, end - start)) ?? new Uint8Array()
    );
  return `${size}:${crc32(pieces)}`;
}

const checkedBytes = (path: string, size: number): number =>
  path.endsWith(".aimbat") ? Math.min(size, ARCHIVE_START_BYTES) : size;

export function asByteArrays(contents: FileContents): Uint8Array[] {
  if (typeof contents === "string") return [new TextEncoder().encode(contents)];
  return contents instanceof Uint8Array ? [contents] : [...contents];
}

/** Reads as `store` does, but keeps what is put in memory. It is for those who may not write. */
export function withoutWriting(store: Store): Store {
  const changed = new Map<string, Uint8Array | undefined>();
  const joined = (pieces: Uint8Array[]): Uint8Array => {
    const bytes = new Uint8Array(pieces.reduce((total, { length }) => total + length, 0));
    pieces.reduce((at, piece) => (bytes.set(piece, at), at + piece.length), 0);
    return bytes;
  };
  const view: Store = {
    folder: store.folder,
    size: (path) => changed.has(path) ? changed.get(path)?.length : store.size(path),
    get: (path, start = 0, count) =>
      changed.has(path)
        ? changed.get(path)?.subarray(start, start + (count ?? Infinity))
        : store.get(path, start, count),
    getTyped: (path) => changed.has(path) ? getText(view, path) : store.getTyped(path),
    put(files) {
      for (const [path, contents] of files) {
        changed.set(path, contents === null ? undefined : joined(asByteArrays(contents)));
      }
    },
    list(folder) {
      const start = folder && `${folder}/`;
      const added = [...changed.keys()].filter((path) => path.startsWith(start))
        .map((path) => path.slice(start.length).split("/")[0]);
      return [...new Set([...store.list(folder), ...added])].sort()
        .filter((name) => !changed.has(start + name) || changed.get(start + name));
    },
    lock: () => new DisposableStack(),
    lockFolder: () => new DisposableStack(),
  };
  return view;
}
