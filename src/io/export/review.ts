/** What an export owes to a study: its verdicts hold, and its tables stay. */
import { dirname, join, relative, resolve } from "node:path";
import { AimbatError } from "../../errors.ts";
import { ARRIVAL_COLUMNS } from "../../formats/tables/arrivals-csv.ts";
import { readTable } from "../../formats/tables/columns.ts";
import type { Arrival } from "../../measurement/table/arrivals.ts";
import { verdictIn } from "../../study/edits.ts";
import { bandOf, type EventRecord, inBand, subjectOf } from "../../study/record.ts";
import type { Review } from "../../study/selection.ts";
import { EDITS, SETTINGS_FILE, TABLES } from "../../study/tasks.ts";
import { readText, statOf } from "../disk.ts";
import { laidFor } from "../study/edit-files.ts";
import { isBatch, isBehind, StudyFolder } from "../study/folder.ts";
import { realPath } from "../names.ts";

/** The study that a file lies in, and the parts of its path from there. Links are followed. */
export function studyAround(path: string): { out: string; parts: string[] } | undefined {
  const real = statOf(path) ? realPath(path) : resolve(path);
  for (let out = dirname(real); out !== dirname(out); out = dirname(out)) {
    if (isBatch(out)) return { out, parts: relative(out, real).split(/[\\/]/) };
  }
}

/** The verdict is read from the edits, which the results may not show yet. */
const isRejectedNow = (out: string, name: string, record: EventRecord, band: string): boolean =>
  verdictIn(laidFor(out, name, record, []).edits, band).verdict === "rejected";

/** Fails if `path` is among the results of an event that was rejected in review. */
export function refuseRejected(path: string): void {
  const { out, parts: [name, band, file] = [] } = studyAround(path) ?? {};
  const record = out && new StudyFolder(out).record(name);
  if (!record || !isRejectedNow(out, name, record, file ? band : "")) return;
  throw new AimbatError(
    `${name} was rejected in review, so it is not exported.\n` +
      `To export it, take the verdict back in \`aimbat review\`.`,
  );
}

/** Fails if `path` is one of a study's tables or edits, or with `ofEvents` an event's result. */
export function spareTables(path: string, ofEvents: boolean): void {
  const { out, parts = [] } = studyAround(path) ?? {};
  if (!out) return;
  const [top, ...rest] = parts;
  const isTable = [...TABLES, "batch.json", SETTINGS_FILE, EDITS].includes(top.toLowerCase()) ||
    ofEvents && new StudyFolder(out).record(top)?.files[rest.join("/")];
  if (!isTable) return;
  throw new AimbatError(`the export would replace a study's table, ${path}.\nGive another name.`);
}

const subjectIn = ({ event, phase }: Partial<Arrival>): string => `${event}\0${phase}`;

/**
 * The names and verdicts of these studies' events. Where an earthquake and phase has a rejected
 * measurement, only the rows of those that stand go out: another band, or another copy.
 */
export function reviewOf(studies: readonly string[]): Review {
  const all = studies.flatMap((out) =>
    [...new StudyFolder(out).records()].flatMap(([name, record]) =>
      record.outcomes.map(bandOf).map((band) => ({
        out,
        name,
        band,
        names: [name, record.source ?? name],
        subject: subjectIn(subjectOf(record)),
        isRejected: isRejectedNow(out, name, record, band),
      }))
    )
  );
  const recipeOf = ({ out, name, band }: typeof all[number]): string | undefined =>
    readText(
      join(out, name, inBand(band, "arrivals.csv")),
      (text) => readTable(ARRIVAL_COLUMNS, text, ["recipe_id"])[0]?.recipe_id,
      "table",
    );
  const behind = new Set(studies.filter(isBehind));
  const names = new Map<string, string[]>();
  const standing = new Map<string, Set<string | undefined>>();
  for (const [subject, alike] of Map.groupBy(all, ({ subject }) => subject)) {
    names.set(subject, alike.flatMap(({ names }) => names));
    if (!alike.some(({ isRejected }) => isRejected)) continue;
    const recipes = new Set(alike.filter(({ isRejected }) => !isRejected).map(recipeOf));
    // A table that is behind may hold an exact copy that stands beside one that does not.
    for (const each of alike) {
      if (each.isRejected && behind.has(each.out)) recipes.delete(recipeOf(each));
    }
    standing.set(subject, recipes);
  }
  return {
    isRejected: (row) => standing.get(subjectIn(row))?.has(row.recipe_id) === false,
    rejected: all.filter(({ isRejected }) => isRejected)
      .map(({ name, band }) => band ? `${name} (${band})` : name),
    namesOf: (row) => names.get(subjectIn(row)) ?? [],
  };
}
