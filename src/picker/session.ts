import { autoActions } from "../auto/auto.ts";
import { AimbatError, ConflictError, UsageError } from "../errors.ts";
import { type Action, authored, setting } from "../measurement/actions.ts";
import type { Decisions } from "../measurement/decisions.ts";
import { notesOn, overridesIn } from "../measurement/doubts.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { isRecord, type Step, STEPS } from "../measurement/settings.ts";
import { sortTraces } from "../measurement/sort.ts";
import { summaryOf } from "../measurement/summary.ts";
import { View } from "../measurement/view.ts";
import type { Opening } from "./opening.ts";
import type { PickerOptions, PickerReply, PickerState } from "./protocol.ts";

/** What a host adds to a session. Each may throw an `AimbatError`, which the person then sees. */
export interface SessionHooks {
  /** `picker` where clicks are kept in a file, and so lie over what cells decide. */
  author?: PickerState["author"];
  /** Saves the measurement, and says what was written. A `ConflictError` can be forced. */
  save(force: boolean): string;
  quit?(): void;
  /** Why changes are refused now; null if they are not. */
  readOnly?(): string | null;
  /** What the host wants the person to know now. */
  notices?(): string[];
}

/** The host's side of a picker: it turns requests into actions on one measurement. */
export class PickerSession {
  #revision = 0;
  #saved: Decisions;
  #openingFailure?: { message: string; decisions: Decisions };

  constructor(
    readonly measurement: Measurement,
    readonly options: PickerOptions,
    readonly hooks: SessionHooks,
  ) {
    this.#saved = measurement.decisions;
    if (options.sort !== undefined) sortTraces(new View(measurement.setup, {}), options.sort);
    const needsStack = (options.mode ?? "align") === "align" && !measurement.plan.align;
    try {
      measurement.apply(needsStack ? authored("default", setting({ align: "run" })) : [], "mccc");
    } catch (error) {
      if (!(error instanceof AimbatError)) throw error;
      this.#openingFailure = { message: error.message, decisions: measurement.decisions };
    }
  }

  get opening(): Opening {
    const { gather, use } = this.measurement;
    return { gather, use, options: this.options };
  }

  state(): PickerState {
    const { measurement, hooks } = this;
    const { decisions, shown: results, canUndo, canRedo } = measurement;
    const failure = this.#openingFailure?.decisions === decisions && this.#openingFailure.message;
    return {
      revision: ++this.#revision,
      actions: decisions.all,
      author: hooks.author ?? "person",
      results,
      status: Object.fromEntries(
        STEPS.map((step) => [step, measurement.status(step)]),
      ) as PickerState["status"],
      canUndo,
      canRedo,
      unsaved: !decisions.equals(this.#saved),
      notices: [
        ...hooks.notices?.() ?? [],
        ...failure ? [failure] : [],
        ...overridesIn(decisions),
        ...notesOn(measurement, results),
      ],
      readOnly: hooks.readOnly?.() ?? null,
    };
  }

  /** `request` comes from a browser, so nothing about it is taken on trust. */
  handle(request: unknown): PickerReply {
    try {
      const message = this.#serve(isRecord(request) ? request : {});
      return { message, state: this.state() };
    } catch (error) {
      if (!(error instanceof AimbatError)) throw error;
      return {
        error: error.message,
        canForce: error instanceof ConflictError,
        state: this.state(),
      };
    }
  }

  #serve({ type, changes, through, force }: Record<string, unknown>): string | undefined {
    const { measurement, hooks } = this;
    if (type === "quit") return void hooks.quit?.();
    const refusal = this.options.mode === "view" ? "this is a view only." : hooks.readOnly?.();
    if (refusal) throw new AimbatError(refusal);

    if (type === "undo") measurement.undo();
    else if (type === "redo") measurement.redo();
    else if (type === "auto") {
      measurement.apply(autoActions(measurement), "mccc");
      const { grade } = summaryOf(measurement);
      return `Auto: grade ${grade}. The Recipe tab gives the reason for each choice.`;
    } else if (type === "save") {
      const message = hooks.save(force === true);
      this.#saved = measurement.decisions;
      return message;
    } else if (type === "act" && Array.isArray(changes) && changes.every(isRecord)) {
      const by = hooks.author ?? "person";
      const step: Step | undefined = STEPS.find((step) => step === through);
      measurement.apply(changes.map((change) => ({ ...change, by }) as Action), step);
    } else throw new UsageError("the picker sent a request that is not understood.");
  }
}
