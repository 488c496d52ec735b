/** One event of a batch: left as it is, brought up to date with a person's picks, or measured. */
import { join, posix } from "node:path";
import { AimbatError, messageOf } from "../errors.ts";
import { formatArrivals } from "../formats/tables/arrivals-csv.ts";
import type { EventRecord, Outcome } from "../study/record.ts";
import { resultFiles } from "../formats/result-files.ts";
import { type CatalogueEvent, inputDigest } from "../io/study/catalogue.ts";
import {
  changedFiles,
  clearEvent,
  isArchive,
  readRecord,
  writeRecord,
} from "../io/study/folder.ts";
import { digestOf, digestOnDisk } from "../io/checksum.ts";
import { type Contents, remove, writeFiles } from "../io/disk.ts";
import { measurementOf, readInput, type Warn } from "../io/input.ts";
import { writeResults } from "../io/output.ts";
import { arrivalsOf } from "../measurement/table/arrivals.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { summaryOf } from "../measurement/doubts/summary.ts";
import { measureBands } from "./bands.ts";
import { Arguments } from "./flags/flags.ts";
import { measureEvent } from "../opening/measure-event.ts";
import { labInstructions } from "./configuration.ts";
import { measureOptions } from "./flags/measure.ts";

export interface Task extends CatalogueEvent {
  /** The values of the command's flags. */
  flags: Record<string, unknown>;
  /** A digest of all but the input that the results depend on. */
  settings: string;
}

export interface Done {
  record: EventRecord;
  /** It was finished before this run. */
  unchanged?: boolean;
  /** Warnings about this run, which are no part of the results. */
  notices: string[];
}

const folderOf = ({ name, flags }: Task): string => join(new Arguments(flags).text("out")!, name);

export function runEvent(task: Task): Done {
  const folder = folderOf(task);
  const [warnings, notices]: string[][] = [[], []];
  try {
    const key = digestOf(task.settings + inputDigest(task.path));
    const old = readRecord(folder);
    if (old?.key === key) {
      const changed = changedFiles(folder, old);
      if (changed.length === 0) return { record: old, unchanged: true, notices };
      const record = (old.edited || changed.some(isArchive)) && fromSavedEvents(folder, old);
      if (record) return { record, notices };
    }
    clearEvent(folder, (message) => notices.push(message));
    const record = { key, ...measureInto(folder, task, (text) => warnings.push(text)), warnings };
    writeRecord(folder, record);
    return { record, notices };
  } catch (error) {
    return failEvent(task, error, warnings, notices);
  }
}

function measureInto(folder: string, task: Task, warn: Warn): Omit<EventRecord, "warnings"> {
  const [input, args] = [readInput([task.path], warn), new Arguments(task.flags)];
  if (!args.texts("bands")) {
    const measurement = measureEvent(input, labInstructions(measureOptions(args)), warn);
    const files = digestsOf(folder, writeResults(measurement, folder));
    return { files, outcomes: [outcomeOf(measurement, "event.aimbat")] };
  }
  const { measured, failures } = measureBands(input, args, folder, warn);
  const names = measured.flatMap(({ name, files }) => files.map((file) => `${name}/${file}`));
  return {
    files: digestsOf(folder, [...names, "arrivals.csv"]),
    outcomes: measured.map(({ name, measurement }) =>
      outcomeOf(measurement, `${name}/event.aimbat`)
    ),
    failure: failures.length > 0 ? failureOf(task, failures.join("\n")) : undefined,
  };
}

function failureOf({ path, flags }: Task, reason: string): EventRecord["failure"] {
  const args = new Arguments(flags);
  const choices = ["event", "component", "pick", "phase"]
    .flatMap((flag) => args.texts(flag) ? [`--${flag}`, args.text(flag)!] : []);
  return { reason, open: [path, ...choices] };
}

/** Even a fault of the program's own costs only the event that met it. */
export function failEvent(
  task: Task,
  error: unknown,
  warnings: string[] = [],
  notices: string[] = [],
): Done {
  const reason = (error instanceof AimbatError ? "" : "a fault in aimbat: ") + messageOf(error);
  const record = { files: {}, outcomes: [], warnings, failure: failureOf(task, reason) };
  try {
    clearEvent(folderOf(task), (message) => notices.push(message));
    writeRecord(folderOf(task), record);
  } catch (error) {
    if (!(error instanceof AimbatError)) throw error;
    if (error.message !== reason) notices.push(error.message);
  }
  return { record, notices };
}

/** The results of what a person saved in the picker. Undefined if a saved event is damaged. */
function fromSavedEvents(folder: string, old: EventRecord): EventRecord | undefined {
  let measurements: Measurement[];
  try {
    measurements = old.outcomes.map(({ archive }) =>
      measurementOf(readInput([join(folder, archive)], () => {}), {})
    );
  } catch (error) {
    if (error instanceof AimbatError) return undefined;
    throw error;
  }
  const outcomes = old.outcomes.map(({ archive }, i) => outcomeOf(measurements[i], archive));
  const files = new Map<string, Contents>(
    outcomes.flatMap(({ archive }, i) =>
      Object.entries(resultFiles(measurements[i]))
        .map(([name, contents]) => [posix.join(posix.dirname(archive), name), contents] as const)
    ),
  );
  files.set("arrivals.csv", formatArrivals(measurements.flatMap((each) => arrivalsOf(each))));
  // The saved event is not written again: a picker may still have it open.
  writeFiles(
    [...files].filter(([name]) => !isArchive(name)).map((
      [name, bytes],
    ) => [join(folder, name), bytes]),
  );
  const record = { ...old, files: digestsOf(folder, [...files.keys()]), outcomes, edited: true };
  for (const name in old.files) if (!record.files[name]) remove(join(folder, name));
  writeRecord(folder, record);
  return record;
}

function digestsOf(folder: string, names: string[]): Record<string, string> {
  return Object.fromEntries(names.map((name) => [name, digestOnDisk(join(folder, name))!]));
}

function outcomeOf(measurement: Measurement, archive: string): Outcome {
  const { title, lines, notes, grade } = summaryOf(measurement);
  const arrivals = arrivalsOf(measurement);
  const { event, phase, channel, band_low_hz, band_high_hz } = arrivals[0];
  const doubts = lines.filter(([label]) =>
    ["Grade", "Set aside", "Reversed", "Flagged"].includes(label)
  );
  return {
    archive,
    title: archive.includes("/") ? `${title}, ${posix.dirname(archive)}` : title,
    subject: [event, phase, channel.at(-1), band_low_hz, band_high_hz].join(" ").trim(),
    grade,
    kept: arrivals.filter(({ selected }) => selected).length,
    traces: arrivals.length,
    remarks: [...doubts.map(([label, text]) => `${label}: ${text}`), ...notes],
  };
}
