/** One event's way through its passes. Each is taken from the store if its key is there, and else made. */
import { AimbatError, attempt } from "../errors.ts";
import type { Expectations } from "../measurement/context.ts";
import type { Measurement } from "../measurement/measurement.ts";
import type { Action } from "../measurement/recipe/actions.ts";
import { recipeActions } from "../measurement/recipe/recipe.ts";
import type { Band } from "../signal/butterworth.ts";
import { keyOf, remember, type Store, stored, storedKey } from "../store/store.ts";
import { matchingTraces, stationChanges } from "./edits/actions.ts";
import {
  type Edit,
  findEdit,
  isOpening,
  ofPhase,
  type StationEdit,
  withoutVerdicts,
} from "./edits/edits.ts";
import { EventInput } from "./event-input.ts";
import type { StudyFolder } from "./folder.ts";
import { WITH_RESIDUALS } from "./model/first-pass-residuals.ts";
import { expectationsAt } from "./model/station-priors.ts";
import { ARCHIVE, FIRST_PASS, inBand, SECOND_PASS } from "./names.ts";
import {
  changesAfter,
  editsInBand,
  type EventFacts,
  eventFacts,
  firstPass,
  isPass,
  NoTraces,
  type OpenedBands,
  openSaved,
  type Pass,
  passFromResults,
  type PassOrFailure,
  type PersonEdits,
  secondPass,
  withEdits,
} from "./passes.ts";
import type { StudyPlan, Task } from "./plan.ts";
import { bandsOf, type EventRecord } from "./record.ts";

/** The study's own result for an event, under its key, and the edits to lay over it. */
export interface LastPass {
  key: string;
  pass: PassOrFailure;
  /** The phase that the study asks for. */
  phase?: string;
  edits: PersonEdits;
  stationEdits: StationEdit[];
  /** Undefined without a model of the stations. */
  expected?: Expectations;
  usualBand?: Band;
}

export class Stages {
  readonly input: EventInput;
  readonly #opened = new Map<string, OpenedBands>();
  #first?: { key: string; pass: PassOrFailure };

  /** `cache` takes the passes. Someone who only looks at the event gives one that writes nothing. */
  constructor(
    readonly folder: StudyFolder,
    readonly task: Task,
    readonly plan: StudyPlan | undefined,
    readonly model?: string,
    readonly cache: Store = folder.store,
  ) {
    this.input = new EventInput(folder, task, plan);
  }

  /** Those of an event in the tables, outside a batch. Only an event that failed has its input read. */
  static ofRecord(
    folder: StudyFolder,
    name: string,
    { task }: EventRecord,
    model?: string,
    cache?: Store,
  ): Stages {
    const plan = folder.plans().get(task.plan ?? "");
    const hasInput = plan && task.path !== undefined && folder.environment.hasInput(task.path);
    return new Stages(
      folder,
      { ...task, name, [hasInput ? "key" : "path"]: undefined },
      plan,
      model,
      cache,
    );
  }

  /** The event before it is measured, opened as `edits` say. */
  open(edits: readonly Edit[]): OpenedBands {
    const { input } = this;
    const key = keyOf(edits.filter(isOpening));
    const opened = this.#opened.get(key) ??
      (input.hasPath
        ? input.open(edits)
        : openSaved(input.saved(), this.first().pass as Pass, edits));
    this.#opened.set(key, opened);
    return opened;
  }

