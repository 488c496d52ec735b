import { basename, join } from "node:path";
import { MODELS, type Phase, PHASES } from "../../earth/travel-time.ts";
import { AimbatError, UsageError } from "../../errors.ts";
import { isSameFile, statOf } from "../../io/disk.ts";
import { findFiles, PREPARED_TABLE } from "../../io/find.ts";
import { findEarlierFiles, writePrepared } from "../../prepare/files/prepared-folder.ts";
import { prepareFiles, type RawFiles } from "../../prepare/files/raw-files.ts";
import {
  prepareEvents,
  type StudyPreparation,
  type StudySource,
} from "../../prepare/files/study.ts";
import { COMPONENTS, MOTIONS, type PrepareSettings, RESPONSES } from "../../prepare/settings.ts";
import { type Arguments, type Command, outFlag } from "../flags/flags.ts";
import { fail, note, print, say, warn } from "../messages.ts";

export const command: Command = {
  description:
    "Cuts raw records around a phase, removes the response, rotates, and writes a SAC\n" +
    `file for each station with T0 set. ${PREPARED_TABLE} says what was done, and what was left out.\n` +
    "Without --event, each event gets a folder, and a second run does only what has changed.",
  example: "aimbat prepare raw --phase P --component Z --out events\n" +
    "  aimbat prepare --waveforms mseed --stations stations.xml --event event.xml " +
    "--phase S --component T --out sac",
  operands: ["RAW…", "the folder that fetch wrote, in place of --waveforms and --event"],
  operandsOptional: true,
  flags: {
    waveforms: { takes: "PATH…", help: "miniSEED or SAC files, their folders, or an SDS archive" },
    stations: {
      takes: "PATH…",
      help: "StationXML, SAC pole-zero files, tables, or their folders (the SAC headers)",
    },
    event: { takes: "FILE", help: "one event, as QuakeML, SeisComP's XML or a table" },
    events: { takes: "FILE", help: "such a catalogue, to prepare every event (the SAC headers)" },
    orientations: { takes: "FILE", help: "turns the horizontals by this table of orient's first" },
    phase: { takes: "NAME", help: "the phase to predict, such as P, S or SKS" },
    phases: { takes: "NAME…", help: "for a study: a folder NAME-PHASE for each event and phase" },
    component: {
      takes: "LETTER",
      choices: COMPONENTS,
      help: "Z, R or T (for a study: Z for P, T for S, R for SKS)",
    },
    out: outFlag("DIR", "replaces an earlier run's files"),
    jobs: { also: ["-j"], takes: "N", numeric: true, help: "events at a time (one for each core)" },
    model: { takes: "NAME", choices: MODELS, help: "iasp91 or ak135 (iasp91)" },
    before: { takes: "S", numeric: true, help: "seconds before T0 (120, and at least 60)" },
    after: { takes: "S", numeric: true, help: "seconds after T0 (120, and at least 60)" },
    response: {
      takes: "WHAT",
      choices: RESPONSES,
      help: "to remove: full, sensitivity or none (auto: full where it is given, else sensitivity)",
    },
    units: { takes: "MOTION", choices: MOTIONS, help: `${MOTIONS.join(", ")} (velocity)` },
    "pre-filter": {
      takes: "F1 F2 F3 F4",
      numeric: true,
      help: "corners in Hz (0.005, 0.01, and 0.8 and 0.9 of the Nyquist frequency)",
    },
    channels: { takes: "CODE…", help: "instruments to use, best first, such as BH or 00.HH (any)" },
  },
  run(args) {
    const out = args.text("out")!;
    const settings: PrepareSettings = {
      phase: args.text("phase")!,
      component: args.text("component")!,
      model: args.text("model"),
      before: args.number("before"),
      after: args.number("after"),
      response: args.text("response"),
      units: args.text("units"),
      preFilter: args.numbers("pre-filter") as PrepareSettings["preFilter"],
      channels: args.texts("channels"),
    };
    const [waveforms, stations] = [args.texts("waveforms")!, args.texts("stations")];
    const [event, orientations] = [args.text("event"), args.text("orientations")];
    const [raw, ...more] = args.operands;
    const stray = args.operands.find((word) => PHASES.includes(word as Phase) && !statOf(word));
    if (stray && settings.phase) {
      throw new UsageError(`--phase takes one phase.\nGive --phases ${settings.phase} ${stray}.`);
    }
    if (more.length > 0) throw new UsageError(`prepare takes one folder, and not also ${more[0]}.`);
    if (raw === undefined && event !== undefined && !args.texts("events")) {
      checkFlags(args, "one event", ["waveforms", "phase", "component"], ["phases"]);
      return prepareOneEvent({ waveforms, stations, event, orientations }, settings, out);
    }
    const what = args.texts("events") ? "--events" : "no folder from fetch";
    if (raw === undefined) checkFlags(args, what, ["waveforms"], ["event"]);
    else checkFlags(args, "the folder that fetch wrote", [], ["waveforms", "event", "events"]);
    const phases = args.texts("phases") as Phase[] | undefined;
    if (phases) checkFlags(args, "--phases", [], ["phase"]);
    return prepareEveryEvent(
      raw === undefined ? { waveforms, stations, events: args.text("events") } : { raw, stations },
      {
        ...settings,
        phase: phases ?? settings.phase,
        out,
        orientations,
        jobs: args.number("jobs"),
      },
    );
  },
};

