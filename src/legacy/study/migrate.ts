/**
 * Brings the folder of a study that release 0.1.0 wrote to today's form. Its results stay as they are
 * until an edit or a batch replaces them. That release came in two versions: the records of the
 * first have no `source`, and a person's work lay only in the saved events.
 */
import * as v from "npm:valibot@1.6.0";
import { abridged } from "../../abridged.ts";
import { isHandsFree } from "../../auto/after-edit.ts";
import { ifPossible, type Warn } from "../../errors.ts";
import { parseRecipe } from "../../formats/archive/recipe-file.ts";
import { digestOf } from "../../io/checksum.ts";
import { statOf } from "../../io/disk.ts";
import { type Action, canonical, checkAction } from "../../measurement/recipe/actions.ts";
import { Decisions } from "../../measurement/recipe/decisions.ts";
import { recipeActions } from "../../measurement/recipe/recipe.ts";
import { checksumOf, getText, keyed, keyOf, storedJson } from "../../store/store.ts";
import { fitModel } from "../../study/run.ts";
import {
  areSame,
  describeEdit,
  isSetting,
  mergeChanges,
  ofPhase,
  withoutVerdicts,
} from "../../study/edits/edits.ts";
import { inLastingTerms } from "../../study/edits/maintenance.ts";
import { changesSince } from "../../study/edits/saved-work.ts";
import { editsFile, type Entry, type StudyFolder } from "../../study/folder.ts";
import { EVENT_RESIDUALS } from "../../study/model/first-pass-residuals.ts";
import {
  ARCHIVE,
  FIRST_PASS,
  inBand,
  MANIFEST,
  modelFile,
  RECIPE,
  RECORD,
  UNDER_WAY,
} from "../../study/names.ts";
import {
  type BandOutcome,
  bandsOf,
  EVENT_RECORD,
  type EventRecord,
  OUTCOME,
} from "../../study/record.ts";
import { eventKey } from "../../study/results.ts";
import { tablesKey } from "../../study/update.ts";

const OLD_MANIFEST = v.object({
  format: v.literal("aimbat batch 1"),
  shard: v.optional(v.tuple([v.number(), v.number()])),
  /** The first version left them out while a run was under way. */
  events: v.optional(v.array(v.string())),
});

const OLD_FIRST_PASS = v.object({ lesson: v.nullish(EVENT_RESIDUALS) });

const maybeText = v.optional(v.string());

const OLD_RECORD = v.object({
  ...v.pick(EVENT_RECORD, ["phase", "date", "picks", "warnings"]).entries,
  ...v.partial(v.pick(EVENT_RECORD, ["edits", "stationEdits"])).entries,
  source: maybeText,
  key: maybeText,
  known: maybeText,
  settings: maybeText,
  /** SHA-256 digests: of the results, and of those that were being written. */
  files: EVENT_RECORD.entries.files,
  coming: v.optional(EVENT_RECORD.entries.files),
  outcomes: v.array(
    v.object({ ...v.omit(OUTCOME, ["band", "event", "phase"]).entries, archive: v.string() }),
  ),
  /** The decisions of an event of the first version, before its edits. */
  saved: v.optional(v.array(v.pipe(v.unknown(), v.transform(checkAction)))),
  edited: v.optional(v.boolean()),
  /** A person had saved the event, and the other results did not show it yet. */
  stale: v.optional(v.boolean()),
  /** `open` holds the input's path and the flags with which it was opened. */
  failure: v.optional(
    v.object({ reason: v.string(), open: v.array(v.string()), phase: maybeText }),
  ),
});
type OldRecord = v.InferOutput<typeof OLD_RECORD>;

export const isReleasedStudy = ({ store }: StudyFolder): boolean =>
  storedJson(store, MANIFEST, OLD_MANIFEST) !== undefined;

/** The manifest is written last, so a migration that was cut off is taken up again. */
export function migrateStudy(folder: StudyFolder, warn: Warn): void {
  const { store } = folder;
  const { shard, events: listed } = storedJson(store, MANIFEST, OLD_MANIFEST)!;
  const olds = new Map(
    store.list("").flatMap((name) => {
      const old = storedJson(store, `${name}/${RECORD}`, OLD_RECORD);
      return old ? [[name, old]] : [];
    }),
  );
  const plans = new Map(
    [...folder.plans()].map((
      [id, { instructions, phases, bands, passes }],
    ) => [digestOf(canonical({ instructions, phases, bands, passes })).slice(0, 12), id]),
  );
  const flags = flagsOfFirstVersion(folder, olds);
  const outdated = new Set<string>();
  for (const [name, old] of olds) {
    const record = recordFrom(folder, name, old, plans.get(old.settings ?? ""));
    if (old.source === undefined) {
      importEditedEvents(folder, name, old, record, flags, warn);
    }
    if (old.stale || !areSame(record.edits, withoutVerdicts(folder.editsOf(record)))) {
      outdated.add(name);
    }
    // Their places on the traces still count from the reference times of the saved event.
    folder.changeEdits(record.task.source, ({ edits }) => ({
      edits: inLastingTerms(folder, name, record, edits),
      earthquake: record.earthquake,
    }));
    if (!outdated.has(name)) record.edits = withoutVerdicts(folder.editsOf(record));
    const firstPass = `${name}/${FIRST_PASS}`;
    const residuals = storedJson(store, firstPass, OLD_FIRST_PASS)?.lesson;
    store.put([
      [`${name}/expected.json`, null],
      [firstPass, residuals === undefined ? null : keyed(keyOf(residuals), { residuals })],
      [`${name}/${RECORD}`, keyed(keyOf(old.files), record)],
    ]);
  }

  const names = listed ?? [...olds.keys()];
  const model = names.some((name) => olds.get(name)?.known) ? fitModel(folder, names) : undefined;
  if (model) store.put([[modelFile(model.key), keyed(model.key, model.residuals())]]);
  const events = names.map((name): Entry => {
    const [record, guide] = [folder.record(name), olds.get(name)?.known && model?.key];
    if (!record || outdated.has(name)) return { name, model: guide };
    const { task, edits, stationEdits } = record.value;
    return { name, model: guide, key: eventKey(record, task, guide, edits, stationEdits) };
  });
  const wasRefreshing = getText(store, UNDER_WAY)?.startsWith("Edits are being taken up");
  if (wasRefreshing || !listed) store.put([[UNDER_WAY, listed ? null : "A run was cut off.\n"]]);
  store.put([[".refresh.lock", null]]);
  folder.putManifest({ shard, events, key: tablesKey(folder, { events, shard }), tables: {} });
}

