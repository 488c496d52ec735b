/** Asking for a study's tables. Whatever is missing on the way to them gets made. */
import { abridged } from "../abridged.ts";
import { AimbatError, attempt, type Warn } from "../errors.ts";
import { inWords, message, option } from "../remedies.ts";
import { getText, keyOf, storedChecksum } from "../store/store.ts";
import { areSame } from "./edits/edits.ts";
import { completeEdits, followEarthquakes, warnOfUnusedEdits } from "./edits/maintenance.ts";
import { importSaved } from "./edits/saved-work.ts";
import { DamagedEdits, type Entry, type Manifest, type StudyFolder } from "./folder.ts";
import { INDEX, modelFile, SETTINGS_FILE, TABLES, UNDER_WAY } from "./names.ts";
import { formatPlans, type Shard, type StudyPlan } from "./plan.ts";
import { changeInWords, type EventRecord, type StudyEvents } from "./record.ts";
import { eventKey, isUntouched, updateEvent } from "./results.ts";
import { Stages } from "./stages.ts";
import { makeTables } from "./tables.ts";

/** The events that the tables are to hold. */
type EventSet = Pick<Manifest, "events" | "shard">;

export const isShard = ({ shard }: Pick<Manifest, "shard">): boolean =>
  shard !== undefined && shard[1] > 1;

export function tablesKey(folder: StudyFolder, { events, shard }: EventSet): string {
  const verdicts = folder.editedSources().map((source) => (
    [source, folder.edits(source).edits.filter(({ set }) => set === "verdict")] as const
  ));
  return keyOf(shard, events, verdicts.filter(([, list]) => list.length > 0));
}

/** The records of the events that are up to date. */
function currentAmong(folder: StudyFolder, entries: readonly Entry[]): Map<string, EventRecord> {
  const [editsOf, stationEdits] = [folder.editsNow(), folder.stationEdits()];
  return new Map(entries.flatMap(({ name, model, key }) => {
    const record = folder.record(name);
    const isCurrent = record && isUntouched(folder, name, record.value) &&
      key === eventKey(record, record.value.task, model, editsOf(record.value), stationEdits);
    return isCurrent ? [[name, record.value]] : [];
  }));
}

/** Whether the tables lack something: a run has not ended, or an edit was made since. It writes nothing. */
export function isBehind(folder: StudyFolder): boolean {
  const manifest = folder.manifest();
  return folder.isUnderWay ||
    manifest.events.length > 0 && manifest.key !== tablesKey(folder, manifest) ||
    currentAmong(folder, manifest.events).size < manifest.events.length;
}

/** Brings the events and the tables up to date with the edits. Returns whether anything was missing. */
export function updateStudy(
  folder: StudyFolder,
  warn: Warn,
  wanted: EventSet = folder.manifest(),
): boolean {
  const { shard } = wanted;
  const updated = (entry: Entry): Entry => {
    const { name, model, key } = entry;
    const record = folder.record(name)?.value;
    const done = record &&
      attempt(() =>
        updateEvent(
          Stages.ofRecord(folder, name, record, model),
          key,
          false,
        )
      );
    if (done instanceof DamagedEdits) throw done;
    if (done instanceof AimbatError) {
      warn(message`${name}: its edits are kept, but are not in the tables: ${done.parts}`);
    }
    if (!done || done instanceof AimbatError) return { name, model };
    for (const text of done.notices) warn(message`${name}: ${text}`);
    return { name, model, key: done.key };
  };
  let entries = wanted.events;
  function updateEvents(): Map<string, EventRecord> {
    const models = new Map(
      [...new Set(entries.map(({ model }) => model))].map((
        model,
      ) => [model, model && folder.withoutRejected(model)]),
    );
    entries = entries.map((entry) => ({ ...entry, model: models.get(entry.model) }));
    const current = currentAmong(folder, entries);
    // The input of a failed event may have been mended since.
    for (const [name, { task }] of current) if (task.path !== undefined) current.delete(name);
    entries = entries.map((entry) => current.has(entry.name) ? entry : updated(entry));
    return new Map(entries.flatMap(({ name }) => {
      const record = current.get(name) ?? folder.record(name)?.value;
      return record ? [[name, record]] : [];
    }));
  }
  let records = updateEvents();
  if (followEarthquakes(folder, records, !isShard(wanted), warn)) records = updateEvents();
  if (completeEdits(folder, records, warn)) records = updateEvents();

  const [key, old] = [tablesKey(folder, { events: entries, shard }), folder.manifest()];
  const files = [...TABLES, INDEX].filter((file) => folder.store.list(file).length === 0);
  const checksums = (): Manifest["tables"] =>
    Object.fromEntries(files.map((file) => [file, storedChecksum(folder.store, file) ?? ""]));
  if (old.key === key && areSame(old.tables, checksums())) return false;
  const tables = makeTables(folder, folder.events(records));
  const page = folder.environment.indexPage(tables.events, tables.stations, tables.findings, shard);
  const texts: Record<string, Iterable<string>> = { ...tables.texts, [INDEX]: [page] };
  const encoder = new TextEncoder();
  folder.store.put(
    files.map((file) => [file, Iterator.from(texts[file]).map((piece) => encoder.encode(piece))]),
  );
  folder.putManifest({
    shard,
    events: entries,
    key,
    tables: checksums(),
    findings: tables.findings,
  });
  return true;
}

