import { dirname } from "node:path";
import { counted } from "../../counted.ts";
import { AimbatError, UsageError } from "../../errors.ts";
import { describeReadOnly } from "../../export/write-back/input.ts";
import { planUnpickling } from "../../export/write-back/unpickle.ts";
import { compress, type Compression } from "../../formats/pickle/compression.ts";
import { newPickle } from "../../formats/pickle/group.ts";
import { looksLikeSac } from "../../formats/sac/sac.ts";
import { chooseEvent } from "../../gather/choose.ts";
import { storedComponent } from "../../gather/components.ts";
import { checkInterval, condition } from "../../gather/condition.ts";
import { intendedInterval, type Seismogram, type Waveform } from "../../gather/trace.ts";
import {
  lockToWrite,
  makeFolder,
  readBytes,
  statOf,
  writeFile,
  writeFiles,
} from "../../io/disk.ts";
import { readInput } from "../../io/input.ts";
import { warnOfKept } from "../../opening/saved-work.ts";
import { commandConfig } from "../configuration.ts";
import { type Arguments, CHOICE_FLAGS, choiceOf, type Command } from "../flags/flags.ts";
import { print, warn } from "../messages.ts";

export const command: Command = {
  description: "Puts SAC files into one pickle, or writes a pickle's headers back to them.",
  example: "aimbat sac2pkl -s data/*Z -o event.bhz.pkl -d 0.025 -z gz",
  operands: ["INPUT…", "SAC files or a folder of them; with -p, pickles"],
  flags: {
    s2p: { also: ["-s"], help: "SAC files to a pickle (the default)" },
    p2s: { also: ["-p"], help: "a pickle's picks, window and selection back to its SAC files" },
    delta: { also: ["-d"], takes: "SECONDS", numeric: true, help: "resample to this interval" },
    ofilename: {
      also: ["-o"],
      takes: "PATH",
      help: "the pickle (sac.pkl); with -p, the folder of the SAC files",
    },
    zipmode: {
      also: ["-z"],
      takes: "gz|bz2",
      choices: ["gz", "bz2"],
      help: "compress, and add this to the name",
    },
    ...CHOICE_FLAGS,
  },
  run(args) {
    if (!args.on("p2s")) return toPickle(args);
    if (args.on("s2p")) throw new UsageError("-s and -p go opposite ways.\nGive one of them.");
    for (const pickle of args.operands) toSac(pickle, args.text("ofilename"));
  },
};

function toPickle(args: Arguments): void {
  const name = args.text("ofilename") ?? "sac.pkl";
  const compression = args.text<Compression>("zipmode") ??
    name.match(/\.(gz|bz2)$/)?.[1] as Compression | undefined;
  const path = !compression || name.endsWith(`.${compression}`) ? name : `${name}.${compression}`;
  if (statOf(path)?.isFile && looksLikeSac(readBytes(path))) {
    throw new AimbatError(`${path} is a SAC file.\nGive the pickle another name with -o.`);
  }
  const obstacle = statOf(path) && describeReadOnly([path]);
  if (obstacle) throw new AimbatError(obstacle);
  const input = readInput(args.operands, warn);
  if (input.kind !== "sac") {
    throw new UsageError(
      `${input.path} is not a SAC file.\n` +
        "Add -p to write a pickle's headers back, or use aimbat export --format pkl.",
    );
  }
  warnOfKept(input, warn);
  // The original's default, -1, stands for no resampling.
  const delta = args.number("delta") ?? -1;
  const { event, component } = choiceOf(args);
  const chosen = storedComponent(chooseEvent(input.seismograms, event, warn), component);
  if (delta > 0) checkInterval(chosen.map(recordOf), delta);
  const seismograms = chosen
    .map((read) => ({ ...delta > 0 ? resampled(read, delta) : read, file: read.path }));
  writeFile(path, compress(newPickle(seismograms, commandConfig().use), compression));
  print(`Saved ${counted(seismograms.length, "trace")} in ${path}.`);
}

const recordOf = ({ headers, samples }: Seismogram): Waveform => (
  { samples, begin: 0, delta: intendedInterval(Number(headers.delta)) }
);

function resampled(read: Seismogram, delta: number): Seismogram {
  const { samples } = condition(recordOf(read), delta, null);
  return { file: read.file, headers: { ...read.headers, delta }, samples };
}

function toSac(pickle: string, named?: string): void {
  const input = readInput([pickle], warn);
  if (input.kind !== "pickle") throw new UsageError(`${pickle} is not a pickle.\nLeave out -p.`);
  warnOfKept(input, warn);
  const folder = named ?? dirname(input.path);
  const unpickle = () => planUnpickling(input, folder, named !== undefined);
  const places = unpickle().files.keys();
  makeFolder(folder);
  // Read again under the lock, so that nobody saves between the reading and the writing.
  using _locks = lockToWrite(places);
  const { files, changed, created } = unpickle();
  const obstacle = describeReadOnly([...files.keys()]);
  if (obstacle) throw new AimbatError(obstacle);
  writeFiles(files);
  const made = created > 0 ? ` Made ${counted(created, "SAC file")} in ${folder}.` : "";
  print(`Changed the headers of ${counted(changed, "SAC file")}.${made}`);
}
