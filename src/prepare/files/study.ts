/** Every event of a study, prepared into a folder of its own. */
import { inWords, joinMessages, message } from "../../remedies.ts";
import { join, resolve } from "node:path";
import { abridged } from "../../abridged.ts";
import { UsageError, type Warn } from "../../errors.ts";
import type { Phase } from "../../earth/travel-time.ts";
import { usualComponent } from "../../earth/phases.ts";
import { touch } from "../../gather/utc.ts";
import {
  type Columns,
  formatTable,
  oneOf,
  optionalText,
  text,
  whole,
} from "../../formats/tables/columns.ts";
import { settleResponse } from "../inventory.ts";
import { distinctOrigins } from "../records.ts";
import { checkSettings, type PrepareSettings } from "../settings.ts";
import { eventWindow } from "../windows.ts";
import { type StudyListener, timeLeft } from "../../study/progress.ts";
import { isSameFile, listFolder, makeFolder, statOf, writeFile } from "../../io/disk.ts";
import { folderBusyError, tryLock } from "../../io/lock.ts";
import { PREPARED_TABLE } from "../../io/find.ts";
import { checkJobs, Workers } from "../../io/workers.ts";
import { dateFiles } from "./archive.ts";
import {
  emptySummary,
  type EventRequest,
  type EventSummary,
  type EventTask,
  indexFolder,
  NO_RECORDS,
  STATUSES,
} from "./event-task.ts";
import { findWaveformsDeep, type Paths, readInventory, readOrigins } from "./inputs.ts";
import {
  nameEvents,
  readFetchedEvents,
  type StudyEvent,
  warnOfDuplicates,
} from "./study-events.ts";

/** The folder that `fetch` wrote, or an archive with the stations and events that its headers lack. */
export type StudySource =
  | { raw: string; stations?: Paths }
  | { waveforms: Paths; stations?: Paths; events?: string };

export interface StudyPreparation extends Omit<PrepareSettings, "phase" | "component"> {
  /** The folder that gets a folder for each event. */
  out: string;
  /** With a list, each event gets a folder `NAME-PHASE` for each phase. */
  phase: Phase | readonly Phase[];
  /** Z, R or T (Z for a phase that arrives as P, R for one such as SKS, and T for other S). */
  component?: PrepareSettings["component"];
  /** Events at a time (one for each core). */
  jobs?: number;
  /** A table of how far each sensor is turned, as `orient` writes it. */
  orientations?: string;
}

/** A row of the study's `prepared.csv`. */
export interface PreparedEvent {
  name: string;
  origin_utc: string | null;
  phase: string;
  component: string;
  status: EventSummary["status"];
  stations: number;
  stations_left_out: number;
  reason: string | null;
  warnings: string | null;
}

export const PREPARED_COLUMNS: Columns<PreparedEvent> = {
  name: text,
  origin_utc: optionalText,
  phase: text,
  component: text,
  status: oneOf(...STATUSES),
  stations: whole,
  stations_left_out: whole,
  reason: optionalText,
  warnings: optionalText,
};

/** An event for one phase. */
interface EventPhase {
  name: string;
  event: StudyEvent;
  settings: PrepareSettings;
}

