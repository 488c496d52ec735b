/** What Save keeps beside the files, because their headers cannot hold it. */
import { dirname, join } from "node:path";
import { ifPossible } from "../../errors.ts";
import {
  DECISIONS_FILE,
  formatSaves,
  parseSaves,
  type Save,
  type SavedTrace,
  savesWithout,
  workHeaders,
} from "../../formats/decisions-file.ts";
import {
  type Input,
  savedName,
  sourcesOf,
  type StoredSeismogram,
} from "../../formats/input-files.ts";
import { changed, type HeaderChanges } from "../../gather/headers.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { type Action, authored, canonical, setting } from "../../measurement/recipe/actions.ts";
import { Decisions } from "../../measurement/recipe/decisions.ts";
import { headersOf, partialRecipe } from "../../measurement/recipe/recipe.ts";
import { PICKS, type SettingName, STEPS } from "../../measurement/recipe/settings.ts";
import { movedFrom, savedWork } from "../../opening/saved-work.ts";
import { digest } from "../../signal/checksums.ts";
import { readBytes, statOf } from "../../io/disk.ts";

/** A trace's index in the gather, and its name in the decisions file. */
type Member = { index: number; name: string };

const polaritiesDiffer = (a: Decisions, b: Decisions): boolean =>
  a.fingerprint(["polarity"]) !== b.fingerprint(["polarity"]);

/** The decisions files of a gather's folders. Other events and components share them. */
export class DecisionsFiles {
  readonly #members: Map<string, Member[]>;
  /** What each file said of these traces when it was read or last saved. */
  readonly #known = new Map<string, string>();
  readonly #atOpening: Decisions;

  constructor(input: Exclude<Input, { kind: "archive" }>, readonly measurement: Measurement) {
    const sources = sourcesOf(input.seismograms, measurement.gather) as StoredSeismogram[];
    const members = sources.map((read, index) => {
      const path = join(dirname(input.kind === "pickle" ? input.path : read.path), DECISIONS_FILE);
      return { index, name: savedName(input, read), path };
    });
    this.#members = Map.groupBy(members, ({ path }) => path);
    this.noteSaved();
    // Its warnings were given when the event was opened.
    const work = savedWork(input, measurement.gather, () => {});
    this.#atOpening = !work ? measurement.inputDecisions : new Decisions([
      ...measurement.inputDecisions.all.filter(({ set }) => work.overruled.has(set)),
      ...work.actions,
    ]);
  }

  get hasNewFlip(): boolean {
    return polaritiesDiffer(this.measurement.decisions, this.#atOpening);
  }

  noteSaved(): void {
    for (const path of this.#members.keys()) this.#known.set(path, this.#ours(path));
  }

  /** The files of which a Save would replace what it has not read. */
  foreign(): string[] {
    return [...this.#members.keys()].filter((path) =>
      !readSaves(path) || this.#ours(path) !== this.#known.get(path)
    );
  }

  /** The text of each file, after `changes` to the headers. Call it while the folders are locked. */
  texts(changes: readonly HeaderChanges[]): [path: string, text: string][] {
    const actions = keptActions(this.measurement, this.#atOpening);
    return [...this.#members].flatMap(([path, members]) =>
      decisionsFile(path, members, this.measurement, actions, changes)
    );
  }

  #ours(path: string): string {
    const saves = readSaves(path) ?? [];
    return canonical(this.#members.get(path)!.map(({ name }) => {
      const save = saves.find(({ files }) => Object.hasOwn(files, name));
      return save && [save.recipe.settings, save.recipe.traces[save.files[name].id]];
    }));
  }
}

/** The decisions file for copies of all traces in one folder, under `names`, if they need one. */
export function decisionsOfCopies(
  measurement: Measurement,
  folder: string,
  names: readonly string[],
  changes: readonly HeaderChanges[],
): [path: string, text: string][] {
  const actions = keptActions(measurement, measurement.inputDecisions);
  const members = names.map((name, index) => ({ index, name }));
  return decisionsFile(join(folder, DECISIONS_FILE), members, measurement, actions, changes);
}

/** What the file says of other traces stays. None is made where there is nothing to keep. */
function decisionsFile(
  path: string,
  members: readonly Member[],
  measurement: Measurement,
  actions: readonly Action[],
  changes: readonly HeaderChanges[],
): [path: string, text: string][] {
  if (actions.length === 0 && !statOf(path)) return [];
  const { gather: { traces }, use } = measurement;
  const files = members.map(({ index, name }): [string, SavedTrace] => {
    const { id, samples, headers } = traces[index];
    const saved = changed(headers, changes[index]);
    const work = workHeaders(use).filter((name) => name in saved).map((n) => [n, saved[n]]);
    return [name, { id, samples: digest(samples), headers: Object.fromEntries(work) }];
  });
  const ids = new Set(files.map(([, { id }]) => id));
  const recipe = {
    ...partialRecipe(actions.filter(({ trace }) => trace === undefined || ids.has(trace))),
    ...headersOf(measurement),
  };
  const others = savesWithout(readSaves(path) ?? [], new Set(members.map(({ name }) => name)));
  return [[path, formatSaves([...others, { recipe, files: Object.fromEntries(files) }])]];
}

/** Undefined if the file is damaged, or of a later release. */
function readSaves(path: string): Save[] | undefined {
  return ifPossible(() => statOf(path) ? parseSaves(readBytes(path)) : []);
}

/** The headers hold these whole. */
const IN_HEADERS: SettingName[] = ["origin", "markedWindow", ...PICKS.slice(4)];

function keptActions(measurement: Measurement, before: Decisions): Action[] {
  const { decisions, inputDecisions, plan, use, setup } = measurement;
  // In files that were never aligned, T1 to T3 are ordinary picks, which bind no step.
  const plain: SettingName[] = plan.align || inputDecisions.get("align") ? [] : PICKS.slice(1, 4);
  const left: SettingName[] = [...IN_HEADERS, ...plain, ...STEPS];
  const moved = plan.align && use.picks.slice(1).includes(setup.startHeader);
  const kept = decisions.inForce
    .filter(({ set, by }) => !left.includes(set) && (by !== "input" || set === "onset"))
    .map((action) =>
      moved && action.set === "startPick"
        ? { ...action, value: use.picks[0], why: movedFrom(setup.startHeader) }
        : action
    );
  const ran = plan.align && !plan.align.fromInput;
  const window = ran && !decisions.action("window") ? decisions.get("window") : undefined;

  // Plain picking runs no step, so after a flip the headers' picks are out of date.
  const flipped = polaritiesDiffer(decisions, before);
  const steps = STEPS.flatMap((set): Action[] => {
    const value = plan.align
      ? plan[set] && "input"
      : before.get(set) && (flipped ? "run" : before.get(set));
    return value ? [{ set, value, by: "input" }] : [];
  });
  return [...kept, ...window ? authored("default", setting({ window })) : [], ...steps];
}
