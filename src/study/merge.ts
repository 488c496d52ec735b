/** Several studies' results as one. */
import * as v from "npm:valibot@1.6.0";
import { abridged } from "../abridged.ts";
import { AimbatError, type Warn } from "../errors.ts";
import { canonical } from "../measurement/recipe/actions.ts";
import { storedJson } from "../store/store.ts";
import {
  areSame,
  describeEdit,
  EDIT,
  editKey,
  type EventEdits,
  merged,
  ofPhase,
  STATION_EDIT,
  withChanges,
} from "./edits/edits.ts";
import { editsFile, type Entry, type KeyedRecord, type StudyFolder } from "./folder.ts";
import { byName, FIRST_PASS, freeName, modelFile, RESERVED_NAMES, SECOND_PASS } from "./names.ts";
import type { Shard } from "./plan.ts";
import { phaseOf, type StudyEvents } from "./record.ts";
import { isUntouched, replaceResults } from "./results.ts";
import { importSavedEvent, rewriteStudy } from "./update.ts";

/** An event of one of the batches, and the names that it has in the merged study. */
interface Copy {
  batch: StudyFolder;
  entry: Entry;
  record: KeyedRecord;
  name: string;
  source: string;
}

const AGAIN = "Run its batch command again, which takes up where it left off.";

/** The batches, and the events that are taken from them. */
interface Merge {
  batches: readonly StudyFolder[];
  copies: Copy[];
}

/** Fails unless every batch is finished and unchanged. It writes nothing. */
export function planMerge(batches: readonly StudyFolder[], warn: Warn): Merge {
  const copies = onceEach(batches.flatMap(copiesIn), warn);
  warnOfMissingShards(
    batches.map((batch) => batch.manifest().shard).filter((shard) => shard !== undefined),
    warn,
  );
  return { batches, copies };
}

/** The caller is the only writer in `whole`. */
export function mergeInto(
  whole: StudyFolder,
  { batches, copies }: Merge,
  warn: Warn,
): Promise<StudyEvents> {
  const used = new Set(copies.map(({ record }) => record.value.task.plan));
  const plans = batches.flatMap((batch) => [...batch.plans()])
    .filter(([id]) => used.has(id) || copies.length === 0).map(([, plan]) => plan);
  return rewriteStudy(whole, { plans }, () => {
    for (const { name, record } of copies) {
      importSavedEvent(whole, name, whole.record(name)?.value ?? record.value, warn);
    }
    mergeEdits(whole, batches, copies, warn);
    for (const [model, [{ batch }]] of Map.groupBy(copies, ({ entry }) => entry.model)) {
      if (model) whole.store.put([[modelFile(model), batch.store.get(modelFile(model)) ?? null]]);
    }
    return copies.map((copy) => copyEvent(whole, copy));
  }, warn);
}

function copiesIn(batch: StudyFolder): Copy[] {
  if (batch.isUnderWay) {
    throw new AimbatError(`the batch in ${batch.store.folder} has not finished.\n${AGAIN}`);
  }
  batch.checkEdits();
  return batch.manifest().events.map((entry) => {
    const record = batch.record(entry.name);
    if (!record || !isUntouched(batch, entry.name, record.value, true)) {
      throw new AimbatError(
        `${batch.pathOf(entry.name)} has changed since its batch ended.\n${AGAIN}`,
      );
    }
    return { batch, entry, record, name: entry.name, source: record.value.task.source };
  });
}

function copyEvent(
  whole: StudyFolder,
  { batch, entry, record: { key, value }, name, source }: Copy,
): Entry {
  const read = (file: string): Uint8Array | undefined => batch.store.get(`${entry.name}/${file}`);
  const setAside = batch.store.list(entry.name).filter((file) =>
    /^(by-hand|edited)-\w+\.aimbat$/.test(file)
  );
  whole.store.put(
    [FIRST_PASS, SECOND_PASS, ...setAside].map((file) => [`${name}/${file}`, read(file) ?? null]),
  );
  const results = new Map(Object.keys(value.files).map((file) => [file, read(file)!]));
  replaceResults(
    whole,
    name,
    { key, value: { ...value, task: { ...value.task, source } } },
    results,
    [],
  );
  return { ...entry, name };
}

/**
 * Rows that came twice would weigh double in an inversion. Of two results for one event, a person's
 * counts before the program's, that before a failure, and else the later. Another earthquake, phase,
 * component or band under the same name is no repeat.
 */
