/** An event's last stage: its edits over the study's own result, as files and a record. */
import { joinMessages, type Message } from "../remedies.ts";
import type { Warn } from "../errors.ts";
import { writeArchive } from "../formats/archive/archive.ts";
import { resultFiles } from "../formats/result-files.ts";
import { canonical } from "../measurement/recipe/actions.ts";
import { asByteArrays, checksumOf, type FileContents, keyed, keyOf } from "../store/store.ts";
import {
  bandFiles,
  type MeasuredBands,
  resultBands,
  sortOutBands,
  warnIfUnknown,
} from "./bands.ts";
import { editToAction } from "./edits/actions.ts";
import {
  areSame,
  covers,
  describeEdit,
  type Edit,
  isOfRecipe,
  type StationEdit,
  withoutVerdicts,
} from "./edits/edits.ts";
import type { KeyedRecord, StudyFolder } from "./folder.ts";
import { ARCHIVE, ARRIVALS, PICTURE, RECIPE, RECORD, SECOND_PASS, SPARE_TRACES } from "./names.ts";
import { isPass } from "./passes.ts";
import type { Task } from "./plan.ts";
import { type EventRecord, summariseBand } from "./record.ts";
import { importPicks, importSaved, savedBands } from "./edits/saved-work.ts";
import type { LastPass, Stages } from "./stages.ts";

/** How an event's turn in a run ended. */
export interface EventUpdate {
  /** As in the manifest. Without it, the event is not up to date. */
  key?: string;
  /** It was up to date before. */
  unchanged?: boolean;
  /** Warnings about this run, which are no part of the results. */
  notices: Message[];
}

/**
 * A digest of all that an event's stages read, and of what they gave. While it is the one in the
 * manifest, no stage need be asked.
 */
export function eventKey(
  { key, value: { date } }: KeyedRecord,
  task: Pick<Task, "key" | "plan" | "source">,
  model: string | undefined,
  edits: readonly Edit[],
  stationEdits: readonly StationEdit[],
): string {
  const onDate = stationEdits.filter((edit) => date === undefined || covers(edit, date));
  return keyOf(
    key,
    task.key,
    task.plan,
    task.source,
    model,
    canonical([withoutVerdicts(edits), onDate]),
  );
}

/** Whether the saved events are the study's own. With `checksAll`, all other results must be too. */
export function isUntouched(
  folder: StudyFolder,
  name: string,
  record: EventRecord,
  checksAll = false,
): boolean {
  const checked = Object.keys(record.files).filter((file) => checksAll || file.endsWith(ARCHIVE));
  return checked.every((file) => folder.isIntact(name, record, file)) &&
    (ARCHIVE in record.files || folder.savedFromOutside(name, record).length === 0);
}

/** Brings one event up to date, unless its key is still `lastKey`. */
export function updateEvent(
  stages: Stages,
  lastKey: string | undefined,
  checksAll: boolean,
): EventUpdate {
  const { folder, task, model } = stages;
  const [old, stationEdits] = [folder.record(task.name), folder.stationEdits()];
  const keyWith = (record: KeyedRecord, edits: readonly Edit[]): string =>
    eventKey(record, { ...task, key: stages.input.key }, model, edits, stationEdits);
  const edits = old ? folder.editsOf(old.value) : [];
  const notices: Message[] = [];
  // A failure with neither input nor traces has nothing that a station's edit could change.
  const isFinal = old?.value.outcomes.length === 0 && task.path === undefined &&
    areSame(old.value.edits, withoutVerdicts(edits)) &&
    !folder.store.list(task.name).some((file) => [ARCHIVE, SPARE_TRACES].includes(file));
  if (
    old &&
    (isFinal ||
      keyWith(old, edits) === lastKey && isUntouched(folder, task.name, old.value, checksAll))
  ) {
    return { key: keyWith(old, edits), unchanged: true, notices };
  }
  const unchanged = updateResults(stages, (text) => notices.push(text));
  const record = folder.record(task.name)!;
  return { key: keyWith(record, record.value.edits), unchanged, notices };
}

