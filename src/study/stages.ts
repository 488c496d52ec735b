/** One event's way through its stages. Each is taken from the store if its key is there, and else made. */
import { abridged } from "../abridged.ts";
import { AimbatError, attempt, ifPossible } from "../errors.ts";
import { writeArchive } from "../formats/archive/archive.ts";
import { bandName } from "../formats/tables/fmtomo.ts";
import { type Input, measurementOf, type Warn } from "../formats/input-files.ts";
import { resultFiles } from "../formats/result-files.ts";
import type { Expectations } from "../measurement/context.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { type Action, canonical } from "../measurement/recipe/actions.ts";
import { actionsIn } from "../measurement/recipe/recipe.ts";
import { givenOrigin } from "../opening/instructions.ts";
import {
  checksumOf,
  type Contents,
  keyed,
  keyOf,
  piecesOf,
  remember,
  type Store,
  stored,
  storedKey,
} from "../store/store.ts";
import { bandFiles, type ByBand, resultBands, sortOutBands, warnIfUnknown } from "./bands.ts";
import { actionOf, stationChanges, tracesMet } from "./edit-actions.ts";
import {
  areSame,
  covers,
  type Edit,
  editOf,
  isOfRecipe,
  isOpening,
  nameOf,
  ofPhase,
  type StationEdit,
  withChanges,
  withoutVerdicts,
} from "./edits.ts";
import type { InputFiles, Stored, StudyFolder } from "./folder.ts";
import { expectationsAt } from "./known.ts";
import {
  ARCHIVE,
  ARRIVALS,
  FIRST_PASS,
  inBand,
  PICTURE,
  RECIPE,
  RECORD,
  SECOND_PASS,
  SPARE_TRACES,
} from "./names.ts";
import {
  type Attempt,
  changesAfter,
  type Edits,
  editsInBand,
  type Facts,
  factsOf,
  firstPass,
  isPass,
  type Opened,
  openInput,
} from "./passes.ts";
import { NoTraces, openSaved, type Pass, passBehind, secondPass, withEdits } from "./passes.ts";
import { instructionsFor, type Plan, type Task } from "./plan.ts";
import { bandsOf, type EventRecord, outcomeOf } from "./record.ts";
import { importSaved } from "./saved-work.ts";

/** The study's own result for an event, under its key, and the edits to lay over it. */
export interface Decided {
  key: string;
  pass: Attempt;
  /** The phase that the study asks for. */
  phase?: string;
  edits: Edits;
  stationEdits: StationEdit[];
  /** Undefined without a model of the stations. */
  expected?: Expectations;
}

export class Stages {
  readonly plan?: Plan;
  /** From reading the input. */
  readonly #warnings: string[] = [];
  readonly #opened = new Map<string, Opened>();
  #files?: InputFiles;
  #input?: Input;
  #saved?: Measurement;
  #first?: { key: string; pass: Attempt };

  /** `cache` takes the passes. Someone who only looks at the event gives one that writes nothing. */
  constructor(
    readonly folder: StudyFolder,
    readonly task: Task,
    readonly model: string | undefined,
    plans: ReadonlyMap<string, Plan>,
    readonly cache: Store = folder.store,
  ) {
    this.plan = plans.get(task.plan ?? "");
  }

  /** The key of the first pass. It reads the input, unless the task has the key already. */
  get key(): string {
    return this.task.key ?? this.#keyOfInput();
  }

