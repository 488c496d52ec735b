import { traceNotes } from "./review-notes.ts";
import { anchoredAsShown } from "../measurement/recipe/editing.ts";
import { type EditRequest, needsDeciding, withFollowing } from "../auto/after-edit.ts";
import { AimbatError, ConflictError, messageOf } from "../errors.ts";
import { requirePick } from "../figures/drawing.ts";
import {
  type Action,
  authored,
  canonical,
  type Change,
  setting,
} from "../measurement/recipe/actions.ts";
import { anchored } from "../measurement/recipe/anchors.ts";
import type { Decisions } from "../measurement/recipe/decisions.ts";
import { notesOn } from "../measurement/quality/flags.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { type Step, STEPS } from "../measurement/recipe/settings.ts";
import { attenuationOf } from "../measurement/steps/attenuation.ts";
import { sortTraces } from "../measurement/sort.ts";
import { summarise } from "../measurement/quality/summary.ts";
import { View } from "../measurement/view.ts";
import { watching } from "../progress.ts";
import { Background } from "./background.ts";
import { freshResults, type Job } from "./jobs.ts";
import type { Opening } from "./opening.ts";
import type { PickerOptions, PickerReply, PickerState, Progress } from "./protocol.ts";
import { parseRequest, PICKER_REQUEST, type PickerRequest } from "./requests.ts";

/** With fewer traces, a step is over before a worker has started. */
export const FEWEST_FOR_WORKER = 300;

/** What a host adds to a session. Each may throw an `AimbatError`, which the person then sees. */
export interface SessionHooks {
  /** `picker` where clicks are kept in a file, and so lie over what cells decide. */
  author?: PickerState["author"];
  /** Saves the measurement, and says what was written. A `ConflictError` can be forced. */
  save?(force: boolean): string;
  quit?(): void;
  /** Why changes are refused now; null if they are not. */
  readOnly?(): string | null;
  /** What the host wants the person to know now. */
  notices?(): string[];
}

/** The host's side of a picker: it turns requests into actions on one measurement. */
export class PickerSession {
  /** The decisions as of the last Save, or of the opening. Undefined if it opened with unsaved work. */
  saved?: Decisions;
  #revision = 0;
  #openingFailure?: { message: string; decisions: Decisions };
  #background?: Background;
  /** What the worker made of a request, and from which decisions. */
  #proposed?: { asked: EditRequest; actions: Action[]; from: Decisions };

  constructor(
    readonly measurement: Measurement,
    readonly options: PickerOptions = {},
    readonly hooks: SessionHooks = {},
  ) {
    if (options.sort !== undefined) sortTraces(new View(measurement.setup, {}), options.sort);
    const needsStack = (options.mode ?? "align") === "align" && !measurement.plan.align;
    try {
      measurement.apply(needsStack ? authored("default", setting({ align: "run" })) : [], "mccc");
    } catch (error) {
      if (!(error instanceof AimbatError)) throw error;
      this.#openingFailure = {
        message: messageOf(error, "page"),
        decisions: measurement.decisions,
      };
    }
    // Step a as it ran on opening is nobody's work.
    this.saved = measurement.decisions;
    if ((options.mode ?? "align") !== "align" && options.relativeTo) {
      requirePick(new View(measurement.setup, measurement.shown), options.relativeTo);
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
    const fitted = attenuationOf(measurement)?.traces;
    return {
      revision: ++this.#revision,
      actions: decisions.all,
      author: hooks.author ?? "person",
      results,
      status: Object.fromEntries(
        STEPS.map((step) => [step, measurement.status(step)]),
      ) as PickerState["status"],
      ...fitted && { attenuation: measurement.gather.traces.map((_, i) => fitted.get(i) ?? {}) },
      canUndo,
      canRedo,
      unsaved: !this.saved?.equals(decisions),
      notices: [
        ...hooks.notices?.() ?? [],
        ...failure ? [failure] : [],
        ...notesOn(measurement, results, "page"),
      ],
      ...results.align && { notes: traceNotes(measurement) },
      readOnly: hooks.readOnly?.() ?? null,
    };
  }

