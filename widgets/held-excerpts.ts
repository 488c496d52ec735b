/** The stretches that a picker has in place of whole records. What it lacks, it asks the host for. */
import { type ScaledWaveform, withLevel } from "../src/figures/drawing.ts";
import type { Waveform } from "../src/gather/trace.ts";
import { canonical } from "../src/measurement/recipe/actions.ts";
import type { Excerpt, ExcerptRequest, Excerpts, ExcerptSpan } from "../src/picker/excerpts.ts";

/** A trace is drawn in its row and in the image, is scaled by another stretch, and is zoomed back. */
const KEPT_PER_TRACE = 4;

const NOTHING: Waveform = { samples: new Float32Array(), begin: 0, delta: 1 };

/** What excerpts depend on. None is drawn once it is no longer of that. */
export interface Basis {
  filter: ExcerptRequest["filter"];
  delta: number;
  /** Differs when the picks do. */
  picks: string;
  /** Of the host's state. The stack of an earlier one, on the same picks, is drawn until replaced. */
  stamp: string;
}

/** What a drawing lacks: a span of one trace, or of the stack. */
type Lack = Pick<ExcerptRequest, "traces" | "stack">;

export class HeldExcerpts {
  /** Rises with each answer. Whatever is drawn from excerpts must be drawn again when it does. */
  answers = 0;
  #traces = new Map<number, Excerpt[]>();
  #stack?: { span: NonNullable<ExcerptRequest["stack"]>; excerpt?: Excerpt; stamp: string };
  #basis: Basis;
  /** What the drawings since the last answer have lacked, by its JSON. */
  #lacking = new Map<string, Lack>();
  /** What the host failed to give since it last gave anything. A redraw does not ask for it again. */
  #failed = new Set<string>();

  /** `onanswer` must draw the traces again, which finds what is still lacking. */
  constructor(
    first: Excerpts | undefined,
    basis: Basis,
    readonly ask: (wanted: ExcerptRequest) => Promise<Excerpts>,
    readonly onanswer: (failure?: unknown) => void,
  ) {
    this.#basis = basis;
    if (first) this.#keep(first, basis);
  }

  get loading(): boolean {
    return this.#lacking.size > 0;
  }

  rebase(basis: Basis): void {
    if (!isSameFilter(basis, this.#basis)) this.#traces.clear();
    if (!isSameStack(basis, this.#basis)) this.#stack = undefined;
    this.#basis = basis;
  }

  /** The span of a trace, or as much of it as is here. */
  trace(index: number, span: ExcerptSpan): ScaledWaveform {
    const held = this.#traces.get(index) ?? [];
    const found = held.find((excerpt) => serves(excerpt, span));
    if (!found) this.#lack({ traces: [{ index, ...span }] });
    return drawable(found ?? held.find((excerpt) => standsIn(excerpt, span)), span);
  }

  stack(span: NonNullable<ExcerptRequest["stack"]>): ScaledWaveform {
    const held = this.#stack?.span.pick === span.pick ? this.#stack : undefined;
    const isFresh = held?.stamp === this.#basis.stamp &&
      (!held.excerpt || serves(held.excerpt, span));
    if (!isFresh) this.#lack({ traces: [], stack: span });
    return drawable(held?.excerpt && standsIn(held.excerpt, span) ? held.excerpt : undefined, span);
  }

  /** One request is under way at a time, and it holds all that one drawing lacked. */
  #lack(lack: Lack): void {
    const key = JSON.stringify(lack);
    if (this.#failed.has(key)) return;
    if (!this.loading) queueMicrotask(() => this.#fetch());
    this.#lacking.set(key, lack);
  }

  async #fetch(): Promise<void> {
    const [basis, asked] = [this.#basis, new Map(this.#lacking)];
    const lacks = [...asked.values()];
    const traces = lacks.flatMap((lack) => lack.traces);
    const stack = lacks.findLast((lack) => lack.stack)?.stack;
    let failure: unknown;
    try {
      this.#keep(await this.ask({ filter: basis.filter, traces, stack }), basis);
      this.#failed.clear();
    } catch (error) {
      failure = error;
      for (const key of asked.keys()) this.#failed.add(key);
    }
    this.#lacking.clear();
    this.answers++;
    this.onanswer(failure);
  }

  #keep({ wanted, traces, stack }: Excerpts, basis: Basis): void {
    if (!isSameFilter(basis, this.#basis)) return;
    wanted.traces.forEach(({ index }, n) => {
      const older = this.#traces.get(index) ?? [];
      this.#traces.set(index, [traces[n], ...older].slice(0, KEPT_PER_TRACE));
    });
    if (wanted.stack && isSameStack(basis, this.#basis)) {
      this.#stack = { span: wanted.stack, excerpt: stack, stamp: basis.stamp };
    }
  }
}

const isSameFilter = (a: Basis, b: Basis): boolean =>
  canonical(a.filter) === canonical(b.filter) && a.delta === b.delta;
const isSameStack = (a: Basis, b: Basis): boolean => isSameFilter(a, b) && a.picks === b.picks;

function serves({ window, columns, reduced }: Excerpt, span: ExcerptSpan): boolean {
  const [start, end] = span.window;
  return reduced
    ? window[0] === start && window[1] === end && columns >= span.columns
    : window[0] <= start && window[1] >= end;
}

/** Columns that are spread over many pixels would look like wiggles that the record does not have. */
function standsIn({ window, delta, reduced }: Excerpt, span: ExcerptSpan): boolean {
  const [start, end] = span.window;
  return window[0] < end && window[1] > start &&
    (!reduced || delta <= (end - start) / span.columns);
}

function drawable(excerpt: Excerpt | undefined, { window }: ExcerptSpan): ScaledWaveform {
  if (!excerpt?.reduced) return withLevel(excerpt ?? NOTHING, window);
  const { samples, begin, delta, reduced } = excerpt;
  return { samples, begin, delta, ...reduced };
}
