/** A person's work that arrived as a saved event among the results. It becomes edits before it is replaced. */
import { dirname, join } from "node:path";
import { abridged } from "../../abridged.ts";
import { AimbatError } from "../../errors.ts";
import { readArchive } from "../../formats/archive/archive.ts";
import { parseRecipe } from "../../formats/archive/recipe-file.ts";
import type { Warn } from "../../formats/input-files.ts";
import { componentOf } from "../../gather/trace.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import type { Action } from "../../measurement/recipe/actions.ts";
import { actionsIn } from "../../measurement/recipe/recipe.ts";
import { NO_INSTRUCTIONS } from "../../opening/instructions.ts";
import { type Edit, nameOf, withChanges } from "../../study/edits.ts";
import { changesIn, type Given, givenBy, inputOf, isHandsFree } from "../../study/laying.ts";
import { withOpening } from "../../study/laying.ts";
import { ARCHIVE, askedOf, bandOf, type EventRecord, inBand } from "../../study/record.ts";
import { instructionsFor, type Task } from "../../study/tasks.ts";
import { digestOf, digestOnDisk } from "../checksum.ts";
import { listFolder, readBytes, readText, remove, statOf, writeFile } from "../disk.ts";
import { changeEdits, editsPath, locked, readStationEdits } from "./edit-files.ts";
import { readRecord, RECORD, writeRecord } from "./event-folder.ts";
import { firstPassWith, keepFirstPass } from "./first-pass.ts";
import { AS_SAVED, plansIn, taskOf } from "./settings-file.ts";

const BAND_FOLDER = /^[\d.]+-[\d.]+Hz$/;
const changedAt = (path: string): number => statOf(path)?.mtime?.getTime() ?? 0;

/** The paths, from an event's folder, of its files and its bands' with such a name. */
function filesNamed(folder: string, fits: (name: string) => boolean): string[] {
  if (!statOf(folder)?.isDirectory) return [];
  return listFolder(folder).flatMap(({ name, isDirectory }) => {
    if (!isDirectory) return fits(name) ? [name] : [];
    const inside = BAND_FOLDER.test(name) ? filesNamed(join(folder, name), fits) : [];
    return inside.map((file) => inBand(name, file));
  });
}

/** The saved events that the study did not write. `quickly` trusts those older than the record. */
export function savedByHand(folder: string, record?: EventRecord, quickly = false): string[] {
  const since = quickly ? changedAt(join(folder, RECORD)) : 0;
  return filesNamed(folder, (name) => name === ARCHIVE).filter((name) =>
    changedAt(join(folder, name)) >= since &&
    ![record?.files[name], record?.coming?.[name]].includes(digestOnDisk(join(folder, name)))
  );
}

/** What the first release set aside when it measured an edited event again, the oldest first. */
export const setAsideIn = (folder: string): string[] =>
  filesNamed(folder, (name) => /^edited-[\da-f]{8}\.aimbat$/.test(name))
    .sort((a, b) => changedAt(join(folder, a)) - changedAt(join(folder, b)));

/** What the study decides about a measurement of this task, before the event's own edits. */
export function givenFor(
  task: Task | undefined,
  record: Partial<EventRecord>,
  measurement: Measurement,
): Given {
  const asked = task ? instructionsFor(task, inputOf(measurement)) : NO_INSTRUCTIONS;
  const picks = record.edits?.filter(({ set }) => set === "picks") ?? [];
  return givenBy(
    withOpening(asked, picks),
    measurement.gather,
    record.stationEdits,
    record.saved ?? record.carried,
  );
}

/** The first release kept no settings, but an event that nobody edited shows the batch's flags. */
export function flagsOfFirstRelease(
  out: string,
  records: Iterable<[string, EventRecord]> = recordsIn(out),
): Action[] | undefined {
  const isFlag = ({ trace, why }: Action): boolean =>
    trace === undefined || why === "excluded by hand";
  for (const [name, { source, edited, outcomes, files, settings, saved }] of records) {
    if (settings === AS_SAVED && saved) return saved.filter(isFlag);
    if (source !== undefined || edited || outcomes.length === 0) continue;
    const recipe = inBand(bandOf(outcomes[0]), "recipe.json");
    if (digestOnDisk(join(out, name, recipe)) !== files[recipe]) continue;
    return actionsIn(readText(join(out, name, recipe), parseRecipe)).filter(isFlag);
  }
}

