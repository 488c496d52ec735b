/** The files that an event was read from: an export never replaces them, and may copy their bytes. */
import { AimbatError } from "../errors.ts";
import type { Input } from "../formats/input-files.ts";
import { isSameFile, statOf } from "../io/disk.ts";
import { realPath } from "../io/names.ts";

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

export function spareSource(source: Source, path: string): void {
  if (statOf(path) && source.paths.has(realPath(path))) throw replacing(path);
}

/** Of `inputs`, those that are texts name files. */
export function spareInputs(path: string, inputs: readonly unknown[]): void {
  if (inputs.some((input) => typeof input === "string" && isSameFile(input, path))) {
    throw replacing(path);
  }
}
