/** The files that an event was read from: an export never replaces them, and may copy their bytes. */
import { AimbatError } from "../../errors.ts";
import type { Input } from "../../formats/input-files.ts";
import type { Gather } from "../../gather/gather.ts";
import { isSameFile, statOf } from "../disk.ts";
import { realPath } from "../names.ts";

interface Source {
  /** With links followed, so that they hold when the working folder changes. */
  paths: Set<string | undefined>;
  /** Each SAC file as it was read, by its samples. */
  sacBytes: Map<Float32Array, Uint8Array | undefined>;
}

const sources = new WeakMap<Gather, Source>();
const placeOf = (path: string): string | undefined => statOf(path) && realPath(path);

export function rememberSource(gather: Gather, input: Input): void {
  const sac = input.kind === "sac" ? input.seismograms.filter(({ bytes }) => bytes) : [];
  sources.set(gather, {
    paths: new Set((input.kind === "sac" ? sac : [input]).map(({ path }) => placeOf(path))),
    sacBytes: new Map(sac.map(({ samples, bytes }) => [samples, bytes])),
  });
}

export const sacBytesOf = (gather: Gather, samples: Float32Array): Uint8Array | undefined =>
  sources.get(gather)?.sacBytes.get(samples);

export const sourcePaths = (gather: Gather): string[] =>
  [...sources.get(gather)?.paths ?? []].filter((path) => path !== undefined);

const replacing = (path: string): AimbatError =>
  new AimbatError(`the export would replace the input, ${path}.\nGive another name.`);

export function spareSource(gather: Gather, path: string): void {
  if (statOf(path) && sources.get(gather)?.paths.has(placeOf(path))) throw replacing(path);
}

/** Of `inputs`, those that are texts name files. */
export function spareInputs(path: string, inputs: readonly unknown[]): void {
  if (inputs.some((input) => typeof input === "string" && isSameFile(input, path))) {
    throw replacing(path);
  }
}