export async function prepareEvents(
  source: StudySource,
  { out, jobs = navigator.hardwareConcurrency, phase, component, orientations, ...rest }:
    StudyPreparation,
  listener: StudyListener,
): Promise<{ rows: PreparedEvent[]; unchanged: number }> {
  checkJobs(jobs);
  const asked = [...new Set([phase].flat())].map((phase): PrepareSettings => (
    { phase, component: component ?? usualComponent(phase), ...rest }
  ));
  if (asked.length === 0) {
    throw new UsageError("the list of phases is empty.\nGive one, such as P.");
  }
  asked.forEach(checkSettings);
  checkApart(source, out);
  const { warn } = listener;
  const listed = "raw" in source
    ? readFetchedEvents(source.raw, warn)
    : source.events && nameEvents(readOrigins(source.events, warn));
  const stations = "raw" in source
    ? source.stations ?? join(source.raw, "stations")
    : source.stations;
  const inventory = readInventory({ stations, orientations }, warn);
  const { response } = settleResponse(asked[0], inventory, warn);
  const phases = asked.map((settings) => ({ ...settings, response }));
  const found = "raw" in source ? [] : findWaveformsDeep(source.waveforms, out);

  makeFolder(out);
  using lock = tryLock(out);
  if (!lock) throw folderBusyError(out);
  using workers = new Workers(new URL("./worker.ts", import.meta.url), jobs);
  const job = { settings: phases[0], cache: indexFolder(out) };
  const archive = await dateFiles(found, job, workers, listener);
  const events = listed || nameEvents(distinctOrigins(archive));
  const units = events.flatMap((event) =>
    phases.map((settings): EventPhase => (
      { name: event.name + (Array.isArray(phase) ? `-${settings.phase}` : ""), event, settings }
    ))
  );

  const outcomes = new Map<string, EventSummary>();
  const tasks: EventTask[] = [];
  for (const { name, event, settings } of units) {
    if (!event.origin) {
      outcomes.set(name, emptySummary("left out", event.unreadable));
      warn(`${name} is left out: ${outcomes.get(name)!.reason}.`);
      continue;
    }
    const window = eventWindow(event.origin, settings);
    const files = event.files ?? archive.filter((file) => touch(file, window));
    if (files.length === 0) outcomes.set(name, emptySummary("left out", NO_RECORDS));
    else tasks.push({ name, out, origin: event.origin, settings, files, shared: !event.files });
  }
  const left = timeLeft();
  let ended = 0;
  await workers.run(tasks, {
    order: (task, isFirst): EventRequest => ({ task, inventory: isFirst ? inventory : undefined }),
    fail: (_, error) => emptySummary("failed", error),
    onDone: ({ name }, outcome) => {
      outcomes.set(name, outcome);
      const pace = left(tasks.length - ++ended, outcome.unchanged);
      const line = `[${ended}/${tasks.length}] ${name}: ${describeSummary(outcome)}${pace}`;
      listener.progress(line, ended, tasks.length);
      if (outcome.unchanged) return;
      for (const text of outcome.warnings) warn(message`${name}: ${text}`);
      if (outcome.status === "left out" && outcome.reason !== NO_RECORDS) {
        warn(`${name} is left out: ${outcome.reason}.`);
      }
    },
  });

  const rows = units.map((unit) => toRow(unit, outcomes.get(unit.name)!));
  writeFile(join(out, PREPARED_TABLE), formatTable(PREPARED_COLUMNS, rows));
  warnOfStudy(rows, out, warn);
  const prepared = units.filter((_, i) => rows[i].status === "prepared").map(({ event }) => event);
  warnOfDuplicates([...new Set(prepared)], warn);
  const unchanged = [...outcomes.values()].filter((o) => o.unchanged && o.status === "prepared");
  return { rows, unchanged: unchanged.length };
}

function checkApart(source: StudySource, out: string): void {
  const inputs = "raw" in source
    ? ["", "events", "stations", "waveforms"].map((name) => join(source.raw, name))
    : [source.waveforms].flat();
  if (inputs.some((path) => resolve(path) === resolve(out) || isSameFile(path, out))) {
    throw new UsageError(`the output would lie among the input, in ${out}.\nGive another folder.`);
  }
}

function describeSummary({ status, stations, leftOut, unchanged }: EventSummary): string {
  if (status !== "prepared") return status;
  return unchanged ? "already done" : `${stations} of ${stations + leftOut} stations`;
}

function toRow({ name, event, settings }: EventPhase, outcome: EventSummary): PreparedEvent {
  return {
    name,
    origin_utc: event.origin ? new Date(event.origin.time).toISOString() : null,
    phase: settings.phase,
    component: settings.component,
    status: outcome.status,
    stations: outcome.stations,
    stations_left_out: outcome.leftOut,
    reason: outcome.reason ?? null,
    warnings: inWords(joinMessages(outcome.warnings, " "), "command").replaceAll("\n", " ") || null,
  };
}

function warnOfStudy(rows: readonly PreparedEvent[], out: string, warn: Warn): void {
  const silent = rows.filter(({ reason }) => reason === NO_RECORDS).map(({ name }) => name);
  if (silent.length > 0) warn(`there are no records of ${abridged(silent)}.`);
  const ours = new Set(rows.filter(({ status }) => status !== "left out").map(({ name }) => name));
  const others = listFolder(out).map(({ name }) => name)
    .filter((name) => !ours.has(name) && statOf(join(out, name, PREPARED_TABLE)));
  if (others.length === 0) return;
  const names = abridged(others);
  warn(`${out} also holds events of an earlier run, which batch will measure too: ${names}.`);
}
