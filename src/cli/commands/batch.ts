import { join } from "node:path";
import { UsageError } from "../../errors.ts";
import type { EventRecord } from "../../study/record.ts";
import { eventsIn, isInShard } from "../../io/study/catalogue.ts";
import { beginBatch, readManifest, readRecord, type Shard } from "../../io/study/folder.ts";
import { finishBatch } from "../../io/study/tables.ts";
import { digestOf, digestOnDisk } from "../../io/checksum.ts";
import { canonical } from "../../measurement/recipe/actions.ts";
import { abridged } from "../../abridged.ts";
import { VERSION } from "../../version.ts";
import { BANDS_FLAG, bandsOf } from "../bands.ts";
import { runTasks } from "../batch-pool.ts";
import { conclude, progress } from "../batch-progress.ts";
import { labInstructions } from "../configuration.ts";
import type { Arguments, Command } from "../flags/flags.ts";
import { MEASURE_FLAGS } from "../flags/measure.ts";
import { note, warn } from "../messages.ts";

const SETTINGS = { ...MEASURE_FLAGS, ...BANDS_FLAG };

export const command: Command = {
  description:
    "Runs measure on each event of a catalogue, and writes one table and an index page.\n" +
    "Run again, it measures only the events that are new, changed or failed.",
  example: "aimbat batch events --auto --out results",
  operands: ["FOLDER", "a folder with a subfolder, a pickle or an .aimbat file for each event"],
  flags: {
    out: { also: ["-o"], takes: "DIR", required: true, help: "the folder for the results" },
    jobs: { also: ["-j"], takes: "N", numeric: true, help: "events at a time (one for each core)" },
    shard: { takes: "K/N", help: "only share K of N, from 1; each needs a DIR of its own" },
    ...SETTINGS,
  },
  async run(args) {
    bandsOf(args);
    const [out, shard] = [args.text("out")!, shardOf(args)];
    const jobs = args.number("jobs") ?? navigator.hardwareConcurrency;
    if (!Number.isInteger(jobs) || jobs < 1) {
      throw new UsageError(`--jobs is ${jobs}.\nGive a whole number from 1.`);
    }
    const settings = settingsDigest(args);
    const events = eventsIn(args.operands[0], out, warn)
      .filter(({ name }) => !shard || isInShard(name, shard));
    const before = readManifest(out)?.events ?? [];
    beginBatch(out, shard);

    // Finished events go first, so that the time left is that of the real work.
    const { finished = [], open = [] } = Object.groupBy(
      events.map((event) => ({ ...event, flags: args.values, settings })),
      ({ name }) => readRecord(join(out, name))?.key ? "finished" : "open",
    );
    const ended = new Map<string, EventRecord>();
    const tell = progress(events.length);
    let unchanged = 0;
    await runTasks([...finished, ...open], jobs, ({ name }, done) => {
      ended.set(name, done.record);
      if (done.unchanged) unchanged++;
      tell(name, done);
    });

    const gone = before.filter((name) => !ended.has(name));
    if (gone.length > 0) {
      note(`no longer in this batch or its tables: ${abridged(gone)}. Their folders stay.`);
    }
    const records = new Map(events.map(({ name }) => [name, ended.get(name)!]));
    finishBatch(out, records, warn, shard);
    return conclude(out, records, unchanged);
  },
};

function shardOf(args: Arguments): Shard | undefined {
  const text = args.text("shard");
  if (text === undefined) return undefined;
  const [index, count] = text.match(/^(\d+)\/(\d+)$/)?.slice(1).map(Number) ?? [0, 0];
  if (index < 1 || index > count) {
    throw new UsageError(`--shard is ${text}.\nGive K/N with K from 1 to N, such as 1/4.`);
  }
  return [index, count];
}

/** All but the input that an event's results depend on. */
function settingsDigest(args: Arguments): string {
  const config = labInstructions({ recipe: args.text("recipe") });
  const flags = Object.entries(SETTINGS).map(([flag, { numeric }]) => {
    const file = ["recipe", "station-terms"].includes(flag) && args.text(flag);
    if (file) return [flag, digestOnDisk(file)];
    return [flag, args.on(flag) || (numeric ? args.numbers(flag) : args.texts(flag))];
  }).filter(([, value]) => value !== undefined);
  return digestOf(canonical([VERSION, flags, config.use, config.configured]));
}
