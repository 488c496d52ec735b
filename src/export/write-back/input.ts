/** Saves a measurement into the files that it was read from, as the manual's scripts do. */
import { accessSync, constants } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { abridged } from "../../abridged.ts";
import { AimbatError, ConflictError, explaining } from "../../errors.ts";
import { writeArchive } from "../../formats/archive/archive.ts";
import { DECISIONS_FILE, workHeaders } from "../../formats/decisions-file.ts";
import { type Input, sourcesOf } from "../../formats/input-files.ts";
import { patchSac, readSac } from "../../formats/sac/sac.ts";
import { STACK_FILE, stackFile } from "../../formats/sac/stack-file.ts";
import { formatMcccFile, mcccFileName } from "../../formats/tables/mccc-file.ts";
import type { HeaderChanges } from "../../gather/headers.ts";
import { digestOf, digestOnDisk } from "../../io/checksum.ts";
import {
  type FileContents,
  isSameFile,
  lockToWrite,
  readBytes,
  statOf,
  writeFiles,
} from "../../io/disk.ts";
import { realPath } from "../../io/names.ts";
import { patchPickle } from "../../formats/pickle/group.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { View } from "../../measurement/view.ts";
import { DecisionsFiles } from "./decisions.ts";
import { type SavedHeaders, savedHeaders, staleLabels } from "./headers.ts";

interface Source {
  path: string;
  /** As read. Every Save starts from these, so what was undone since the last one goes. */
  bytes: Uint8Array;
}

interface PendingSave extends SavedHeaders {
  files: Map<string, FileContents>;
}

/** What a single step saves, in place of the whole measurement. */
export interface StepOutput {
  /** In the gather's order. */
  changes: HeaderChanges[];
  /** As a SAC file. A pickle takes it in, with or without `stackPath`. */
  stack?: Uint8Array;
  stackPath?: string;
  table?: [path: string, text: string];
}

export class InputSaver {
  /** Where the stack, the MCCC file and unsaved work go: beside the first file. */
  readonly folder: string;
  /** For SAC files, in the gather's order. */
  readonly #sources: Source[];
  /** A digest of each file as it was read or last saved; undefined if there was none. */
  readonly #known = new Map<string, string | undefined>();
  /** The files that a Save has written since they were read. */
  readonly #written = new Set<string>();
  readonly #decisions?: DecisionsFiles;