function* recordsIn(out: string): Generator<[string, EventRecord]> {
  for (const { name } of listFolder(out)) {
    const record = readRecord(join(out, name));
    if (record) yield [name, record];
  }
}

/**
 * Turns what was saved in an event's folder into edits, and returns its record. `nearest` stands
 * in for the task that gave the record, where that is no longer known.
 */
export function takeUpSaved(
  out: string,
  name: string,
  nearest: Task | undefined,
  warn: Warn,
  releasedFlags?: readonly Action[],
): EventRecord | undefined {
  const folder = join(out, name);
  const waiting = (record?: EventRecord): string[] => {
    if (!record || record.source !== undefined) return savedByHand(folder, record);
    const edited = record.edited ? record.outcomes.map(({ archive }) => archive) : [];
    const saved = new Set([...edited, ...savedByHand(folder, record)]);
    return [...setAsideIn(folder), ...[...saved].filter((file) => statOf(join(folder, file)))];
  };
  const first = readRecord(folder);
  if (waiting(first).length === 0) return first;

  return locked(out, () => {
    const old = readRecord(folder);
    const record: EventRecord = structuredClone(old) ?? { files: {}, outcomes: [], warnings: [] };
    const task = taskOf(name, record, plansIn(out)) ?? nearest;
    const source = record.source ?? (old ? name : task?.source.name ?? name);
    const files = waiting(old);
    if (old && !task) releasedFlags ??= flagsOfFirstRelease(out);
    // The tables beside a saved event are still those without it, and show the first pass.
    const first = old?.key && firstPassWith(old.key, folder, files);
    if (first) keepFirstPass(folder, first);
    for (const file of files) {
      const [path, band] = [join(folder, file), dirname(file) === "." ? undefined : dirname(file)];
      const bytes = readBytes(path);
      const digest = digestOf(bytes);
      const keepCopy = (): string => {
        if (!file.endsWith(ARCHIVE)) return path;
        const copy = join(dirname(path), `by-hand-${digest.slice(0, 8)}.aimbat`);
        writeFile(copy, bytes);
        return copy;
      };
      let measurement: Measurement;
      try {
        measurement = readArchive(bytes);
      } catch (error) {
        if (!(error instanceof AimbatError)) throw error;
        warn(`${file} cannot be read, so no edits are taken from it. It is kept as ${keepCopy()}`);
        if (file.endsWith(ARCHIVE)) remove(path);
        continue;
      }
      const isKnown = record.settings !== undefined && record.settings === task?.id;
      const given = !isKnown && releasedFlags
        ? { actions: releasedFlags, auto: isHandsFree(releasedFlags) }
        : givenFor(task, old ? record : { stationEdits: readStationEdits(out) }, measurement);
      const phase = old
        ? askedOf(record)
        : task?.instructions.settings.phase ?? measurement.setup.phase;
      const outcome = record.outcomes.find(({ archive }) => archive === file);
      const chosen = outcome ? outcome.chosen : isKnown ? {} : undefined;
      const changes: Edit[] = changesIn(measurement, { ...given, chosen }, record.edits ?? [], {
        phase,
        band,
      });
      if (/--component/.test(record.failure?.reason ?? "")) {
        const value = componentOf(measurement.gather.traces[0].headers);
        changes.push({ phase, set: "component", value });
      }
      changeEdits(out, source, changes);
      record.edits = withChanges(record.edits ?? [], changes);
      if (file.endsWith(ARCHIVE)) record.files[file] = digest;

      const { traces } = measurement.gather;
      const isOwn = isKnown &&
        record.outcomes.some((each) => each.archive === file && each.traces === traces.length);
      if (isOwn || changes.length === 0 && record.outcomes.length === 0 && !old) continue;
      // Its traces or the batch's flags may have been others, so the original stays.
      const doubtful = changes.filter(({ trace, value }) => !trace && value !== undefined);
      warn(
        `the work in ${file} is now in ${editsPath(out, source)}, and the file is kept as ` +
          keepCopy() + (isKnown || doubtful.length === 0 ? "" : ".\nThese may have been the " +
            `batch's own flags, and are kept as edits: ${abridged(doubtful.map(nameOf), 20)}`),
      );
    }
    if (files.length === 0) return old;
    const taken = { ...record, source, stale: true };
    writeRecord(folder, taken);
    return taken;
  });
}
