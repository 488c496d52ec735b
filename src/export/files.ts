/** Where an export writes. It never replaces the files that an event was read from. */
import { dirname, join } from "node:path";
import { AimbatError } from "../errors.ts";
import type { Input } from "../formats/input-files.ts";
import {
  type FileContents,
  isSameFile,
  listFolder,
  makeFolder,
  statOf,
  writeFiles,
} from "../io/disk.ts";
import { realPath } from "../io/names.ts";
import { ARCHIVE, inBand } from "../study/names.ts";

export type Files = [path: string, contents: FileContents][];

/** The files that an event was read from. */
export interface Source {
  /** With links followed, so that they hold when the working folder changes. */
  paths: ReadonlySet<string>;
  /** Each SAC file as it was read, by its samples. */
  sacBytes: ReadonlyMap<Float32Array, Uint8Array | undefined>;
}

export const NO_SOURCE: Source = { paths: new Set(), sacBytes: new Map() };

export function describeSource(input: Input): Source {
  const sac = input.kind === "sac" ? input.seismograms.filter(({ bytes }) => bytes) : [];
  const paths = (input.kind === "sac" ? sac : [input]).map(({ path }) => path);
  return {
    paths: new Set(paths.filter(statOf).map(realPath)),
    sacBytes: new Map(sac.map(({ samples, bytes }) => [samples, bytes])),
  };
}

const replacing = (path: string): AimbatError =>
  new AimbatError(`the export would replace the input, ${path}.\nGive another name.`);

export function protectSource(source: Source, path: string): void {
  if (statOf(path) && source.paths.has(realPath(path))) throw replacing(path);
}

/** Of `inputs`, those that are texts name files. */
export function protectInputs(path: string, inputs: readonly unknown[]): void {
  if (inputs.some((input) => typeof input === "string" && isSameFile(input, path))) {
    throw replacing(path);
  }
}

export function writeInFolders(files: Files): string[] {
  const paths = files.map(([path]) => path);
  new Set(paths.map((path) => dirname(path))).forEach((folder) => makeFolder(folder));
  writeFiles(files);
  return paths;
}

export function writeResults(files: ReadonlyMap<string, FileContents>, folder: string): void {
  writeInFolders([...files].map(([name, contents]) => [join(folder, name), contents]));
}

/** The saved events of other bands that an earlier run left in `folder`, beside these `files`. */
export function findLeftovers(files: ReadonlyMap<string, FileContents>, folder: string): string[] {
  const bands = listFolder(folder).map(({ name }) => name)
    .filter((name) => /^[\d.-]+Hz$/.test(name));
  return ["", ...bands].map((band) => inBand(band, ARCHIVE))
    .filter((name) => !files.has(name)).map((name) => join(folder, name)).filter(statOf);
}
