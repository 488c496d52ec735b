/** Whether an input is the study whose results a folder holds. Paths and names do not tell. */
import { ifPossible } from "../errors.ts";
import { measurementOf } from "../formats/input-files.ts";
import { ARRIVAL_COLUMNS } from "../formats/tables/arrivals-csv.ts";
import { readTable } from "../formats/tables/columns.ts";
import type { Gather } from "../gather/gather.ts";
import { readingOf } from "../opening/instructions.ts";
import { mayBeSame } from "./edits/maintenance.ts";
import type { StudyFolder } from "./folder.ts";
import { type CatalogueEvent, instructionsFor, type StudyPlan } from "./plan.ts";
import type { EventRecord } from "./record.ts";

/** Of the smaller set of stations. Neighbouring arrays share a few permanent ones, but not half. */
const LEAST_SHARED = 0.5;

/**
 * What sets the input apart from the folder's study, in words. Undefined if they share an earthquake
 * at much the same stations, or if either has no event to judge by. Mostly one event is read.
 */
export function findDifference(
  folder: StudyFolder,
  catalogue: readonly CatalogueEvent[],
  plan: StudyPlan,
): string | undefined {
  const held = [...folder.records()].filter(([, { outcomes }]) => outcomes.length > 0);
  if (held.length === 0) return undefined;
  const sources = new Set(held.map(([, { task }]) => task.source));
  const likeliestFirst = catalogue.toSorted((a, b) => +sources.has(b.name) - +sources.has(a.name));
  let difference: string | undefined;
  for (const { name: source, path } of likeliestFirst) {
    const gather = ifPossible(() => {
      const input = folder.environment.input(path, () => {}).read();
      const asked = instructionsFor(plan, plan.phases?.[0], input);
      return measurementOf(input, readingOf(asked), () => {}).gather;
    });
    if (!gather) continue;
    const same = held.filter(([, record]) => isOfEarthquake(record, source, gather));
    if (same.some(([name, record]) => sharesStations(folder, name, record, gather))) {
      return undefined;
    }
    if (same.length > 0) difference = "its earthquakes were recorded at other stations";
    difference ??= "it has none of these earthquakes";
  }
  return difference;
}

/** Without an origin time in the input, only the event's name is left to go by. */
function isOfEarthquake(record: EventRecord, source: string, { quake }: Gather): boolean {
  const { earthquake, outcomes, task, edits } = record;
  const { origin, latitude, longitude, name } = quake;
  if (outcomes[0].event === name) return true;
  if (!earthquake || origin === undefined || edits.some(({ set }) => set === "origin")) {
    return task.source === source;
  }
  return mayBeSame(earthquake, { origin: new Date(origin).toISOString(), latitude, longitude });
}

/** By their own codes, as a network's may have been corrected. Results that are gone may be alike. */
function sharesStations(
  folder: StudyFolder,
  name: string,
  record: EventRecord,
  { traces }: Gather,
): boolean {
  const table = ifPossible(() => folder.arrivals(name, record, record.outcomes[0].band));
  if (table === undefined) return true;
  const [before, now] = [readTable(ARRIVAL_COLUMNS, table, ["station"]), traces]
    .map((rows) => new Set(rows.map(({ station }) => station)));
  return before.intersection(now).size >= LEAST_SHARED * Math.min(before.size, now.size);
}
