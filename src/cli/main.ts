import { AimbatError, UsageError } from "../errors.ts";
import { VERSION } from "../version.ts";
import type { Command } from "./flags/flags.ts";
import { fail, print } from "./messages.ts";
import { parseArguments } from "./flags/parser.ts";
import { withProgressLine } from "./progress.ts";
import { explainBadName } from "../io/names.ts";
import { checkDenoVersion, explainPermission } from "../io/runtime.ts";

/** Each command is the module of its name in `commands/`. */
const COMMANDS: Record<string, string> = {
  fetch: "events, responses and waveforms from data centres",
  prepare: "from miniSEED, StationXML and QuakeML to SAC files that are ready to measure",
  orient: "each sensor's true azimuth, from a study's P waves",
  measure: "arrival times from an event's traces, in four steps",
  batch: "measure every event of a catalogue",
  review: "accept, reject and correct a batch's events, in the browser",
  merge: "one table and index from several batches",
  info: "what the files hold",
  traveltime: "travel times in iasp91 or ak135",
  plot: "a figure as SVG, PNG or PDF",
  report: "one page on an event or a study",
  invert: "a first image of the mantle, from a study's times",
  export: "the picks of an event or a study, as CSV, QuakeML, FMTOMO and more",
  iccs: "align on the stack, and save into the input",
  mccc: "correlate all pairs, and save into the input",
  sac2pkl: "SAC files to a pickle, and its headers back",
  ttpick: "the four steps by mouse and keys, in the browser",
  sacppk: "pick times and windows, and select traces, in the browser",
  sacplot: "look at traces in the browser, or save them as a figure",
  sacp1: "sacplot -i: one trace under another",
  sacp2: "sacplot -z: all on one baseline",
  sacprs: "sacplot -d: a record section",
  sacpaz: "sacplot -a: by azimuth",
  sacpbaz: "sacplot -b: by back-azimuth",
  picker: "the picker and an event as one page that needs no server",
  config: "the configuration in force, and where each value came from",
  link: "launchers under AIMBAT's names, such as iccs.py",
  lab: "the notebooks in JupyterLab, which it sets up if needed",
};

function overview(): string {
  const lines = Object.entries(COMMANDS).map(([name, does]) => `  ${name.padEnd(12)}${does}`);
  const more = "aimbat COMMAND --help gives a command's flags and an example.";
  return ["usage: aimbat COMMAND …", "", ...lines, "", more].join("\n");
}

async function main([called, ...argv]: string[]): Promise<number | void> {
  // The manual calls its scripts ttpick.py and so on.
  const name: string | undefined = called?.replace(/\.py$/, "");
  if (name === "--help" || name === "-h" || name === "help") return print(overview());
  if (name === "--version") return print(`aimbat ${VERSION}`);
  if (name === undefined) throw new UsageError(`no command was given.\n${overview()}`);
  if (!Object.hasOwn(COMMANDS, name)) {
    throw new UsageError(
      `there is no command "${called}".\nUse ${Object.keys(COMMANDS).join(", ")}.`,
    );
  }
  // A computed name keeps Deno from loading the other commands' libraries at start-up.
  const { command }: { command: Command } = await import(`./commands/${name}.ts`);
  return await command.run(parseArguments(name, command, argv));
}

try {
  checkDenoVersion();
  Deno.exitCode = await withProgressLine(() => main(Deno.args)) ?? 0;
} catch (thrown) {
  const error = thrown instanceof AimbatError
    ? thrown
    : explainBadName(thrown) ?? explainPermission(thrown);
  if (!error) throw thrown;
  fail(error.parts);
  // A server that the command has started would keep the process alive.
  Deno.exit(error instanceof UsageError ? 2 : 1);
}
