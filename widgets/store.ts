import type { TimeWindow } from "../src/align/window.ts";
import { messageOf } from "../src/errors.ts";
import { type Baseline, STYLE, type Style } from "../src/figures/drawing.ts";
import { type Action, authored } from "../src/measurement/recipe/actions.ts";
import { Decisions } from "../src/measurement/recipe/decisions.ts";
import { inputActions } from "../src/measurement/recipe/input-decisions.ts";
import { type PickName, STEPS } from "../src/measurement/recipe/settings.ts";
import { Setup } from "../src/measurement/steps/setup.ts";
import { sortTraces } from "../src/measurement/sort.ts";
import { View } from "../src/measurement/view.ts";
import { firstScreen, perPageOf } from "../src/picker/first-screen.ts";
import { type Opening, stampOf } from "../src/picker/opening.ts";
import { pagesOf, paginate } from "../src/picker/pages.ts";
import {
  CANCELLED,
  type Host,
  type PickerOptions,
  type PickerReply,
  type PickerRequest,
  type PickerState,
  type Progress,
  runsSteps,
} from "../src/picker/protocol.ts";
import { makeQueue, type Queue } from "../src/picker/queue.ts";
import type { Band } from "../src/signal/butterworth.ts";
import { reactive } from "./ui.ts";
import { type Basis, HeldExcerpts } from "./held-excerpts.ts";

/** A review's own key to sort by: the doubtful traces first. */
export const BY_DOUBT = "doubt";

/** In place of a trace's index. */
export const STACK = -1;

export interface Message {
  text: string;
  kind?: "error";
  /** Buttons beside the text, by their labels. */
  offers?: Record<string, () => void>;
}

/** What is on the screen. None of it is a decision, so none of it waits for the host. */
export interface Screen {
  reference: PickName | null;
  range: TimeWindow;
  /** The ranges before each zoom. The first sets the traces' scale. */
  earlierRanges: TimeWindow[];
  sort: string;
  baseline: Baseline;
  /** The baseline that `p` returns to, after the traces were laid over each other. */
  apart: Baseline;
  /** Whether a plain view shows a page of traces at a time, in place of all. */
  closer: boolean;
  page: number;
  /** The trace, or STACK, that the keyboard acts on and that the linked views mark. */
  chosen: number | null;
  /** A filter that is shown but not yet decided. */
  preview: Band | null | undefined;
  /** Why the filter that is typed cannot be previewed or used. */
  filterProblem: string | null;
  message: Message | null;
  /** Of the step under way, if it can be cancelled. */
  progress: Progress | null;
  help: boolean;
  closed: boolean;
  dark: boolean;
  width: number;
}

/** The pick that the time axis follows after each step, as in the manual. */
export const AXIS_AFTER = { align: "t1", sync: "t1", refine: "t2", mccc: "t3" } as const;

/** The host's state, the screen's, and the requests between them. Components follow it. */
export class Store {
  readonly mode: NonNullable<PickerOptions["mode"]>;
  readonly options: PickerOptions;
  readonly style: Style;
  @reactive
  accessor state!: PickerState;
  @reactive
  accessor view!: View;
  /** The same without a filter that is only previewed. */
  @reactive
  accessor decided!: View;
  @reactive
  accessor screen!: Screen;
  /** Sorted as of the last step or sort: a trace that is clicked stays where it is. */
  @reactive
  accessor order: number[] = [];
  @reactive
  accessor pages: number[][] = [];
  /** Requests that have not been answered yet. */
  @reactive
  accessor pending: PickerRequest[] = [];
  /** What is drawn for as long as the browser lacks the whole records. */
  excerpts?: HeldExcerpts;
  readonly #inputDecisions: Decisions;
  /** Steps that were cancelled while they waited for their turn. */
  readonly #dropped = new WeakSet<PickerRequest>();
  readonly #inTurn: Queue;

