import { AimbatError } from "../errors.ts";
import type { Gather } from "../gather/gather.ts";
import { digest } from "../signal/checksums.ts";
import { type Context, NO_CONTEXT } from "./context.ts";
import { type Action, checkAction } from "./recipe/actions.ts";
import { Decisions } from "./recipe/decisions.ts";
import { type HeaderUse, inputActions, USUAL_HEADERS } from "./recipe/input-decisions.ts";
import { planSteps, type StepPlan } from "./recipe/plan.ts";
import type { Results } from "./steps/results.ts";
import { type Step, STEPS } from "./recipe/settings.ts";
import { Setup } from "./steps/setup.ts";
import { alignStep, mcccStep, refineStep, syncStep } from "./steps/steps.ts";

export type StepStatus = "todo" | "stale" | "done";

/** Results that are remembered, so that undo need not compute them again. */
const REMEMBERED = 24;

/** A gather, what was decided about it, and the results, which depend on those two alone. */
export class Measurement {
  /** What the input's headers had decided. */
  readonly inputDecisions: Decisions;
  #setup!: Setup;
  #plan!: StepPlan;
  #past: Decisions[] = [];
  #future: Decisions[] = [];
  #computed = new Map<string, Results[Step]>();
  #shown: Results = {};
  readonly #listeners = new Set<() => void>();

  constructor(
    readonly gather: Gather,
    readonly use: HeaderUse = USUAL_HEADERS,
    decided?: Decisions,
    readonly context: Context = NO_CONTEXT,
  ) {
    this.inputDecisions = new Decisions(inputActions(gather, use));
    this.#decide(decided ?? this.inputDecisions);
  }

  get setup(): Setup {
    return this.#setup;
  }

  get decisions(): Decisions {
    return this.#setup.decisions;
  }

  get plan(): StepPlan {
    return this.#plan;
  }

  /** The decisions as they would be after `actions`. */
  after(actions: readonly Action[]): Decisions {
    const checked = actions.map(checkAction);
    const ids = new Set(this.gather.traces.map((trace) => trace.id));
    const stranger = checked.find(({ trace }) => trace !== undefined && !ids.has(trace));
    if (stranger) throw new AimbatError(`no trace is named "${stranger.trace}".`);
    const view = stackView(this.decisions.with(checked));
    return this.decisions.with(
      checked.map((a) => a.set === "onset" ? { ...a, seenWith: a.seenWith ?? view } : a),
    );
  }

  /**
   * Applies actions as one step of the history, and then computes the steps up to `through`. If that
   * fails, nothing has changed.
   */
  apply(actions: readonly Action[], through?: Step): void {
    this.replace(this.after(actions), through);
  }

  /** As `apply`, for a whole new set of decisions. */
  replace(decisions: Decisions, through?: Step): void {
    const [before, shown] = [this.decisions, this.#shown];
    const changed = !decisions.equals(before);
    if (changed) this.#decide(decisions);
    try {
      if (through) this.#compute(through);
    } catch (error) {
      this.#decide(before);
      this.#shown = shown;
      throw error;
    }
    if (changed) {
      this.#past.push(before);
      this.#future = [];
    }
    if (changed || this.#shown !== shown) this.#announce();
  }

  get canUndo(): boolean {
    return this.#past.length > 0;
  }

  get canRedo(): boolean {
    return this.#future.length > 0;
  }

  undo(): boolean {
    return this.#travel(this.#past, this.#future);
  }

  redo(): boolean {
    return this.#travel(this.#future, this.#past);
  }

  status(step: Step): StepStatus {
    const planned = this.#plan[step];
    return !planned ? "todo" : this.#computed.has(planned.key) ? "done" : "stale";
  }

  /** Whether the band or step a's window has changed since the onset was picked. */
  get onsetNeedsReview(): boolean {
    const onset = this.decisions.action("onset");
    if (onset?.by === "input") {
      return this.inputDecisions.fingerprint(["filter"]) !== this.decisions.fingerprint(["filter"]);
    }
    return onset?.seenWith !== undefined && onset.value !== null &&
      onset.seenWith !== stackView(this.decisions);
  }

  /** The results of the steps asked for, brought up to date. */
  results(): Results {
    this.replace(this.decisions, "mccc");
    return this.shown;
  }

  /** The last results of the steps asked for, stale or not. For the screen only. */
  get shown(): Results {
    const asked = STEPS.filter((step) => this.#plan[step]);
    return Object.fromEntries(
      asked.map((step) => [step, this.#computed.get(this.#plan[step]!.key) ?? this.#shown[step]]),
    );
  }

  /** Takes results that were computed elsewhere from the same gather and decisions. */
  adopt(results: Results): void {
    for (const step of STEPS) {
      if (this.#plan[step] && results[step]) this.#remember(step, results[step]);
    }
    this.#announce();
  }

  /** A second measurement of the gather, which starts from the same decisions. */
  fork(decisions: Decisions = this.decisions, context: Context = this.context): Measurement {
    const twin = new Measurement(this.gather, this.use, decisions, context);
    twin.#computed = new Map(this.#computed);
    twin.#shown = this.#shown;
    return twin;
  }

  /** As `fork`, for trying decisions out: what it computes, this measurement need not compute again. */
  trial(decisions: Decisions, context: Context = this.context): Measurement {
    const twin = this.fork(decisions, context);
    twin.#computed = this.#computed;
    return twin;
  }

  /** Calls `listener` after each change. Returns the function that ends that. */
  subscribe(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  #decide(decisions: Decisions): void {
    this.#setup = new Setup(this.gather, this.use, this.inputDecisions, decisions);
    this.#plan = planSteps(decisions, this.inputDecisions);
  }

  #travel(from: Decisions[], to: Decisions[]): boolean {
    const decisions = from.pop();
    if (!decisions) return false;
    to.push(this.decisions);
    this.#decide(decisions);
    this.#announce();
    return true;
  }

  #compute(through: Step): void {
    for (const step of STEPS.slice(0, STEPS.indexOf(through) + 1)) {
      const planned = this.#plan[step];
      if (!planned) return;
      this.#remember(step, this.#computed.get(planned.key) ?? this.#run(step, planned.fromInput));
    }
  }

  #run(step: Step, fromInput: boolean): Results[Step] {
    const { align, sync, refine } = this.#shown;
    switch (step) {
      case "align":
        return alignStep(this.#setup, fromInput);
      case "sync":
        return syncStep(this.#setup, align!, fromInput);
      case "refine":
        return refineStep(this.#setup, sync!, fromInput);
      case "mccc":
        return mcccStep(this.#setup, refine!, fromInput);
    }
  }

  #remember(step: Step, result: Results[Step]): void {
    const { key } = this.#plan[step]!;
    this.#computed.delete(key);
    this.#computed.set(key, result);
    if (this.#computed.size > REMEMBERED) {
      this.#computed.delete(this.#computed.keys().next().value!);
    }
    if (this.#shown[step] === result) return;
    // The later steps' results came from another, and would show their picks in the wrong place.
    const earlier = STEPS.slice(0, STEPS.indexOf(step)).map((each) => [each, this.#shown[each]]);
    this.#shown = { ...Object.fromEntries(earlier), [step]: result };
  }

  #announce(): void {
    for (const listener of [...this.#listeners]) listener();
  }
}

/** What a person sees when picking the onset. */
export function stackView(decisions: Decisions): string {
  return digest(decisions.fingerprint(["filter", "window"]));
}