function onceEach(all: readonly Copy[], warn: Warn): Copy[] {
  const groups = Map.groupBy(all, ({ name }) => name);
  const taken = new Set([...RESERVED_NAMES, ...groups.keys()].map((name) => name.toLowerCase()));
  const repeated: string[] = [];
  const copies = [...groups].flatMap(([name, group]) => {
    const standing = group.filter((each) => !isMadeGood(each, group));
    if (standing.length < group.length) {
      warn(`${name} failed in one batch and was measured in another. The measurement counts.`);
    }
    const subjects = Map.groupBy(
      standing,
      ({ record: { value } }) =>
        value.outcomes.map(({ subject }) => subject).join() || phaseOf(value),
    );
    return [...subjects.values()].map((rivals, i) => {
      const chosen = rivals.findLast(({ record }) => record.value.edits.length > 0) ??
        rivals.at(-1)!;
      const folder = chosen.batch.pathOf(name);
      if (rivals.some(({ record }) => !areSame(record.value.files, chosen.record.value.files))) {
        warn(`${name} is there twice, with different results. Only ${folder} counts.`);
      } else if (rivals.length > 1) repeated.push(name);
      if (i === 0 && !RESERVED_NAMES.includes(name.toLowerCase())) return chosen;
      const free = freeName(name, taken);
      warn(
        `${folder} ${
          i === 0
            ? "has the name of a table"
            : "is another event, phase or band under the same name"
        }. It is now ${free}.`,
      );
      // Edits are kept by the event's name and phase, so another earthquake needs its own name.
      const [first, own] = [standing[0], chosen].map(({ record }) => record.value);
      const isOther = first.phase === own.phase &&
        first.outcomes[0]?.event !== own.outcomes[0]?.event;
      return { ...chosen, name: free, source: isOther ? free : chosen.source };
    });
  });
  if (repeated.length > 0) warn(`in more than one batch, and taken once: ${abridged(repeated)}`);
  return copies.sort(byName);
}

/** A failure gives way only to a measurement of its own phase, or of any if its phase is unknown. */
function isMadeGood({ record: { value: failed } }: Copy, group: readonly Copy[]): boolean {
  return failed.outcomes.length === 0 &&
    group.some(({ record: { value } }) =>
      value.outcomes.length > 0 && [undefined, phaseOf(value)].includes(phaseOf(failed))
    );
}

function warnOfMissingShards(shards: readonly Shard[], warn: Warn): void {
  for (const [count, present] of Map.groupBy(shards, ([, count]) => count)) {
    const missing = Array.from({ length: count }, (_, i) => i + 1)
      .filter((k) => !present.some(([index]) => index === k)).map((k) => `${k}/${count}`);
    if (missing.length > 0) {
      warn(`the catalogue is not whole: it lacks shard ${abridged(missing)}.`);
    }
  }
}

/** What the last merge brought. An edit that was taken back since must not come again. */
const BROUGHT = ".merged-edits.json";

const BROUGHT_EDITS = v.object({
  events: v.array(v.tuple([v.string(), v.array(EDIT)])),
  stations: v.array(STATION_EDIT),
});

/** The batches' edits join those that were made in the merged folder. */
function mergeEdits(
  whole: StudyFolder,
  batches: readonly StudyFolder[],
  copies: readonly Copy[],
  warn: Warn,
): void {
  const last = storedJson(whole.store, BROUGHT, BROUGHT_EDITS) ?? { events: [], stations: [] };
  const brought = new Map(last.events);
  for (const [source, coming] of editsIn(batches, copies, warn)) {
    whole.changeEdits(source, ({ edits, earthquake }) => {
      const { items, clashes } = merged(brought.get(source) ?? [], edits, coming.edits, editKey);
      for (const edit of clashes) {
        warn(
          `${describeEdit(edit)} was edited in a batch too. That in ${
            whole.pathOf(editsFile(source))
          } stays.`,
        );
      }
      return { edits: withChanges([], items), earthquake: earthquake ?? coming.earthquake };
    });
    brought.set(source, coming.edits);
  }
  const stations =
    merged([], [], batches.flatMap((batch) => batch.stationEdits()), canonical).items;
  whole.changeStationEdits((edits) => merged(last.stations, edits, stations, canonical).items);
  const events = [...brought].filter(([, edits]) => edits.length > 0);
  const text = JSON.stringify({ events, stations }, null, 2) + "\n";
  whole.store.put([[BROUGHT, events.length + stations.length > 0 ? text : null]]);
}

/** By the event's name in the merged study. Of two edits of one thing, that of the batch whose result counts is taken. */
function editsIn(
  batches: readonly StudyFolder[],
  copies: readonly Copy[],
  warn: Warn,
): Map<string, EventEdits> {
  const all = new Map(copies.map(({ source }): [string, EventEdits] => [source, { edits: [] }]));
  const add = (source: string, { edits, earthquake }: EventEdits, wins: boolean): void => {
    const before = all.get(source) ?? { edits: [] };
    const { items, clashes } = wins
      ? merged([], edits, before.edits, editKey)
      : merged([], before.edits, edits, editKey);
    for (const edit of clashes) {
      warn(`${source}: the batches' edits differ on ${describeEdit(edit)}, and only one is taken.`);
    }
    all.set(source, { edits: withChanges([], items), earthquake: before.earthquake ?? earthquake });
  };
  for (const batch of batches) {
    const bySource = Map.groupBy(
      copies.filter((copy) => copy.batch === batch),
      ({ record }) => record.value.task.source,
    );
    for (const source of batch.editedSources()) {
      const file = batch.edits(source);
      const rest = new Set(file.edits);
      for (const copy of bySource.get(source) ?? []) {
        const edits = ofPhase(file.edits, copy.record.value.phase);
        add(copy.source, { ...file, edits }, true);
        for (const edit of edits) rest.delete(edit);
      }
      add(source, { ...file, edits: [...rest] }, false);
    }
  }
  return all;
}