  constructor(readonly input: Input, readonly measurement: Measurement) {
    this.#sources = listSources(input, measurement);
    this.folder = dirname(this.#sources[0].path);
    for (const { path, bytes } of this.#sources) this.#known.set(path, digestOf(bytes));
    if (input.kind === "archive") return;
    this.#decisions = new DecisionsFiles(input, measurement);
    for (const name of [...input.kind === "sac" ? [STACK_FILE] : [], mcccFileName(measurement)]) {
      const path = join(this.folder, name);
      this.#known.set(path, digestOnDisk(path));
    }
  }

  /** Why Save will fail; null if nothing is known to be in its way. */
  obstacle(): string | null {
    return describeReadOnly(this.#sources.map(({ path }) => path));
  }

  /** Says what was written. With `force`, it also replaces what someone else has changed. */
  save(force = false, own?: StepOutput): string {
    const { files, changes, moved, lost } = this.#prepare(own);
    // From the look at the disk to the last rename, so that nobody saves in between.
    const places = [
      ...files.keys(),
      ...this.#sources.map(({ path }) => join(dirname(path), DECISIONS_FILE)),
    ];
    using _locks = lockToWrite(places);
    const decisions = own ? undefined : this.#decisions;
    const texts = decisions?.texts(changes) ?? [];
    for (const [path, text] of texts) files.set(path, text);
    const onDisk = new Map([...files.keys()].map((path) => [path, digestOnDisk(path)]));
    const wanted = new Map([...files].map(([path, contents]) => [path, digestOf(contents)]));
    const differing = [...files.keys()].filter((path) => onDisk.get(path) !== wanted.get(path));
    const obstacle = describeReadOnly(differing);
    if (obstacle) throw new AimbatError(obstacle);

    const decidedElsewhere = decisions?.foreign() ?? [];
    const foreign = differing.filter((path) =>
      decidedElsewhere.includes(path) ||
      this.#known.has(path) && this.#known.get(path) !== onDisk.get(path)
    );
    const losses = [
      foreign.length > 0 &&
      `something else has changed ${listFiles(foreign)} since it was read here.`,
      lost.length > 0 && `no header is free for the picks in ${lost.join(", ")}.`,
    ].filter(Boolean);
    if (losses.length > 0 && !force) {
      throw new ConflictError(`${losses.join("\n")}\nNothing was saved. Overwriting loses that.`);
    }

    writeFiles(differing.map((path) => [path, files.get(path)!]));
    decisions?.noteSaved();
    for (const [path] of texts) wanted.delete(path);
    for (const [path, digest] of wanted) this.#known.set(path, digest);
    for (const path of differing) this.#written.add(path);
    const isNew = own ?? (this.measurement.plan.align || this.#outdates(changes));
    const outdated = [...this.#known].filter(([path, digest]) =>
      digest && !files.has(path) && (isNew || this.#written.has(path))
    );
    const isStill = outdated.length > 1 ? "are still those" : "is still that";
    const remarks = [
      moved.length > 0 && `Moved ${moved.join(", ")}.`,
      outdated.length > 0 &&
      `${listFiles(outdated.map(([path]) => path))} ${isStill} of an earlier measurement.`,
      ...own ? [] : staleLabels(this.measurement, changes),
    ];
    return [this.#report(differing), ...remarks].filter(Boolean).join(" ");
  }

  /** Whether plain picking has changed what the stack and the MCCC file were made from. */
  #outdates(changes: HeaderChanges[]): boolean {
    const headers = workHeaders(this.measurement.use);
    return Boolean(this.#decisions?.hasNewFlip) ||
      changes.some((change) => headers.some((name) => name in change));
  }

  #report(differing: string[]): string {
    if (differing.length === 0) return "The files already hold all of this.";
    const isTrace = (path: string): boolean =>
      this.input.kind === "sac" && this.#sources.some((source) => source.path === path);
    const count = differing.filter(isTrace).length;
    const written = [
      ...count > 0 ? [`the headers of ${count} SAC file${count === 1 ? "" : "s"}`] : [],
      ...differing.filter((path) => !isTrace(path)).map((path) => basename(path)),
    ];
    return `Saved ${written.join(", ")}.`;
  }

  #prepare(own?: StepOutput): PendingSave {
    const { input, measurement } = this;
    if (input.kind === "archive") {
      const files = new Map([[input.path, writeArchive(measurement)]]);
      return { files, changes: [], moved: [], lost: [] };
    }
    const { changes, moved, lost } = own
      ? { ...own, moved: [], lost: [] }
      : savedHeaders(measurement);
    const ownStack = own?.stack && { ...readSac(own.stack), file: STACK_FILE };
    const files = new Map<string, FileContents>(this.#sources.map(({ path, bytes }, i) => [
      path,
      input.kind === "pickle"
        ? patchPickle(input, changes, measurement, ownStack)
        : Object.keys(changes[i]).length === 0
        ? bytes
        : explaining(`cannot write ${path}`, () => patchSac(bytes, changes[i])),
    ]));
    const addBeside = (name: string, contents: FileContents): void => {
      const place = resolve(this.folder, name);
      const path = [...this.#known.keys()].find((known) => resolve(known) === place) ?? place;
      if (this.#sources.some((source) => isSameFile(source.path, path))) {
        throw new AimbatError(`${path} is one of the traces, and Save needs its name.\nRename it.`);
      }
      files.set(path, contents);
    };
    if (own) {
      if (own.stack && own.stackPath) addBeside(own.stackPath, own.stack);
      if (own.table) addBeside(...own.table);
      return { files, changes, moved, lost };
    }
    const results = measurement.results();
    const stack = results.align && stackFile(new View(measurement.setup, results));
    if (stack && input.kind === "sac") addBeside(STACK_FILE, stack);
    if (results.mccc) addBeside(mcccFileName(measurement), formatMcccFile(measurement));
    return { files, changes, moved, lost };
  }
}

function listSources(input: Input, { gather }: Measurement): Source[] {
  if (input.kind === "archive") return [input];
  const sources = sourcesOf(input.seismograms, gather);
  if (!sources.every((source) => source !== undefined)) {
    throw new AimbatError(
      "these traces are rotated from the horizontals, so no file could take their picks.\n" +
        "Run aimbat measure with --out, and open the .aimbat file that it writes.",
    );
  }
  return input.kind === "pickle"
    ? [input]
    : sources.map(({ path, bytes = readBytes(path) }) => ({ path, bytes }));
}

const listFiles = (paths: string[]): string => abridged(paths.map((path) => basename(path)));

/** A rename would replace a read-only file without complaint, so the permission is looked at. */
export function describeReadOnly(paths: string[]): string | null {
  const folders = paths.map((path) => dirname(statOf(path) ? realPath(path) : path));
  const locked = [...new Set(folders), ...paths].filter(isReadOnly);
  if (locked.length === 0) return null;
  return `cannot save into the input, which is read-only: ${abridged(locked, 2)}.\n` +
    "Make it writable, or work on a copy.";
}

function isReadOnly(path: string): boolean {
  const info = statOf(path);
  if (!info) return false;
  try {
    accessSync(path, constants.W_OK);
  } catch {
    return true;
  }
  return info.mode !== null && (info.mode & 0o222) === 0;
}