function recordFrom(
  folder: StudyFolder,
  name: string,
  old: OldRecord,
  plan: string | undefined,
): EventRecord {
  const outcomes = old.outcomes.map(({ archive, ...outcome }): BandOutcome => {
    const [, event, phase] = outcome.title.match(/^Event (.*?), phase ([^,]+)/s) ?? [];
    return { ...outcome, band: archive.slice(0, -ARCHIVE.length - 1), event, phase };
  });
  const [path, ...flags] = old.failure?.open ?? [];
  const phase = old.settings === undefined
    ? outcomes[0]?.phase ?? flags.find((_, i) => flags[i - 1] === "--phase")
    : old.phase ?? old.failure?.phase;
  const files = Object.keys(old.files).filter((file) => file !== "expected.json").flatMap(
    (file) => {
      const bytes = folder.store.get(`${name}/${file}`);
      const isOwn = bytes && [old.files[file], old.coming?.[file]].includes(digestOf(bytes)) &&
        !(old.stale && file.endsWith(ARCHIVE));
      return [[file, isOwn ? checksumOf(file, [bytes]) : ""]];
    },
  );
  const isOfPhases = plan !== undefined && folder.plans().get(plan)!.phases !== undefined;
  return {
    task: {
      source: old.source ?? name,
      plan,
      phase: isOfPhases ? old.phase : undefined,
      key: keyOf(old.key),
      path: path?.startsWith("./") ? undefined : path,
    },
    phase,
    earthquake: old.date && outcomes.length > 0 ? { origin: old.date } : undefined,
    date: old.date,
    edits: withoutVerdicts(old.edits),
    stationEdits: old.stationEdits ?? [],
    outcomes,
    failure: old.failure?.reason,
    picks: old.picks,
    warnings: old.warnings,
    files: Object.fromEntries(files),
  };
}

/** The first version kept no settings, but an event that nobody edited shows the batch's flags. */
function flagsOfFirstVersion(folder: StudyFolder, olds: ReadonlyMap<string, OldRecord>): Action[] {
  const isFlag = ({ trace, why }: Action): boolean =>
    trace === undefined || why === "excluded by hand";
  for (const [name, { source, edited, outcomes, files, settings, saved }] of olds) {
    if (settings === "as saved" && saved) return saved.filter(isFlag);
    if (source !== undefined || edited || outcomes.length === 0) continue;
    const file = outcomes[0].archive.replace(ARCHIVE, RECIPE);
    const text = getText(folder.store, `${name}/${file}`);
    if (text && digestOf(text) === files[file]) {
      return recipeActions(parseRecipe(text)).filter(isFlag);
    }
  }
  return [];
}

/** The events that a person had saved, and those that the first version set aside, become edits. The newest wins. */
function importEditedEvents(
  folder: StudyFolder,
  name: string,
  old: OldRecord,
  record: EventRecord,
  flags: Action[],
  warn: Warn,
): void {
  const bands = bandsOf(record);
  const changedAt = (file: string): number =>
    statOf(folder.pathOf(`${name}/${file}`))?.mtime?.getTime() ?? 0;
  for (const band of new Set(["", ...bands])) {
    const setAside = folder.store.list(`${name}/${band}`).filter((file) =>
      /^edited-[\da-f]{8}\.aimbat$/.test(file)
    )
      .map((file) => inBand(band, file)).sort((a, b) => changedAt(a) - changedAt(b));
    const own = inBand(band, ARCHIVE);
    for (const file of [...setAside, ...old.edited && record.files[own] ? [own] : []]) {
      const saved = ifPossible(() => folder.archive(name, file));
      if (!saved) {
        warn(`${name}: ${file} cannot be read, so no edits are taken from it.`);
        continue;
      }
      const decisions = new Decisions(flags);
      const before = { decisions, edits: [], auto: isHandsFree(decisions) };
      const changes = changesSince(before, saved, band);
      const place = { phase: record.phase, band, bands };
      folder.changeEdits(name, ({ edits }) => ({ edits: mergeChanges(edits, changes, place) }));
      if (file === own) {
        record.edits = ofPhase(mergeChanges(record.edits, changes, place), record.phase);
      }
      const doubtful = changes.filter(isSetting).map(describeEdit);
      warn(
        `${name}: the work in ${file} is now in ${folder.pathOf(editsFile(name))}` +
          (doubtful.length > 0
            ? `.\nThese may have been the batch's own flags, and are kept as edits: ${
              abridged(doubtful, 20)
            }`
            : ""),
      );
    }
  }
}