  /** In a review, each change is stored and measured at once, and the study has the other buttons. */
  constructor(
    public opening: Opening,
    readonly host: Host,
    readonly reviewing = false,
    closed?: AbortSignal,
  ) {
    this.#inTurn = host.inTurn ?? makeQueue();
    const options = this.options = opening.options;
    this.mode = options.mode ?? "align";
    this.style = { ...STYLE, ...options.style };
    this.#inputDecisions = new Decisions(inputActions(opening.gather, opening.use));
    this.state = host.state;
    this.#rebuild(undefined);

    if (opening.partial) this.#drawFrom(opening.partial);
    const baseline = this.mode === "view" ? options.baseline ?? "index" : "index";
    this.screen = {
      ...firstScreen(this.view, options),
      earlierRanges: [],
      baseline,
      apart: baseline === "zero" ? "index" : baseline,
      closer: options.perPage !== undefined,
      page: 0,
      chosen: null,
      preview: undefined,
      filterProblem: null,
      message: null,
      progress: null,
      help: false,
      closed: false,
      dark: false,
      width: 0,
    };
    this.#arrange();
    host.subscribe?.((state) => this.#receive(state), closed);
  }

  get editable(): boolean {
    return this.mode !== "view" && this.state.readOnly === null;
  }

  /** Rises whenever excerpts arrive. */
  get excerptCount(): number | undefined {
    // Their arrival is announced as a change of the screen.
    return this.screen && this.excerpts?.answers;
  }

  /** Whether Settings holds a filter that is neither applied nor dropped. */
  get hasTypedFilter(): boolean {
    return this.screen.preview !== undefined || this.screen.filterProblem !== null;
  }

  /** A change that is still on its way to the host counts too. */
  get hasUnsavedWork(): boolean {
    return this.state.unsaved || this.pending.length > 0;
  }

  /** Resolves when all requests so far have been answered. */
  get settled(): Promise<unknown> {
    return this.#inTurn(() => {});
  }

  /** Whether the traces are shown a page at a time. */
  get paged(): boolean {
    const { baseline, closer } = this.screen;
    return baseline === "index" && (this.mode !== "view" || closer);
  }

  /** The traces on the screen, from the top. */
  get shown(): number[] {
    if (this.paged) return this.pages[this.screen.page];
    return this.mode === "view" ? this.order : this.view.selected;
  }

  show(changes: Partial<Screen>): void {
    this.screen = { ...this.screen, ...changes };
    if (changes.baseline && changes.baseline !== "zero") this.screen.apart = changes.baseline;
    if ("preview" in changes) this.#rebuild(changes.preview);
    if ("sort" in changes) this.#arrange(!("page" in changes));
  }

  say(text: string, kind?: Message["kind"]): void {
    this.show({ message: { text, kind } });
  }

  /** Marks a trace in all views, and turns to its page. */
  choose(index: number): void {
    const page = this.pages.findIndex((traces) => traces.includes(index));
    this.show({ chosen: index, ...page >= 0 && { page } });
  }

  /** Shows the request's changes at once, and sends it after those before it. If it fails, they go. */
  send(request: PickerRequest, done?: string): Promise<PickerReply> {
    this.pending = [...this.pending, request];
    this.#rebuild(this.screen.preview);
    this.show({ message: done ? { text: done } : null });
    return this.#inTurn(() => this.#deliver(request));
  }

  /** Stops the step under way, and the steps that wait for it. Clicks made meanwhile are kept. */
  cancel(): void {
    if (!this.screen.progress) return;
    for (const request of this.pending.filter(runsSteps)) this.#dropped.add(request);
    this.host.send({ type: "cancel" }).catch((error) => this.say(messageOf(error), "error"));
  }

  async #deliver(request: PickerRequest): Promise<PickerReply> {
    const failed = (error: string): PickerReply => ({ error, state: this.state });
    const onProgress = (progress: Progress): void => {
      // Word of progress may trail the reply.
      if (this.pending[0] === request) this.show({ progress });
    };
    const reply = this.#dropped.has(request)
      ? failed(CANCELLED)
      : await this.host.send(request, onProgress).catch((error) => failed(messageOf(error)));
    this.pending = this.pending.slice(1);
    this.#receive(reply.state);
    this.show({ progress: null });
    if (reply.error) this.say(reply.error, reply.error === CANCELLED ? undefined : "error");
    else if (reply.message) this.say(reply.message);
    return reply;
  }