  #keyOfInput(): string {
    const { folder: { machine }, plan, task: { path, phase } } = this;
    this.#files ??= machine.input(path!, (text) => this.#warnings.push(text));
    return keyOf(
      machine.program(),
      this.#files.digest,
      canonical([plan!.instructions, plan!.bands, phase]),
    );
  }

  #read(): Input | undefined {
    if (this.#input || this.task.path === undefined) return this.#input;
    if (this.#keyOfInput() !== this.key) {
      throw new NoTraces("its input changed while the batch ran.\nRun the batch again.");
    }
    return this.#input = this.#files!.read();
  }

  /** The event before it is measured, opened as `edits` say. */
  open(edits: readonly Edit[]): Opened {
    const key = keyOf(edits.filter(isOpening));
    if (!this.#opened.has(key)) {
      const input = this.#read();
      const first = input ? undefined : this.first().pass;
      this.#opened.set(
        key,
        input
          ? openInput(
            input,
            instructionsFor(this.plan!, this.task.phase, input),
            this.plan!.bands,
            edits,
            [...this.#warnings],
          )
          : openSaved(this.#savedEvent(), first as Pass, edits),
      );
    }
    return this.#opened.get(key)!;
  }

  #savedEvent(): Measurement {
    const { folder, task: { name } } = this;
    const record = folder.record(name)?.value;
    const files = [...record ? bandsOf(record) : []].map((band) => inBand(band, ARCHIVE));
    const file = [...files, SPARE_TRACES].find((file) =>
      folder.store.size(`${name}/${file}`) !== undefined
    );
    const saved = this.#saved ?? (file && attempt(() => folder.archive(name, file)));
    if (saved && !(saved instanceof AimbatError)) return this.#saved = saved;
    throw new NoTraces(
      (saved ? saved.message : record?.failure ?? "its results are gone.") +
        "\nIts input is not at hand. Run the study's batch command again, which keeps your edits.",
    );
  }

  /** Makes a pass. An input that cannot be opened is a result too, and is kept like one. */
  #attempt(make: () => Pass): Attempt {
    const pass = attempt(make);
    if (pass instanceof NoTraces) throw pass;
    return pass instanceof AimbatError ? { failure: pass.message, warnings: this.#warnings } : pass;
  }

  get hasFirstPass(): boolean {
    return storedKey(this.cache, `${this.task.name}/${FIRST_PASS}`) === this.key;
  }

  first(): { key: string; pass: Attempt } {
    if (this.#first) return this.#first;
    const { cache, key, folder, task } = this;
    const slot = `${task.name}/${FIRST_PASS}`;
    if (task.path !== undefined) {
      return this.#first = {
        key,
        pass: remember(cache, slot, key, () => this.#attempt(() => firstPass(this.open([])))),
      };
    }
    const [kept, record] = [stored<Attempt>(cache, slot), folder.record(task.name)!.value];
    // Picks in the input, or one of its components, are among the results only as they were used.
    if (kept?.key === key && isPass(kept.value) && !editOf(record.edits, "picks")) {
      return this.#first = { key, pass: kept.value };
    }
    const standIn = keyOf(key, "saved");
    const pass = remember(cache, slot, standIn, () => (
      {
        ...this.#passBehind(record),
        lesson: kept && "lesson" in kept.value ? kept.value.lesson : undefined,
      }
    ));
    return this.#first = { key: standIn, pass };
  }

  #passBehind(record: EventRecord): Pass {
    const { folder, task: { name } } = this;
    const saved = this.#savedEvent();
    const recipes: ByBand<Action[]> = new Map(
      bandsOf(record).map((band) => {
        const recipe = folder.recipe(name, record, band);
        return [
          band,
          recipe
            ? actionsIn(recipe)
            : [...folder.archive(name, inBand(band, ARCHIVE)).decisions.all],
        ];
      }),
    );
    if (recipes.size === 0) recipes.set("", [...saved.decisions.all]);
    const { date, sites } = factsOf(saved);
    const edits = {
      own: record.edits,
      ofStations: stationChanges(record.stationEdits, date, sites),
    };
    return passBehind(saved, recipes, edits, record.warnings);
  }

  /** The phase under which the event's edits are kept. */
  get phase(): string | undefined {
    const { settings, recipe } = this.plan?.instructions ?? {};
    const { key, pass } = this.first();
    if (key !== this.key) return this.folder.record(this.task.name)!.value.phase;
    return isPass(pass)
      ? pass.phase
      : this.task.phase ?? settings?.phase ?? recipe?.settings.phase?.value as string ?? undefined;
  }

  /** The first pass, or the second where the model or an edit makes it choose otherwise. */
  decided(): Decided {
    const { folder, phase, task } = this;
    const first = this.first();
    const own = withoutVerdicts(ofPhase(folder.edits(task.source).edits, phase));
    const passed = isPass(first.pass) ? first.pass : undefined;
    // An edit of the phase or the origin changes what is expected, and which stations' edits hold.
    const facts: Facts | undefined = own.some(isOpening) ? this.#factsWith(own) : passed;
    const { date = null, sites = [] } = facts ?? {};
    const stationEdits = folder.stationEdits().filter((edit) =>
      tracesMet(edit, date, sites).length > 0
    );
    const edits = { own, ofStations: stationChanges(stationEdits, date, sites) };
    const known = folder.known(this.model);
    const expected = known && facts && expectationsAt(known, facts.phase, facts.quake, sites);
    const changes = passed
      ? changesAfter(passed, edits, expected ?? {})
      : own.some(isOpening) && [edits, expected];
    if (!changes) return { ...first, phase, edits, stationEdits, expected };
    const key = keyOf(first.key, changes);
    const pass = remember(
      this.cache,
      `${task.name}/${SECOND_PASS}`,
      key,
      () => this.#attempt(() => secondPass(this.open(own), edits, expected ?? {}, passed)),
    );
    return { key, pass, phase, edits, stationEdits, expected };
  }

  #factsWith(edits: readonly Edit[]): Facts | undefined {
    const opened = attempt(() => this.open(edits));
    if (opened instanceof NoTraces) throw opened;
    return opened instanceof AimbatError ? undefined : factsOf([...opened.bands.values()][0]);
  }

  /** One band with its edits, or why it cannot be measured. */
  measured({ pass, edits }: Decided, band: string): Measurement | AimbatError {
    if (!isPass(pass)) return new AimbatError(pass.failure);
    const start = this.open(edits.own).bands.get(band)!;
    return attempt(() => withEdits(start, pass.bands[band], editsInBand(edits, band)));
  }

  /** Turns what a person saved among the results into edits. */
  importSaved(warn: Warn): void {
    const { folder, task: { name } } = this;
    const planned = this.plan?.bands?.map(({ low, high }) => bandName(low, high));
    const saved = (): string[] =>
      folder.savedFromOutside(name, folder.record(name)?.value, planned);
    if (saved().length === 0) return;
    // Results that are just being replaced would pass for a person's.
    using _turn = folder.store.lockFolder(name);
    for (const band of saved()) importSaved(this, band, warn);
  }

  /** Brings the event's results up to date. Returns whether they were so already. */
  update(warn: Warn): boolean {
    const { folder, task: { name } } = this;
    this.importSaved(warn);
    this.#importPicks(warn);
    const decided = this.decided();
    const { pass, edits, stationEdits, expected } = decided;
    const key = keyOf(
      decided.key,
      edits,
      stationEdits,
      expected && Object.keys(expected).length > 0,
    );
    const old = folder.record(name);
    const first = this.first().pass;
    const taskOf = (failure?: string): EventRecord["task"] => {
      const { source, plan, phase, path = old?.value.task.path } = this.task;
      const needsInput = failure || !isPass(first) ||
        Object.values(first.bands).some((band) => band.failure);
      return { source, plan, phase, key: this.key, path: needsInput ? path : undefined };
    };
    if (
      old?.key === key &&
      Object.keys(old.value.files).every((file) => folder.isIntact(name, old.value, file))
    ) {
      const task = taskOf(old.value.failure);
      if (!areSame(task, old.value.task)) {
        folder.store.put([[`${name}/${RECORD}`, keyed(key, { ...old.value, task })]]);
      }
      return true;
    }

    const warnings = [...pass.warnings];
    const results: ByBand<Measurement | AimbatError> = new Map();
    for (const band of isPass(pass) ? Object.keys(pass.bands) : [""]) {
      const isResult = !isPass(pass) || resultBands(Object.keys(pass.bands)).includes(band);
      if (isResult || pass.bands[band].failure) results.set(band, this.measured(decided, band));
    }
    if (isPass(pass)) {
      warnings.push(
        ...unusedEdits(
          edits.own,
          [...this.open(edits.own).bands.values()][0],
          resultBands(Object.keys(pass.bands)),
        ),
      );
      if (expected) warnIfUnknown(expected, pass.phase, (text) => warnings.push(text));
    }
    const { measured, failures } = sortOutBands(results, (text) => warnings.push(text));
    const failure = failures.join("\n") || undefined;
    const files = bandFiles(measured, (measurement) => (
      { ...resultFiles(measurement), [PICTURE]: [folder.machine.picture(measurement)] }
    ));
    const { origin, latitude, longitude } = isPass(pass) ? pass.quake : {};
    const record: Omit<EventRecord, "files"> = {
      task: taskOf(failure),
      phase: decided.phase,
      earthquake: origin === undefined
        ? undefined
        : { origin: new Date(origin).toISOString(), latitude, longitude },
      date: isPass(pass) ? pass.date : undefined,
      edits: [...edits.own],
      stationEdits,
      outcomes: measured.map(({ name, measurement }) => outcomeOf(measurement, name)),
      failure,
      picks: measured.length === 0 ? this.#picks() : undefined,
      warnings: [...new Set(warnings)],
    };
    // A person may have saved while it was measured.
    if (folder.savedFromOutside(name, old?.value, [...results.keys()]).length > 0) {
      return this.update(warn);
    }
    if (measured.length === 0 && this.#saved) {
      files.set(SPARE_TRACES, writeArchive(this.#saved));
      folder.store.put([[`${name}/${SPARE_TRACES}`, files.get(SPARE_TRACES)!]]);
    }
    replaceResults(
      folder,
      name,
      { key, value: record },
      files,
      decided.key === this.first().key ? [SECOND_PASS] : [],
    );
    return false;
  }

  /** What the input holds of AIMBAT's own picks. */
  #picks(): EventRecord["picks"] {
    return ifPossible(() => {
      const input = this.#read();
      if (!input || input.kind === "archive") return undefined;
      const asked = instructionsFor(this.plan!, this.task.phase, input);
      const { gather: { traces }, use, decisions } = measurementOf(
        input,
        asked.choice,
        asked.use,
        givenOrigin(asked),
      );
      const times = traces.map(({ headers }) => use.picks.slice(1).map((pick) => headers[pick]));
      return { traces: traces.length, digest: decisions.get("align") ? keyOf(times) : undefined };
    });
  }

  /** Picks that were saved into the input of a failed event are a person's work. */
  #importPicks(warn: Warn): void {
    const { picks: before, task } = this.folder.record(this.task.name)?.value ?? {};
    const now = before && task?.key !== this.key ? this.#picks() : undefined;
    // Old picks that came with more traces, or with fewer, are no new work.
    if (
      !now?.digest || now.digest === before!.digest ||
      before!.digest && before!.traces !== now.traces
    ) return;
    const picks: Edit = { phase: this.phase, set: "picks", value: "input" };
    this.folder.changeEdits(
      this.task.source,
      ({ edits }) => ({ edits: withChanges(edits, [picks]) }),
    );
    warn("picks were saved into its input since it failed, and they now count as an edit.");
  }
}

