/** From files of any kind, on a disk or dropped on a page, to seismograms or a measurement. */
import { AimbatError, explaining } from "../errors.ts";
import { type Choice, choose } from "../gather/choose.ts";
import { gatherOf } from "../gather/gather.ts";
import { isArrayStack, type Seismogram } from "../gather/trace.ts";
import type { HeaderUse } from "../measurement/recipe/input-decisions.ts";
import { Measurement } from "../measurement/measurement.ts";
import { abridged } from "../abridged.ts";
import { report } from "../progress.ts";
import { checkLimit } from "./limits.ts";
import { looksLikeSac, readSac } from "./sac/sac.ts";

export type Warn = (message: string) => void;

export interface StoredSeismogram extends Seismogram {
  readonly path: string;
  /** The file as it was read. Mostly the samples lie in this same memory. */
  readonly bytes?: Uint8Array;
}

export interface InputFile {
  path: string;
  /** The name without its folder. */
  file: string;
  /** It came with a folder, so it need not be data. */
  inFolder: boolean;
  read(): Uint8Array;
}

export type Input =
  | { kind: "sac"; seismograms: StoredSeismogram[] }
  | {
    kind: "pickle";
    path: string;
    bytes: Uint8Array;
    /** In the order of `saclist`. Each `path` is the SAC file that the pickle names. */
    seismograms: StoredSeismogram[];
    stack?: Seismogram;
  }
  | { kind: "archive"; path: string; bytes: Uint8Array; measurement: Measurement };

/** Reads a file that holds a whole event; undefined if it is of no such kind. */
export type ReadContainer = (file: InputFile, bytes: Uint8Array) => Input | undefined;

export const NAMED_LIKE_PICKLE = /\.(pkl|pickle)(\.gz|\.bz2)?$/i;

/** A file in a folder that is named like a seismogram is reported if it cannot be read. */
const NAMED_LIKE_SAC = /\.sac$|\.[a-z][hlnp][zrtne123]$/i;

/** `source` says in a message where the files came from. */
export function inputIn(
  files: readonly InputFile[],
  source: string,
  warn: Warn,
  readContainer?: ReadContainer,
): Input {
  checkLimit("traces", files.length, source);
  const seismograms: StoredSeismogram[] = [];
  const [passedOver, failures]: string[][] = [[], []];
  for (const { path, file, inFolder, read } of files) {
    report("Reading", seismograms.length / files.length);
    try {
      const bytes = read();
      const whole = files.length === 1 && readContainer?.(files[0], bytes);
      if (whole) return whole;
      if (!inFolder && NAMED_LIKE_PICKLE.test(file)) {
        throw new AimbatError(`${path} is left out: a pickle is read only when named alone.`);
      }
      if (inFolder && !looksLikeSac(bytes) && !NAMED_LIKE_SAC.test(file)) passedOver.push(file);
      else {
        const sac = explaining(`cannot read ${path}`, () => readSac(bytes));
        seismograms.push({ ...sac, file, path, bytes });
      }
    } catch (error) {
      if (!(error instanceof AimbatError) || files.length === 1) throw error;
      failures.push(error.message);
    }
  }

  // The stack is a trace only for someone who asks for nothing else.
  const records = seismograms.filter(({ headers }) => !isArrayStack(headers));
  if (records.length > 0) {
    passedOver.push(...seismograms.filter((s) => isArrayStack(s.headers)).map(({ file }) => file));
  }
  failures.forEach(warn);
  if (passedOver.length > 0) {
    warn(`passed over files that are not seismograms: ${abridged(passedOver, 20)}`);
  }
  if (seismograms.length === 0) {
    const saved = files.find(({ path }) =>
      path.endsWith(".aimbat") || NAMED_LIKE_PICKLE.test(path)
    );
    throw new AimbatError(
      `there is no readable SAC file in ${source}.\n` +
        (saved
          ? `To open a saved event, name it alone: ${saved.path}`
          : "Give SAC files, a folder of them, one pickle or one .aimbat file."),
    );
  }
  return { kind: "sac", seismograms: records.length > 0 ? records : seismograms };
}

export function measurementOf(input: Input, choice: Choice, use?: HeaderUse): Measurement {
  if (input.kind === "archive") return input.measurement;
  return new Measurement(gatherOf(choose(input.seismograms, choice)), use);
}