  #receive(state: PickerState): void {
    const before = this.state;
    if (state.revision >= before.revision) this.state = state;
    this.#rebuild(this.screen.preview);
    if (signature(before) === signature(this.state)) return;
    // A review measures again after each click, and the traces must not move from under the pointer.
    if (!this.reviewing) this.#arrange();
    const step = STEPS.findLast((step) => this.state.status[step] === "done");
    if (this.mode === "align") {
      this.screen = { ...this.screen, reference: step ? AXIS_AFTER[step] : "t0" };
    }
  }

  #rebuild(preview: Band | null | undefined): void {
    const { state, opening: { gather, use } } = this;
    const changes = this.pending.flatMap((request) =>
      request.type === "act" ? request.changes : []
    );
    const actions = [...state.actions, ...authored(state.author, changes)];
    const viewOf = (actions: Action[]): View =>
      new View(new Setup(gather, use, this.#inputDecisions, new Decisions(actions)), state.results);
    this.decided = viewOf(actions);
    this.view = preview === undefined
      ? this.decided
      : viewOf([...actions, ...authored("picker", [{ set: "filter", value: preview }])]);
    this.excerpts?.rebase(this.#basis());
  }

  #drawFrom({ excerpts, stamp }: NonNullable<Opening["partial"]>): void {
    const { host } = this;
    const first = stamp === stampOf(this.state) ? excerpts : undefined;
    const redraw = (failure?: unknown): void =>
      this.show(failure ? { message: { text: messageOf(failure), kind: "error" } } : {});
    this.excerpts = new HeldExcerpts(first, this.#basis(), (part) => host.excerpts!(part), redraw);
    host.records?.then((gather) => {
      this.opening = { ...this.opening, gather, partial: undefined };
      this.excerpts = undefined;
      this.#rebuild(this.screen.preview);
      redraw();
    });
  }

  #basis(): Basis {
    const { state, view: { setup: { decisions, delta } } } = this;
    const filter = decisions.get("filter");
    return { filter, delta, picks: signature(state), stamp: stampOf(state) };
  }

  /**
   * With `follow`, the page turns with the chosen trace. One that has been deselected is done with,
   * and would only lead away from the worst traces.
   */
  #arrange(follow = true): void {
    const { view } = this;
    const { sort, chosen, page } = this.screen;
    const follows = follow && chosen !== null && this.pages[page]?.includes(chosen) &&
      !view.setup.deselection(view.traces[chosen]);
    const byDoubt = sort.startsWith(BY_DOUBT);
    this.order = sortTraces(view, byDoubt ? "1" : sort, this.style.qualityWeights);
    if (byDoubt) {
      const notes = this.state.notes!;
      this.order.sort((i, j) => notes[i].rank - notes[j].rank);
      if (sort.endsWith("-")) this.order.reverse();
    }
    const perPage = perPageOf(this.options);
    const isMixed = this.reviewing || this.mode === "view";
    this.pages = isMixed ? paginate(this.order, [], perPage) : pagesOf(view, this.order, perPage);
    const next = follows ? this.pages.findIndex((traces) => traces.includes(chosen)) : page;
    this.screen = { ...this.screen, page: Math.min(next, this.pages.length - 1) };
  }
}

/** Differs whenever a step has given other picks. */
function signature({ results }: PickerState): string {
  return STEPS.map((step) =>
    results[step]?.picks.reduce((sum: number, pick) => sum + (pick ?? 0), 0)
  ).join();
}
