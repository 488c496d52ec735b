/** What an export owes to a study: its verdicts hold, and its tables stay. */
import { dirname, relative, resolve } from "node:path";
import { AimbatError, type Warn } from "../errors.ts";
import { ARRIVAL_COLUMNS } from "../formats/tables/arrivals-csv.ts";
import { readTable } from "../formats/tables/columns.ts";
import { statOf } from "../io/disk.ts";
import { realPath } from "../io/names.ts";
import type { Arrival } from "../measurement/table/arrivals.ts";
import { isStudyFolder, openToRead } from "../batch/folder.ts";
import type { StudyFolder } from "../study/folder.ts";
import { ARRIVALS, RESERVED_NAMES } from "../study/names.ts";
import { changedOutside, TableReader } from "../study/reading.ts";
import { isRejected } from "../study/record.ts";
import { arrivalsTable } from "../study/tables.ts";
import { isBehind, warnOfDecisions } from "../study/update.ts";
import type { Verdicts } from "./selection.ts";
import { openTable, type Table } from "./table-file.ts";

/** The study that a file lies in, and the parts of its path from there. Links are followed. */
export function findStudy(path: string): { out: string; parts: string[] } | undefined {
  const real = statOf(path) ? realPath(path) : resolve(path);
  for (let out = dirname(real); out !== dirname(out); out = dirname(out)) {
    if (isStudyFolder(out)) return { out, parts: relative(out, real).split(/[\\/]/) };
  }
}

/** The table at `path`. One of a study's that is gone or was changed is made from the events' results. */
export function openCheckedTable(path: string, warn: Warn): Table {
  const { out, parts = [] } = findStudy(path) ?? {};
  if (!out || parts.at(-1) !== ARRIVALS) return openTable(path);
  const [folder, [name, ...file]] = [openToRead(out), parts];
  const event = file.length > 0 ? folder.event(name) : undefined;
  const isIntact = file.length === 0
    ? new TableReader(folder, warn).isIntact("arrivals.csv")
    : !event?.files[file.join("/")] || folder.isIntact(name, event, file.join("/"));
  if (isIntact) return openTable(path);
  if (event) warn(changedOutside(path));
  const outcomes = event?.outcomes.filter(({ band }) => file.length === 1 || band === file[0]);
  const events = event ? new Map([[name, { ...event, outcomes: outcomes! }]]) : folder.events();
  return { path, text: () => arrivalsTable(folder, events), [Symbol.dispose]() {} };
}

/** Fails if `path` is among the results of an event that was rejected in review. */
export function refuseRejected(path: string): void {
  const { out, parts: [name, band, file] = [] } = findStudy(path) ?? {};
  const event = out && openToRead(out).event(name);
  if (!event || !isRejected(event, file && band in event.reviews ? band : "")) return;
  throw new AimbatError(
    `${name} was rejected in review, so it is not exported.\n` +
      `To export it, take the verdict back in \`aimbat review\`.`,
  );
}

/** Fails if `path` is one of a study's tables or edits, or with `ofEvents` an event's result. */
export function protectTables(path: string, ofEvents: boolean): void {
  const { out, parts = [] } = findStudy(path) ?? {};
  if (!out) return;
  const [top, ...rest] = parts;
  const isTable = RESERVED_NAMES.includes(top.toLowerCase()) && top !== "index.html" ||
    ofEvents && openToRead(out).record(top)?.value.files[rest.join("/")];
  if (!isTable) return;
  throw new AimbatError(`the export would replace a study's table, ${path}.\nGive another name.`);
}

const eventPhaseKey = ({ event, phase }: Pick<Arrival, "event" | "phase">): string =>
  `${event}\0${phase}`;

/**
 * The names and verdicts of these studies' events. Where an earthquake and phase has a rejected
 * measurement, only the rows of those that stand go out: another band, or another copy.
 */
export function readVerdicts(studies: readonly StudyFolder[], warn: Warn): Verdicts {
  const behind = new Set(studies.filter(isBehind));
  const all = studies.flatMap((folder) => {
    const events = folder.events();
    if (behind.has(folder)) {
      warn(
        `the tables in ${folder.store.folder} are behind: a run has not ended, or edits were made since.\n` +
          "Run the batch again, and then export.",
      );
    } else warnOfDecisions(folder, events, warn);
    return [...events].flatMap(([name, event]) =>
      event.outcomes.map(({ band, ...outcome }) => ({
        folder,
        name,
        band,
        event,
        names: [name, event.task.source],
        subject: eventPhaseKey(outcome),
        isRejected: isRejected(event, band),
      }))
    );
  });
  const recipeOf = ({ folder, name, event, band }: typeof all[number]): string | undefined =>
    readTable(ARRIVAL_COLUMNS, folder.arrivals(name, event, band), ["recipe_id"])[0]?.recipe_id;
  const names = new Map<string, string[]>();
  const standing = new Map<string, Set<string | undefined>>();
  for (const [subject, alike] of Map.groupBy(all, ({ subject }) => subject)) {
    names.set(subject, alike.flatMap(({ names }) => names));
    if (!alike.some(({ isRejected }) => isRejected)) continue;
    const recipes = new Set(alike.filter(({ isRejected }) => !isRejected).map(recipeOf));
    // A table that is behind may hold an exact copy that stands beside one that does not.
    for (const each of alike) {
      if (each.isRejected && behind.has(each.folder)) recipes.delete(recipeOf(each));
    }
    standing.set(subject, recipes);
  }
  return {
    isRejected: (row) => standing.get(eventPhaseKey(row))?.has(row.recipe_id) === false,
    rejected: all.filter(({ isRejected }) => isRejected)
      .map(({ name, band }) => band ? `${name} (${band})` : name),
    namesOf: (row) => names.get(eventPhaseKey(row)) ?? [],
  };
}
