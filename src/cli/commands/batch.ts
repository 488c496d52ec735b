import { join } from "node:path";
import { folderAt } from "../../batch/folder.ts";
import { describeFailures, measureStudy } from "../../batch/measure.ts";
import { UsageError } from "../../errors.ts";
import { TABLES } from "../../study/names.ts";
import { failuresAmong } from "../../study/record.ts";
import type { StudyRun } from "../../study/run.ts";
import { type Arguments, type Command, outFlag } from "../flags/flags.ts";
import { BANDS_FLAG, KNOWN_FLAG, MEASURE_FLAGS, planOptions } from "../flags/measure.ts";
import { fail, print, say, warn } from "../messages.ts";

export const command: Command = {
  description:
    "Runs measure on each event of a catalogue, and writes one table and an index page.\n" +
    "Run again, it measures only the events that are new, changed or failed.",
  example: "aimbat batch events --auto --out results",
  operands: [
    "FOLDER",
    "SAC files in any subfolders, or a pickle or an .aimbat file for each event",
  ],
  flags: {
    out: outFlag("DIR", "the folder for the results"),
    jobs: { also: ["-j"], takes: "N", numeric: true, help: "events at a time (one for each core)" },
    shard: { takes: "K/N", help: "only share K of N, from 1; each needs a DIR of its own" },
    phases: { takes: "NAME…", help: "measure each event once for each of these phases" },
    passes: {
      takes: "N",
      numeric: true,
      help: "2: measure again with what the other events say of each station (1)",
    },
    settings: { takes: "FILE", help: "measure as a study's settings.json says, in place of flags" },
    ...KNOWN_FLAG,
    ...MEASURE_FLAGS,
    ...BANDS_FLAG,
  },
  async run(args) {
    const [out, phases] = [args.text("out")!, args.texts("phases")];
    if (phases && args.texts("phase")) {
      throw new UsageError("--phase and --phases clash.\nGive one of them.");
    }
    const options = {
      ...planOptions(args),
      ...phases && { phase: phases },
      jobs: args.number("jobs"),
      shard: parseShard(args),
      passes: args.number("passes") as 1 | 2 | undefined,
      settings: args.text("settings"),
      known: args.text("known"),
    };
    const run = await measureStudy(args.operands[0], out, options, { progress: say, warn });
    return reportRun(out, run);
  },
};

function parseShard(args: Arguments): [number, number] | undefined {
  const text = args.text("shard");
  if (text === undefined) return undefined;
  const [, index, count] = text.match(/^(\d+)\/(\d+)$/) ?? [];
  if (!index) throw new UsageError(`--shard is ${text}.\nGive K/N, such as 1/4.`);
  return [Number(index), Number(count)];
}

/** Names each failed event of a batch or a merge, and returns the exit code. */
export function reportRun(out: string, { events, unchanged, unwritten }: StudyRun): number {
  const failed = [...failuresAmong(events), ...unwritten];
  for (const failure of describeFailures(failed)) fail(failure);
  const partly = failed.filter(([name]) => events.get(name)?.outcomes.length).length;
  const measured = events.size + unwritten.length - failed.length + partly;
  const before = unchanged > 0 ? ` (${unchanged} already done)` : "";
  const { findings, tables } = folderAt(out).manifest();
  const found = findings?.lines.map(([label, text]) => `${label.padEnd(8)} ${text}\n`);
  print(
    `Events   ${measured} measured${before}, ${failed.length - partly} failed` +
      `${partly > 0 ? `; ${partly} of those measured lack a band` : ""}\n` +
      (found ?? []).join("") +
      `Written  ${TABLES.filter((table) => table in tables).join(", ")} in ${out}\n` +
      `Look at  ${join(out, "index.html")}`,
  );
  return failed.length > 0 ? 1 : 0;
}