/** Returns whether the results were up to date already. */
function updateResults(stages: Stages, warn: Warn): boolean {
  const { folder, input, task: { name } } = stages;
  importSaved(stages, warn);
  importPicks(stages, warn);
  const lastPass = stages.lastPass();
  const { pass, phase, edits, stationEdits, expected } = lastPass;
  const key = keyOf(
    lastPass.key,
    edits,
    stationEdits,
    expected && Object.keys(expected).length > 0,
  );
  const old = folder.record(name);
  if (old?.key === key && isUntouched(folder, name, old.value, true)) {
    const record = { ...old.value, task: taskToStore(stages, old.value.failure) };
    if (!areSame(record, old.value)) folder.store.put([[`${name}/${RECORD}`, keyed(key, record)]]);
    return true;
  }

  const warnings = [...pass.warnings];
  const { measured, failures } = measureAll(stages, lastPass, (text) => warnings.push(text));
  const failure = joinMessages(failures, "\n") || undefined;
  const files = bandFiles(measured, (measurement) => (
    { ...resultFiles(measurement), [PICTURE]: [folder.environment.picture(measurement)] }
  ));
  const { quake: { origin, latitude, longitude, magnitude } = {}, date, arrivalMs } = isPass(pass)
    ? pass
    : {};
  const record: Omit<EventRecord, "files"> = {
    task: taskToStore(stages, failure),
    phase,
    earthquake: origin === undefined ? undefined : { origin: date!, latitude, longitude },
    wave: arrivalMs ? { arrivalMs, magnitude } : undefined,
    date,
    edits: [...edits.own],
    stationEdits,
    unused: unusedEdits(stages, lastPass),
    outcomes: measured.map(({ name, measurement }) => summariseBand(measurement, name)),
    failure,
    picks: measured.length === 0 ? input.picks() : undefined,
    warnings,
  };
  // A person may have saved while it was measured.
  if (savedBands(stages).length > 0) return updateResults(stages, warn);
  if (measured.length === 0 && !input.hasPath) {
    files.set(SPARE_TRACES, writeArchive(input.saved()));
    folder.store.put([[`${name}/${SPARE_TRACES}`, files.get(SPARE_TRACES)!]]);
  }
  const unused = lastPass.key === stages.first().key ? [SECOND_PASS] : [];
  replaceResults(folder, name, { key, value: record }, files, unused);
  return false;
}

function measureAll(stages: Stages, lastPass: LastPass, warn: Warn): MeasuredBands {
  const { pass, expected } = lastPass;
  if (!isPass(pass)) return { measured: [], failures: [pass.failure] };
  const bands = resultBands(Object.keys(pass.bands));
  // Of the band that only gives the onset, nothing but a failure matters.
  const wanted = Object.keys(pass.bands).filter((band) =>
    bands.includes(band) || pass.bands[band].failure
  );
  const results = new Map(wanted.map((band) => [band, stages.measured(lastPass, band)]));
  const sorted = sortOutBands(results, warn);
  if (expected && sorted.measured.length > 0) warnIfUnknown(expected, pass.phase, warn);
  return sorted;
}

function unusedEdits(stages: Stages, { pass, edits: { own } }: LastPass): string[] | undefined {
  if (!isPass(pass)) return undefined;
  const [[{ gather }], bands] = [
    stages.open(own).bands.values(),
    resultBands(Object.keys(pass.bands)),
  ];
  const names = own.flatMap((edit) => {
    const action = editToAction(edit, gather);
    const hasBand = edit.band
      ? bands.includes(edit.band)
      : edit.set !== "filter" || bands.includes("");
    if (!hasBand || isOfRecipe(edit) && !action) return [describeEdit(edit)];
    return action?.anchors && Object.keys(action.anchors).length === 0
      ? [`the anchors of ${describeEdit(edit)}`]
      : [];
  });
  return names.length > 0 ? names : undefined;
}

/** The input's path is kept only while something fails, so that a finished study holds none. */
function taskToStore(stages: Stages, failure: Message | undefined): EventRecord["task"] {
  const { name, source, plan, phase, path = stages.folder.record(name)?.value.task.path } =
    stages.task;
  const { pass } = stages.first();
  const needsInput = failure || !isPass(pass) ||
    Object.values(pass.bands).some((band) => band.failure);
  return { source, plan, phase, key: stages.input.key, path: needsInput ? path : undefined };
}

/** Replaces an event's results and its record at one stroke, and leaves other files alone. */
export function replaceResults(
  folder: StudyFolder,
  name: string,
  { key, value }: { key: string; value: Omit<EventRecord, "files"> },
  contents: ReadonlyMap<string, FileContents>,
  alsoRemoved: readonly string[],
): void {
  const written = [...contents].map(([file, bytes]) => [file, asByteArrays(bytes)] as const);
  const files = Object.fromEntries(
    written.map(([file, pieces]) => [file, checksumOf(file, pieces)]),
  );
  const old = Object.keys(folder.record(name)?.value.files ?? {});
  const removed = [...old, ...alsoRemoved, ARRIVALS, RECIPE, SPARE_TRACES].filter((file) =>
    !contents.has(file)
  );
  folder.store.put(
    [
      ...written,
      [RECORD, keyed(key, { ...value, files })] as const,
      ...removed.map((file) => [file, null] as const),
    ]
      .map(([file, bytes]) => [`${name}/${file}`, bytes]),
  );
}
