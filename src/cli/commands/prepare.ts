import { MODELS } from "../../earth/travel-time.ts";
import { AimbatError, UsageError } from "../../errors.ts";
import { isSameFile } from "../../io/disk.ts";
import { findFiles } from "../../io/find.ts";
import { basename, join } from "node:path";
import { earlierFiles, TABLE, writePrepared } from "../../io/prepared-folder.ts";
import { prepareFiles } from "../../io/raw-files.ts";
import { COMPONENTS, MOTIONS, type PrepareSettings, RESPONSES } from "../../prepare/settings.ts";
import type { Command } from "../flags/flags.ts";
import { note, warn } from "../messages.ts";

export const command: Command = {
  description:
    "Cuts raw records around a phase, removes the response, rotates, and writes a SAC\n" +
    `file for each station with T0 set. ${TABLE} says what was done, and what was left out.`,
  example: "aimbat prepare --waveforms mseed --stations stations.xml --event event.xml " +
    "--phase S --component T --out sac",
  flags: {
    waveforms: { takes: "PATH…", required: true, help: "miniSEED or SAC files, or their folders" },
    stations: { takes: "FILE…", required: true, help: "StationXML files, or their folders" },
    event: { takes: "FILE", required: true, help: "QuakeML" },
    phase: { takes: "NAME", required: true, help: "the phase to predict, such as P, S or SKS" },
    component: { takes: "LETTER", choices: COMPONENTS, required: true, help: "Z, R or T" },
    out: { also: ["-o"], takes: "DIR", required: true, help: "replaces an earlier run's files" },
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
    const [out, waveforms] = [args.text("out")!, args.texts("waveforms")!];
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
    const earlier = earlierFiles(out);
    const files = { waveforms, stations: args.texts("stations")!, event: args.text("event")! };
    const result = prepareFiles(files, settings);
    const inOut = findFiles(waveforms).map(({ path }) => [path, join(out, basename(path))]);
    if (inOut.some(([path, twin]) => earlier.includes(twin) && isSameFile(path, twin))) {
      throw new UsageError(`the output would replace the input in ${out}.\nGive another folder.`);
    }
    const removed = writePrepared(out, result, settings, earlier);
    const { prepared, leftOut, warnings } = result;
    for (const { station, reason } of leftOut) warn(`${station} is left out: ${reason}.`);
    warnings.forEach(warn);
    if (removed > 0) note(`removed ${removed} SAC file(s) of an earlier run from ${out}.`);
    if (prepared.length === 0) {
      throw new AimbatError(
        `no station could be prepared.\nSee the reasons in ${join(out, TABLE)}.`,
      );
    }
    const kinds = Map.groupBy(
      prepared,
      ({ removal, seismogram }) =>
        `${REMOVED[removal.removed]} (units: ${seismogram.headers.kuser2})`,
    );
    const counts = [...kinds].map(([kind, { length }]) => `${length} ${kind}`).join("; ");
    note(`wrote SAC files and ${TABLE} in ${out}: ${counts}; ${leftOut.length} left out.`);
  },
};

const REMOVED = {
  full: "with the full response removed",
  sensitivity: "divided by the sensitivity alone",
  none: "with no response removed",
};