/** Turns what a person saved among an event's results into edits. */
export function importSavedEvent(
  folder: StudyFolder,
  name: string,
  record: EventRecord,
  warn: Warn,
): void {
  if (folder.savedFromOutside(name, folder.record(name)?.value).length === 0) return;
  importSaved(Stages.ofRecord(folder, name, record), (text) => warn(message`${name}: ${text}`));
}

const UNDER_WAY_WORDS =
  "A run is under way or was cut off, so the tables are those from before it.";

/** Puts a warning at the top of the index, or takes it away. */
export function markIndex(folder: StudyFolder, isMarked: boolean): void {
  const banner = `</h1>\n<p class="grade D" role="alert">${UNDER_WAY_WORDS}</p>`;
  const page = getText(folder.store, INDEX)?.replace(banner, "</h1>");
  if (page) folder.store.put([[INDEX, isMarked ? page.replace("</h1>", banner) : page]]);
}

/**
 * Runs a batch or a merge, whose `work` gives the events for the tables. The caller is the only
 * writer. Meanwhile the old tables stay, and say that they are behind.
 */
export async function rewriteStudy(
  folder: StudyFolder,
  { plans, shard }: { plans: readonly StudyPlan[]; shard?: Shard },
  work: () => Promise<Entry[]> | Entry[],
  warn: Warn,
): Promise<StudyEvents> {
  const { store } = folder;
  folder.checkEdits();
  store.put([[UNDER_WAY, `${UNDER_WAY_WORDS}\nRun the same command again to finish it.\n`]]);
  const putPlans = (list: readonly StudyPlan[]): void => {
    if (getText(store, SETTINGS_FILE) !== formatPlans(list)) {
      store.put([[SETTINGS_FILE, formatPlans(list)]]);
    }
  };
  putPlans([...folder.plans().values(), ...plans]);
  // The run may leave these events out, or know them under other names.
  const records = folder.records();
  for (const [name, record] of records) importSavedEvent(folder, name, record, warn);
  followEarthquakes(folder, records, false, warn);
  completeEdits(folder, records, warn);
  if (!folder.storedManifest()) updateStudy(folder, warn, { events: [], shard });
  markIndex(folder, true);

  const entries = await work();
  markIndex(folder, false);
  const said = new Set<string>();
  const warnOnce: Warn = (text) => {
    if (!said.has(inWords(text, "command"))) warn(text);
    said.add(inWords(text, "command"));
  };
  // Edits may come at any time, also while the tables are written.
  for (let wanted: EventSet = { events: entries, shard }; updateStudy(folder, warnOnce, wanted);) {
    wanted = folder.manifest();
  }
  putPlans(plans);
  const models = new Set(entries.flatMap(({ model }) => model ? [modelFile(model)] : []));
  const outdated = store.list("").filter((file) =>
    /^model-\w{12}\.json$/.test(file) && !models.has(file)
  );
  store.put([...outdated, UNDER_WAY].map((file) => [file, null]));

  const events = folder.events();
  warnOfDecisions(folder, events, warn);
  if (!isShard({ shard })) folder.manifest().findings?.warnings.forEach((text) => warn(text));
  for (const table of TABLES.filter((table) => store.list(table).length > 0)) {
    warn(
      message`${table} is not written, as an event's folder has that name.\nTo get the table, merge ${store.folder} into another ${
        option("out")
      }.`,
    );
  }
  warnOfTwins(events, warn);
  return events;
}

/** Names the decisions that no longer hold: verdicts on times that have changed, and edits that match nothing. */
export function warnOfDecisions(
  folder: StudyFolder,
  events: StudyEvents,
  warn: Warn,
): void {
  for (const [name, { reviews }] of events) {
    for (const [band, { change }] of Object.entries(reviews)) {
      if (change) warn(`${name}${band && ` (${band})`}: ${changeInWords(change)}`);
    }
  }
  warnOfUnusedEdits(folder, events, !isShard(folder.manifest()), warn);
}

/** Such as a folder and the pickle that was made of it. */
function warnOfTwins(events: StudyEvents, warn: Warn): void {
  const measured = [...events].filter(([, { outcomes }]) => outcomes.length > 0);
  for (const twins of Map.groupBy(measured, ([, { outcomes }]) => outcomes[0].subject).values()) {
    if (twins.length < 2) continue;
    warn(
      `${abridged(twins.map(([name]) => name))} hold the same earthquake and phase.\n` +
        "The tables count each of them. If they are copies, keep only one.",
    );
  }
}
