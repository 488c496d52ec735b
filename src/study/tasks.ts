/** From a catalogue and a plan to the work to do: a task for each event and phase. */
import { usualComponent } from "../earth/phases.ts";
import type { Input } from "../formats/input-files.ts";
import { textIn } from "../gather/headers.ts";
import { componentOf } from "../gather/trace.ts";
import { checkOriginFor, type Instructions } from "../opening/instructions.ts";
import type { PassBand } from "./bands.ts";
import type { Known } from "./known.ts";
import type { EventRecord } from "./record.ts";

export type Shard = [index: number, count: number];

/** What to do with each event of a study. */
export interface Plan {
  instructions: Instructions;
  /** Each event is measured once for each. */
  phases?: readonly string[];
  bands?: readonly PassBand[];
  /** With 2, what the other events say of each station guides hands-free. */
  passes?: 2;
}

export interface CatalogueEvent {
  name: string;
  path: string;
}

export interface Task extends Plan {
  /** Of its plan among the study's settings. */
  id: string;
  /** Of its folder among the results. */
  name: string;
  source: CatalogueEvent;
}

export interface Done {
  record: EventRecord;
  /** It was finished before this run. */
  unchanged?: boolean;
  /** Warnings about this run, which are no part of the results. */
  notices: string[];
}

/** How an event's first pass ended. */
export interface FirstDone extends Omit<Done, "record"> {
  timed: number;
}

/** What a second pass goes by. */
export interface Learnt {
  known: Known;
  /** Of the lessons. When it changes, every event's second pass is done again. */
  digest: string;
  /** The results that it was learnt from, unless they are the study's own. */
  folder?: string;
}

export const MAIN_TABLES = ["arrivals.csv", "stations.csv", "events.csv"] as const;
/** Results of the first release lack these, and may hold an event under such a name. */
export const SOLUTION_TABLES = ["directions.csv", "clocks.csv", "polarities.csv"] as const;
export const TABLES = [...MAIN_TABLES, ...SOLUTION_TABLES] as const;
export type Table = typeof TABLES[number];

export const [EDITS, SETTINGS_FILE] = ["edits", "settings.json"];

/** What a study keeps beside its events' folders, so that no event may be named so. */
export const OWN_NAMES = [
  ...TABLES,
  "index.html",
  "batch.json",
  "behind.txt",
  EDITS,
  SETTINGS_FILE,
];

/** `name`, or else `name-2` and so on. Some disks do not tell upper from lower case. */
export function freeName(name: string, taken: Set<string>): string {
  let free = name;
  for (let n = 2; taken.has(free.toLowerCase()); n++) free = `${name}-${n}`;
  taken.add(free.toLowerCase());
  return free;
}

export const byName = (a: { name: string }, b: { name: string }): number =>
  a.name < b.name ? -1 : 1;

/** In the order of their names. */
export function tasksOf(events: readonly CatalogueEvent[], plan: Plan, id: string): Task[] {
  const { instructions, phases } = plan;
  checkOriginFor(events.length, instructions);
  if (!phases) return events.map((source) => ({ ...plan, id, name: source.name, source }));
  const taken = new Set(OWN_NAMES);
  return events.flatMap((source) =>
    phases.map((phase) => ({
      ...plan,
      id,
      name: freeName(`${source.name}-${phase}`, taken),
      source,
      instructions: { ...instructions, settings: { ...instructions.settings, phase } },
    }))
  ).sort(byName);
}

/**
 * One input serves several phases, but its T0 and each of its components serve only one. So T0 is
 * predicted unless its label names the phase, and the phase chooses among the components.
 */
export function instructionsFor({ instructions, phases }: Task, input: Input): Instructions {
  const { choice, settings, use } = instructions;
  if (!phases) return instructions;
  const records = input.kind === "archive" ? input.measurement.gather.traces : input.seismograms;
  const label = `k${settings.startPick ?? use.picks[0]}`;
  const mixed = new Set(records.map(({ headers }) => componentOf(headers))).size > 1;
  const component = mixed ? choice.component ?? usualComponent(settings.phase!) : undefined;
  const labelled = records
    .filter(({ headers }) => !mixed || componentOf(headers) === component!.slice(-1).toUpperCase())
    .every(({ headers }) => textIn(headers, label) === settings.phase);
  return {
    ...instructions,
    choice: mixed ? { ...choice, component } : choice,
    settings: labelled ? settings : { ...settings, startPick: "model" },
  };
}