  handle(sent: unknown): PickerReply {
    try {
      return this.reply(parseRequest(PICKER_REQUEST, sent, "picker"));
    } catch (error) {
      return this.#failed(error);
    }
  }

  protected reply(request: PickerRequest): PickerReply {
    return { message: this.#serve(request), state: this.state() };
  }

  /** As `handle`, but a large event's steps run in a worker, where they can be cancelled. */
  async perform(
    sent: unknown,
    startWorker: () => Worker,
    onProgress: (progress: Progress) => void = () => {},
  ): Promise<PickerReply> {
    const { measurement } = this;
    try {
      const request = parseRequest(PICKER_REQUEST, sent, "picker");
      // A cell or another tab may decide something while the worker runs.
      let from: Decisions | undefined;
      while (from !== measurement.decisions) {
        from = measurement.decisions;
        const job = this.#jobFor(request);
        if (!job) break;
        this.#background ??= new Background(startWorker, this.opening);
        const outcome = await this.#background.run(job, onProgress);
        if (!outcome) break;
        const { actions, results } = outcome;
        measurement.trial(measurement.fork(from).after(actions)).adopt(results);
        this.#proposed = { asked: job.actions, actions, from };
      }
    } catch (error) {
      return this.#failed(error);
    }
    // A click is no business of the terminal's progress line.
    return watching(() => {}, () => this.handle(sent));
  }

  /** Cancels the step under way, and ends the worker. */
  stop(): void {
    this.#background?.stop();
  }

  #jobFor(request: PickerRequest): Job | undefined {
    const { measurement } = this;
    if (measurement.gather.traces.length < FEWEST_FOR_WORKER || this.#refusal) return;
    const start = {
      decided: measurement.decisions.all,
      known: freshResults(measurement),
      context: measurement.context,
    };
    if (request.type === "auto") return { ...start, actions: "auto", through: "mccc" };
    if (request.type !== "act") return;
    const { changes, through } = request;
    const actions = this.#actionsOf(changes);
    const after = measurement.fork(measurement.after(actions));
    const steps = through ? STEPS.slice(0, STEPS.indexOf(through) + 1) : [];
    const isLong = steps.some((step) => after.status(step) === "stale") ||
      needsDeciding(measurement, actions);
    if (isLong) return { ...start, actions, through };
  }

  get #refusal(): string | null | undefined {
    return this.options.mode === "view" ? "this is a view only." : this.hooks.readOnly?.();
  }

  #actionsOf(changes: Change[]): Action[] {
    const { gather, shown } = this.measurement;
    // An onset that comes without anchors is meant on the stack of the last step.
    return authored(this.hooks.author ?? "person", changes)
      .map((action) =>
        anchoredAsShown(this.measurement, anchored(action, gather.traces, shown.align))
      );
  }

  #act(asked: EditRequest, through?: Step): void {
    const { measurement } = this;
    const proposed = this.#proposed;
    const isReady = proposed?.from === measurement.decisions &&
      canonical(proposed.asked) === canonical(asked);
    measurement.apply(isReady ? proposed.actions : withFollowing(measurement, asked), through);
  }

  #failed(error: unknown): PickerReply {
    if (!(error instanceof AimbatError)) throw error;
    return {
      error: messageOf(error, "page"),
      canForce: error instanceof ConflictError,
      state: this.state(),
    };
  }

  #serve(request: PickerRequest): string | undefined {
    const { type } = request;
    const { measurement, hooks } = this;
    if (type === "cancel" || type === "quit") this.stop();
    if (type === "cancel") return;
    if (type === "quit") return void hooks.quit?.();
    const refusal = this.#refusal;
    if (refusal) throw new AimbatError(refusal);

    if (type === "undo") measurement.undo();
    else if (type === "redo") measurement.redo();
    else if (type === "auto") {
      this.#act("auto", "mccc");
      const { grade } = summarise(measurement);
      return `Auto: grade ${grade}. The Recipe tab gives the reason for each choice.`;
    } else if (type === "save") {
      const message = hooks.save?.(request.force ?? false);
      this.saved = measurement.decisions;
      return message;
    } else if (type === "act") this.#act(this.#actionsOf(request.changes), request.through);
  }
}
