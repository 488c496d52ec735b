/** The one door for work from outside: an event that `ttpick` or `measure` saved among the results. */
import { abridged } from "../../abridged.ts";
import { isHandsFree } from "../../auto/after-edit.ts";
import { AimbatError, attempt, type Warn } from "../../errors.ts";
import { bandName } from "../../formats/tables/fmtomo.ts";
import { componentOf } from "../../gather/trace.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { type Action, isGiven, settingKey } from "../../measurement/recipe/actions.ts";
import { Decisions } from "../../measurement/recipe/decisions.ts";
import { recipeActions, traceDigests } from "../../measurement/recipe/recipe.ts";
import { ENTRIES } from "../../measurement/recipe/settings.ts";
import { checksumOf, keyOf } from "../../store/store.ts";
import { editsFile } from "../folder.ts";
import { ARCHIVE, inBand, SPARE_TRACES } from "../names.ts";
import { type EventFacts, eventFacts, isPass } from "../passes.ts";
import { bandsOf } from "../record.ts";
import type { Stages } from "../stages.ts";
import { asLastingEdit, canBeEdit, editsToActions, stationChanges } from "./actions.ts";
import {
  areSame,
  describeEdit,
  type Edit,
  findEdit,
  isSetting,
  mergeChanges,
  ofBand,
  withChanges,
} from "./edits.ts";
import { mayBeSame } from "./maintenance.ts";

/** What the person began with. */
export interface StartingPoint {
  decisions: Decisions;
  /** The edits among those decisions. */
  edits: readonly Edit[];
  /** Whether the study measures hands-free. */
  auto: boolean;
}

/** Where a person left these alone, they follow the study, as it may have set them since. */
const FOLLOWING = ["model", "attenuation", "referenceHz"];

/** The changes of the edits that lead from `start` to what was saved. */
export function changesSince(
  { decisions: before, edits, auto }: StartingPoint,
  saved: Measurement,
  band: string,
): Edit[] {
  const { decisions, gather, plan } = saved;
  const edited = new Set(edits.map(settingKey));
  const made = decisions.inForce.filter((action) => canBeEdit(action, band)).filter((action) => {
    const { set, trace, value, anchors, by } = action;
    const old = before.action(set, trace);
    // It was measured without one of the study's settings, which must not come back unseen.
    if (!isGiven(action)) {
      return by === "default" && isGiven(old) && !edited.has(settingKey(action)) &&
        value !== null &&
        !areSame(old!.value, value) && !FOLLOWING.includes(set);
    }
    const isSame = anchors && old?.anchors && set === "onset"
      ? areSame(anchors, old.anchors)
      : areSame(value, old ? old.value : trace && ENTRIES[set].default);
    // A setting that was typed counts though hands-free chose the same. A click that changed nothing does not.
    return !isSame || !trace && !isGiven(old);
  });
  const dropped = edits.filter((edit) =>
    editsToActions([edit], gather).some(({ set, trace }) => !isGiven(decisions.action(set, trace)))
  );
  const changes: Edit[] = [
    ...dropped.map(({ set, trace }) => ({ set, trace })),
    ...made.map((action) => asLastingEdit(saved, action)),
  ];

  const given = ofBand([...edits, ...changes].map(({ phase: _, band: __, ...edit }) => edit))
    .filter((edit) => isSetting(edit) && edit.value !== undefined);
  const choseAnew = decisions.inForce.some((action: Action) =>
    action.by === "automatic" && !action.trace &&
    !areSame(action.value, before.action(action.set)?.value)
  );
  if (!isHandsFree(decisions)) {
    // Steps run by hand stand in for hands-free only once the last has been run.
    if (auto && plan.mccc) changes.push({ set: "auto", value: false });
  } else if (choseAnew && (!auto || given.length > 0 || findEdit(edits, "auto"))) {
    changes.push({ set: "auto", value: true, given });
  }
  return changes;
}

/** The bands in which a person has saved the event. */
export function savedBands({ folder, plan, task: { name } }: Stages): string[] {
  const planned = plan?.bands?.map(({ low, high }) => bandName(low, high));
  return folder.savedFromOutside(name, folder.record(name)?.value, planned);
}