  /** An input that cannot be opened is a result too, and is kept like one. */
  #remember(file: string, key: string, make: () => Pass): { key: string; pass: PassOrFailure } {
    const pass = remember(this.cache, `${this.task.name}/${file}`, key, (): PassOrFailure => {
      const made = attempt(make);
      if (made instanceof NoTraces) throw made;
      return made instanceof AimbatError
        ? { failure: made.parts, warnings: this.input.warnings }
        : made;
    });
    return { key, pass };
  }

  get hasFirstPass(): boolean {
    return storedKey(this.cache, `${this.task.name}/${FIRST_PASS}`) === this.input.key;
  }

  first(): { key: string; pass: PassOrFailure } {
    return this.#first ??= this.input.hasPath
      ? this.#remember(
        FIRST_PASS,
        this.input.key,
        () => ({ ...firstPass(this.open([])), program: this.folder.environment.program() }),
      )
      : this.#firstWithoutInput();
  }

  /** The stored pass. Where that is gone, another release's or not of the saved traces, the results stand in for it. */
  #firstWithoutInput(): { key: string; pass: PassOrFailure } {
    const { folder, input, task: { name } } = this;
    const record = folder.record(name)!.value;
    const [slot, program] = [`${name}/${FIRST_PASS}`, folder.environment.program()];
    const kept = stored<PassOrFailure>(this.cache, slot);
    const pass = kept?.key === input.key && isPass(kept.value) ? kept.value : undefined;
    if (pass?.program === program && !findEdit(record.edits, "picks")) {
      return { key: input.key, pass };
    }
    const actionsAt = (band: string): readonly Action[] => {
      const recipe = folder.recipe(name, record, band);
      return recipe
        ? recipeActions(recipe)
        : folder.archive(name, inBand(band, ARCHIVE)).decisions.all;
    };
    return this.#remember(FIRST_PASS, keyOf(input.key, program), () => {
      const saved = input.saved();
      const recipes = new Map(bandsOf(record).map((band) => [band, actionsAt(band)]));
      if (recipes.size === 0) recipes.set("", saved.decisions.all);
      const { date, sites } = eventFacts(saved);
      const edits = {
        own: record.edits,
        ofStations: stationChanges(record.stationEdits, date, sites),
      };
      const { residuals } = stored(this.cache, slot, WITH_RESIDUALS)?.value ?? {};
      return { ...passFromResults(saved, recipes, edits, record.warnings), residuals };
    });
  }

  /** The phase under which the event's edits are kept. */
  get phase(): string | undefined {
    if (!this.input.hasPath) return this.folder.record(this.task.name)!.value.phase;
    const [{ pass }, { settings, recipe }] = [this.first(), this.plan!.instructions];
    if (isPass(pass)) return pass.phase;
    return this.task.phase ?? settings.phase ?? recipe?.settings.phase?.value as string ??
      undefined;
  }

  /** The first pass, or the second where the model or an edit makes it choose otherwise. */
  lastPass(): LastPass {
    const { folder, phase, task } = this;
    const first = this.first();
    const own = withoutVerdicts(ofPhase(folder.edits(task.source).edits, phase));
    const passed = isPass(first.pass) ? first.pass : undefined;
    // An edit of the phase or the origin changes what is expected, and which stations' edits hold.
    const facts = own.some(isOpening) ? this.#factsWith(own) : passed;
    const { date = null, sites = [] } = facts ?? {};
    const stationEdits = folder.stationEdits().filter((edit) =>
      matchingTraces(edit, date, sites).length > 0
    );
    const edits = { own, ofStations: stationChanges(stationEdits, date, sites) };
    const known = folder.known(this.model);
    const expected = known && facts && expectationsAt(known, facts.phase, facts.quake, sites);
    const isOneBand = !passed || Object.keys(passed.bands).length === 1;
    const usualBand = facts && isOneBand ? known?.bands.get(facts.phase) : undefined;
    const changes = passed
      ? changesAfter(passed, edits, expected ?? {}, usualBand)
      : own.some(isOpening) && [edits, expected, usualBand];
    const again = (): Pass => secondPass(this.open(own), edits, expected ?? {}, passed, usualBand);
    const last = changes ? this.#remember(SECOND_PASS, keyOf(first.key, changes), again) : first;
    return { ...last, phase, edits, stationEdits, expected, usualBand };
  }

  #factsWith(edits: readonly Edit[]): EventFacts | undefined {
    const opened = attempt(() => this.open(edits));
    if (opened instanceof NoTraces) throw opened;
    return opened instanceof AimbatError ? undefined : eventFacts([...opened.bands.values()][0]);
  }

  /** One band with its edits, or why it cannot be measured. */
  measured({ pass, edits }: LastPass, band: string): Measurement | AimbatError {
    if (!isPass(pass)) return new AimbatError(pass.failure);
    const start = this.open(edits.own).bands.get(band)!;
    return attempt(() => withEdits(start, pass.bands[band], editsInBand(edits, band)));
  }
}