function checkFlags(args: Arguments, what: string, needed: string[], barred: string[]): void {
  const missing = needed.filter((key) => !args.texts(key)).map((key) => `--${key}`);
  const clash = args.firstGiven(barred);
  if (missing.length === 0 && !clash) return;
  const problem = clash ? `--${clash} does not apply` : `give ${missing.join(", ")} too`;
  throw new UsageError(`with ${what}, ${problem}.\nSee aimbat prepare --help.`);
}

async function prepareEveryEvent(source: StudySource, options: StudyPreparation): Promise<number> {
  const { rows, unchanged } = await prepareEvents(source, options, { progress: say, warn });
  const { prepared = [], failed = [] } = Object.groupBy(rows, ({ status }) => status);
  for (const { name, reason } of failed) fail(`${name}: ${reason}.`);
  const before = unchanged > 0 ? ` (${unchanged} already done)` : "";
  const leftOut = rows.length - prepared.length - failed.length;
  const table = join(options.out, PREPARED_TABLE);
  if (leftOut === rows.length) {
    throw new AimbatError(`no event could be prepared.\nSee the reasons in ${table}.`);
  }
  print(
    `Events   ${prepared.length} prepared${before}, ${leftOut} left out, ${failed.length} failed\n` +
      `Traces   ${prepared.reduce((sum, { stations }) => sum + stations, 0)} in ${options.out}\n` +
      `Look at  ${table}`,
  );
  return failed.length > 0 ? 1 : 0;
}

function prepareOneEvent(files: RawFiles, settings: PrepareSettings, out: string): void {
  const earlier = findEarlierFiles(out);
  const result = prepareFiles(files, settings);
  const wouldReplace = findFiles([files.waveforms].flat()).some(({ path }) => {
    const output = join(out, basename(path));
    return earlier.includes(output) && isSameFile(path, output);
  });
  if (wouldReplace) {
    throw new UsageError(`the output would replace the input in ${out}.\nGive another folder.`);
  }
  const removed = writePrepared(out, result, settings, earlier);
  const { prepared, leftOut, warnings } = result;
  for (const { station, reason } of leftOut) warn(`${station} is left out: ${reason}.`);
  warnings.forEach(warn);
  if (removed > 0) note(`removed ${removed} SAC file(s) of an earlier run from ${out}.`);
  if (prepared.length === 0) {
    throw new AimbatError(
      `no station could be prepared.\nSee the reasons in ${join(out, PREPARED_TABLE)}.`,
    );
  }
  const kinds = Map.groupBy(
    prepared,
    ({ removal, seismogram }) =>
      `${REMOVED[removal.removed]} (units: ${seismogram.headers.kuser2})`,
  );
  const counts = [...kinds].map(([kind, { length }]) => `${length} ${kind}`).join("; ");
  note(`wrote SAC files and ${PREPARED_TABLE} in ${out}: ${counts}; ${leftOut.length} left out.`);
}

const REMOVED = {
  full: "with the full response removed",
  sensitivity: "divided by the sensitivity alone",
  none: "with no response removed",
};