/** Turns what a person saved among an event's results into edits. */
export function importSaved(stages: Stages, warn: Warn): void {
  if (savedBands(stages).length === 0) return;
  // Results that are just being replaced would pass for a person's.
  using _turn = stages.folder.store.lockFolder(stages.task.name);
  for (const band of savedBands(stages)) importBand(stages, band, warn);
}

/** Picks that were saved into the input of a failed event are a person's work too. */
export function importPicks(stages: Stages, warn: Warn): void {
  const { folder, input, task: { name, source } } = stages;
  const { picks: before, task } = folder.record(name)?.value ?? {};
  const now = before && task?.key !== input.key ? input.picks() : undefined;
  // Old picks that came with more traces, or with fewer, are no new work.
  const cameAlong = before?.digest && before.traces !== now?.traces;
  if (!now?.digest || now.digest === before?.digest || cameAlong) return;
  const picks: Edit = { phase: stages.phase, set: "picks", value: "input" };
  folder.changeEdits(source, ({ edits }) => ({ edits: withChanges(edits, [picks]) }));
  warn("picks were saved into its input since it failed, and they now count as an edit.");
}

/** It takes the saved event out of the results' place. */
function importBand(stages: Stages, band: string, warn: Warn): void {
  const { folder, task: { name, source } } = stages;
  const [{ store }, file, record] = [folder, inBand(band, ARCHIVE), folder.record(name)?.value];
  const bytes = store.get(`${name}/${file}`)!;
  const keepCopy = (): string => {
    const copy = `${name}/${
      inBand(band, `by-hand-${keyOf(checksumOf("", [bytes])).slice(0, 8)}.aimbat`)
    }`;
    store.put([[copy, bytes]]);
    return folder.pathOf(copy);
  };
  const saved = attempt(() => folder.archive(name, file));
  const { date, sites, quake } = saved instanceof AimbatError
    ? {} as Partial<EventFacts>
    : eventFacts(saved);
  const isOther = record?.earthquake && quake?.origin !== undefined &&
    !findEdit(record.edits, "origin") &&
    !mayBeSame(record.earthquake, { ...quake, origin: date! });
  if (saved instanceof AimbatError || isOther) {
    const cause = isOther ? "is of another earthquake" : "cannot be read";
    warn(`${file} ${cause}, so no edits are taken from it. It is kept as ${keepCopy()}`);
    return store.put([[`${name}/${file}`, null]]);
  }
  store.put([[`${name}/${SPARE_TRACES}`, bytes]]);

  // The recipe beside it is what the person began with. Without it, that was the study's settings.
  const recipe = record && folder.recipe(name, record, band);
  const first = recipe || stages.task.path === undefined ? undefined : stages.first().pass;
  const pass = first && isPass(first) ? first : undefined;
  const ofStations = editsToActions(
    stationChanges(folder.stationEdits(), date!, sites!),
    saved.gather,
  );
  const start: StartingPoint = {
    decisions: new Decisions(
      recipe ? recipeActions(recipe) : [...pass?.bands[band]?.actions ?? [], ...ofStations],
    ),
    edits: recipe ? ofBand(record.edits, band) : [],
    auto: recipe
      ? isHandsFree(new Decisions(recipeActions(recipe)))
      : stages.plan?.instructions.auto ?? false,
  };
  const changes = changesSince(start, saved, band);
  if (first && !pass) {
    changes.push({
      set: "component",
      value: componentOf(saved.gather.traces[0].headers) || undefined,
    });
  }
  const place = {
    phase: record ? record.phase : stages.phase,
    band,
    bands: record ? bandsOf(record) : [],
  };
  folder.changeEdits(source, ({ edits }) => ({ edits: mergeChanges(edits, changes, place) }));

  // Its traces or the batch's flags may have been others, so the original stays.
  const hasOwnTraces = recipe && areSame(recipe.digests?.traces, traceDigests(saved));
  if (!hasOwnTraces && (changes.length > 0 || record)) {
    const doubtful = recipe || pass ? [] : changes.filter(isSetting).map(describeEdit);
    warn(
      `the work in ${file} is now in ${
        folder.pathOf(editsFile(source))
      }, and the file is kept as ${keepCopy()}` +
        (doubtful.length > 0
          ? `.\nThese may have been the batch's own flags, and are kept as edits: ${
            abridged(doubtful, 20)
          }`
          : ""),
    );
  }
  store.put([[`${name}/${file}`, null]]);
}