/** Replaces an event's results and its record at one stroke, and leaves other files alone. */
export function replaceResults(
  folder: StudyFolder,
  name: string,
  { key, value }: { key: string; value: Omit<EventRecord, "files"> },
  contents: ReadonlyMap<string, Contents>,
  alsoRemoved: readonly string[],
): void {
  const written = [...contents].map(([file, bytes]) => [file, piecesOf(bytes)] as const);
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

/** A warning that names the edits whose trace or band is gone, if there are any. */
function unusedEdits(
  edits: readonly Edit[],
  { gather }: Measurement,
  bands: readonly string[],
): string[] {
  const unused = edits.filter((edit) =>
    isOfRecipe(edit) && !actionOf(edit, gather) ||
    (edit.band ? !bands.includes(edit.band) : edit.set === "filter" && !bands.includes(""))
  );
  return unused.length > 0
    ? [`edits whose trace or band is gone are kept, unused: ${abridged(unused.map(nameOf))}`]
    : [];
}

/** How an event's turn in a run ended. */
export interface Done {
  /** As in the manifest. Without it, the event is not up to date. */
  key?: string;
  /** It was up to date before. */
  unchanged?: boolean;
  /** Warnings about this run, which are no part of the results. */
  notices: string[];
}

/**
 * A digest of all that an event's stages read, and of what they gave. While it is the one in the
 * manifest, no stage need be asked.
 */
export function eventKey(
  { key, value: { date } }: Stored,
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
export function updateEvent(stages: Stages, lastKey: string | undefined, checksAll: boolean): Done {
  const { folder, task, model } = stages;
  const [old, stationEdits] = [folder.record(task.name), folder.stationEdits()];
  const keyWith = (record: Stored, edits: readonly Edit[]): string =>
    eventKey(record, { ...task, key: stages.key }, model, edits, stationEdits);
  const edits = old ? folder.editsOf(old.value) : [];
  const notices: string[] = [];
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
  const unchanged = stages.update((text) => notices.push(text));
  const record = folder.record(task.name)!;
  return { key: keyWith(record, record.value.edits), unchanged, notices };
}

/** The task by which an event of the tables is measured again, outside a batch. */
export function storedTask(
  folder: StudyFolder,
  name: string,
  { task }: EventRecord,
  plans: ReadonlyMap<string, Plan>,
): Task {
  const hasInput = task.path !== undefined && plans.has(task.plan!) &&
    folder.machine.hasInput(task.path);
  return { ...task, name, ...hasInput ? { key: undefined } : { path: undefined } };
}
