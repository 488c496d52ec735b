/** What an event's edits are laid on: the study's settings, or else its own saved measurement. */
import { join } from "node:path";
import { AimbatError, explaining } from "../../errors.ts";
import { readArchive } from "../../formats/archive/archive.ts";
import { partOf } from "../../measurement/recipe/actions.ts";
import { stationActions } from "../../study/laying.ts";
import { ARCHIVE, askedOf, type EventRecord } from "../../study/record.ts";
import type { Plan, Task } from "../../study/tasks.ts";
import { readBytes } from "../disk.ts";
import { AS_SAVED, taskOf } from "./settings-file.ts";

export const NO_SETTINGS = "the results do not say which settings they were measured with.\n" +
  "Run the study's batch command once more. It keeps your edits.";

/** The task that measures an event again, and the record to go by. Take up saved work first. */
export function basisOf(
  out: string,
  name: string,
  record: EventRecord,
  plans: ReadonlyMap<string, Plan>,
): { task: Task; record: EventRecord } {
  const task = taskOf(name, record, plans);
  if (task) return { task, record };
  // A failed event has no measurement, and an event in bands has no single one.
  if (record.outcomes[0]?.archive !== ARCHIVE) throw new AimbatError(NO_SETTINGS);
  const path = join(out, name, ARCHIVE);
  const bytes = readBytes(path);
  const { decisions, gather } = explaining(`cannot read ${path}`, () => readArchive(bytes));
  // What is an edit is left out, so that it can be taken back.
  const edited = new Set(
    [...record.edits ?? [], ...stationActions(record.stationEdits ?? [], gather)].map(partOf),
  );
  const saved = decisions.all.filter((action) =>
    !((action.by === "person" || action.by === "picker") && edited.has(partOf(action)))
  );
  // Without a key, the next batch measures it from its input.
  const based = { ...record, settings: AS_SAVED, phase: askedOf(record), saved, key: undefined };
  return { task: taskOf(name, based, plans)!, record: based };
}
