/** From files of any kind, on a disk or dropped on a page, to seismograms or a saved event. */
import { abridged } from "../abridged.ts";
import { AimbatError, explaining, type Warn } from "../errors.ts";
import { readArchive } from "../formats/archive/archive.ts";
import { looksLikeZip } from "../formats/archive/zip.ts";
import {
  DECISIONS_FILE,
  parseSaves,
  sameHeader,
  type Save,
  savedHeaderUse,
  type TraceDecisions,
  workHeaders,
} from "../formats/decisions-file.ts";
import {
  type Input,
  NAMED_LIKE_PICKLE,
  savedName,
  type StoredSeismogram,
} from "../formats/input-files.ts";
import { checkLimit } from "../formats/limits.ts";
import { looksLikeSac, readSac } from "../formats/sac/sac.ts";
import { timeOutOfRange } from "../gather/headers.ts";
import { channelId, codesOf, isArrayStack } from "../gather/trace.ts";
import { looksLikePickle, readGroup } from "../formats/pickle/input.ts";
import { digest } from "../signal/checksums.ts";

export interface InputFile {
  path: string;
  /** The name without its folder. */
  file: string;
  /** It came with a folder, so it need not be data. */
  inFolder: boolean;
  read(): Uint8Array;
}

/** A file in a folder that is named like a seismogram is reported if it cannot be read. */
const NAMED_LIKE_SAC = /\.sac$|\.[a-z][hlnp][zrtne123]$/i;
/** Nobody takes a README, a table or an MCCC file for a seismogram, so these go without a warning. */
const NAMED_LIKE_NOTES = /^readme(\.|$)|\.(csv|mc[ps][a-z]*)$/i;

/** `source` says in a message where the files came from. */
export function parseInput(files: readonly InputFile[], source: string, warn: Warn): Input {
  const { beside = [], data = [] } = Object.groupBy(
    files,
    ({ file }) => file === DECISIONS_FILE ? "beside" : "data",
  );
  return attachDecisions(parseDataFiles(data, source, warn), beside, warn);
}

function parseDataFiles(files: readonly InputFile[], source: string, warn: Warn): Input {
  checkLimit("traces", files.length, source);
  const seismograms: StoredSeismogram[] = [];
  const [passedOver, failures]: string[][] = [[], []];
  for (const { path, file, inFolder, read } of files) {
    try {
      const bytes = read();
      const whole = files.length === 1 &&
        explaining(`cannot read ${path}`, () => parseEventFile(files[0], bytes));
      if (whole) return whole;
      if (!inFolder && NAMED_LIKE_PICKLE.test(file)) {
        throw new AimbatError(`${path} is left out: a pickle is read only when named alone.`);
      }
      if (inFolder && !looksLikeSac(bytes) && !NAMED_LIKE_SAC.test(file)) {
        if (!NAMED_LIKE_NOTES.test(file)) passedOver.push(file);
      } else {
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
  failures.forEach(warn);
  // Told at once, since a wrong date can make one event look like two, and stop the work.
  for (const [flaw, alike] of Map.groupBy(records, ({ headers }) => timeOutOfRange(headers))) {
    if (flaw) warn(`check the date of ${abridged(alike.map(({ file }) => file), 3)}: ${flaw}.`);
  }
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

function parseEventFile({ path, file }: InputFile, bytes: Uint8Array): Input | undefined {
  if (looksLikeZip(bytes) || file.endsWith(".aimbat")) {
    return { kind: "archive", path, bytes, measurement: readArchive(bytes) };
  }
  const isPickle = !looksLikeSac(bytes) && (NAMED_LIKE_PICKLE.test(file) || looksLikePickle(bytes));
  return isPickle ? { kind: "pickle", path, bytes, ...readGroup(bytes) } : undefined;
}

/** Gives each seismogram what the decisions file in its folder says of it. */
function attachDecisions(input: Input, beside: readonly InputFile[], warn: Warn): Input {
  if (input.kind === "archive" || beside.length === 0) return input;
  const folderOf = (path: string): string => path.replace(/[^/\\]*$/, "");
  const finders = new Map(beside.map((file) => [folderOf(file.path), readDecisions(file, warn)]));
  const seismograms = input.seismograms.map((read) => {
    const find = finders.get(folderOf(input.kind === "pickle" ? input.path : read.path));
    const kept = find?.(savedName(input, read), read);
    return kept ? { ...read, kept } : read;
  });
  return { ...input, seismograms };
}

/** A file that was renamed, or put into a pickle, is known by its samples and its headers. */
function readDecisions(
  { path, read }: InputFile,
  warn: Warn,
): (name: string, seismogram: StoredSeismogram) => TraceDecisions | undefined {
  let saves: Save[] = [];
  try {
    const bytes = read();
    saves = explaining(`cannot read ${path}`, () => parseSaves(bytes));
  } catch (error) {
    if (!(error instanceof AimbatError)) throw error;
    warn(`${error.message}\nIts decisions are not used: only the headers count.`);
  }
  const byName = new Map(
    saves.flatMap((save, age) =>
      Object.entries(save.files).map((
        [name, trace],
      ): [string, TraceDecisions] => [name, { save, age, trace }])
    ),
  );
  const bySamples = Map.groupBy(byName.values(), ({ trace }) => trace.samples);
  return (name, { samples, headers }) =>
    byName.get(name) ??
      bySamples.get(digest(samples))?.findLast(({ save, trace }) =>
        trace.id === channelId(codesOf(headers)) &&
        workHeaders(savedHeaderUse(save)).every((header) =>
          sameHeader(trace.headers, headers, header)
        )
      );
}
