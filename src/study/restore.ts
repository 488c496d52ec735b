/** The manifest and the records are only a cache. Where they are gone, the results give them again. */
import { ifPossible } from "../errors.ts";
import { parseRecipe } from "../formats/archive/recipe-file.ts";
import { readTable } from "../formats/tables/columns.ts";
import { isGiven } from "../measurement/recipe/actions.ts";
import { recipeId } from "../measurement/recipe/recipe.ts";
import { getText, keyed, storedChecksum, storedKey } from "../store/store.ts";
import { isOfRecipe, ofPhase, withoutVerdicts } from "./edits/edits.ts";
import { matchingTraces } from "./edits/actions.ts";
import type { StudyFolder } from "./folder.ts";
import { ARCHIVE, ARRIVALS, inBand, PICTURE, RECIPE, RECORD } from "./names.ts";
import { eventFacts } from "./passes.ts";
import { EVENT_COLUMNS, type EventRecord, type EventRow, summariseBand } from "./record.ts";

const lacksRecord = ({ store }: StudyFolder, name: string): boolean =>
  storedKey(store, `${name}/${RECORD}`) === undefined;

export const needsRestoring = (folder: StudyFolder): boolean =>
  folder.storedManifest()?.events.some(({ name }) => lacksRecord(folder, name)) ??
    folder.store.size("events.csv") !== undefined;

/** The events that it restores are not up to date until they have been through their stages. */
export function restore(folder: StudyFolder): void {
  const rows =
    ifPossible(() => readTable(EVENT_COLUMNS, folder.store.getTyped("events.csv") ?? "")) ?? [];
  const byName = Map.groupBy(rows, ({ name }) => name);
  const listed = [...byName.keys()].filter((name) => !/[/\\]|^\.*$/.test(name)).sort().map((
    name,
  ) => ({ name }));
  const manifest = folder.storedManifest() ?? { events: listed, tables: {} };
  const table = getText(folder.store, ARRIVALS) ?? "";
  for (const { name } of manifest.events.filter(({ name }) => lacksRecord(folder, name))) {
    folder.store.put([[
      `${name}/${RECORD}`,
      keyed("", recordFrom(folder, name, byName.get(name) ?? [], table)),
    ]]);
  }
  folder.putManifest(manifest);
}

function recordFrom(
  folder: StudyFolder,
  name: string,
  rows: readonly EventRow[],
  table: string,
): EventRecord {
  const [[plan, { phases = [] } = {}] = []] = folder.plans();
  const asked = phases.find((phase) => name.endsWith(`-${phase}`));
  const task = {
    source: asked ? name.slice(0, -asked.length - 1) : name,
    plan,
    phase: asked,
    key: "",
  };
  const { edits } = folder.edits(task.source);
  const phase = asked ??
    edits.find(({ set, value }) => set === "phase" && value === rows[0]?.phase)?.phase ??
    rows[0]?.phase ?? undefined;
  const record: EventRecord = {
    task,
    phase,
    edits: [],
    stationEdits: [],
    outcomes: [],
    warnings: [],
    files: {},
  };
  for (const { band: named, status, kept, remarks } of rows) {
    const band = named ?? "";
    const saved = kept === null
      ? undefined
      : ifPossible(() => folder.archive(name, inBand(band, ARCHIVE)));
    if (!saved) {
      record.failure = kept === null ? remarks : "its results are gone.";
      continue;
    }
    const { date, sites } = eventFacts(saved);
    record.date = date;
    record.outcomes.push(summariseBand(saved, band));
    record.stationEdits = folder.stationEdits().filter((edit) =>
      matchingTraces(edit, date, sites).length > 0
    );
    record.edits = withoutVerdicts(ofPhase(edits, phase))
      .filter((edit) =>
        !isOfRecipe(edit) || edit.band && edit.band !== band ||
        isGiven(saved.decisions.action(edit.set, edit.trace))
      );
    // A file is the study's own if its recipe is the one in the study's table.
    const recipe = ifPossible(() =>
      parseRecipe(getText(folder.store, `${name}/${inBand(band, RECIPE)}`) ?? "")
    );
    if (!["rejected", "overlapped"].includes(status) && !table.includes(`,${recipe?.id},`)) {
      continue;
    }
    for (const file of [RECIPE, PICTURE, ...recipe?.id === recipeId(saved) ? [ARCHIVE] : []]) {
      const checksum = storedChecksum(folder.store, `${name}/${inBand(band, file)}`);
      if (checksum) record.files[inBand(band, file)] = checksum;
    }
  }
  return record;
}
