import { covers } from "../../align/window.ts";
import type { Model } from "../../earth/travel-time.ts";
import { condition } from "../../gather/condition.ts";
import type { Gather } from "../../gather/gather.ts";
import { numberHeader, textHeader } from "../../gather/headers.ts";
import { componentOf, type Trace, type Waveform } from "../../gather/trace.ts";
import { commonest } from "../../signal/vectors.ts";
import { canonical } from "../recipe/actions.ts";
import type { Decisions } from "../recipe/decisions.ts";
import type { HeaderUse } from "../recipe/input-decisions.ts";
import { predictedTime, USUAL_MODEL } from "./prediction.ts";
import { findDefect } from "./screen.ts";
import { SETTINGS } from "../recipe/settings.ts";
import { parseReason, type Reason } from "./reasons.ts";

/** The last conditioning of each gather, which forks and undone actions mostly share. */
const conditioned = new WeakMap<Gather, { key: string; waveforms: Waveform[] }>();

/** A gather as a recipe sees it before any step: starting picks, one interval, one filter. */
export class Setup {
  /** The common sample interval: the one asked for, or that of most usable traces. */
  readonly delta: number;
  readonly #conditioning: string;
  #phase?: string;

  /** `inputDecisions` is what the input's headers had decided. */
  constructor(
    readonly gather: Gather,
    readonly use: HeaderUse,
    readonly inputDecisions: Decisions,
    readonly decisions: Decisions,
  ) {
    const usable = gather.traces.filter((trace) =>
      !findDefect(trace) && !this.deselection(trace) &&
      covers(trace, this.startPick(trace) ?? NaN, decisions.get("window"))
    );
    this.delta = decisions.get("delta") ??
      commonest((usable.length > 0 ? usable : gather.traces).map((trace) => trace.delta))!;
    this.#conditioning = canonical([this.delta, decisions.get("filter")]);
  }

  /** Whether T0 is predicted even where a header holds one. */
  get predictsAll(): boolean {
    return this.decisions.get("startPick") === "model";
  }

  /** The header in which T0 is kept. */
  get startHeader(): string {
    return this.predictsAll ? this.use.picks[0] : this.decisions.get("startPick");
  }

  /** T0, on the trace's own clock. */
  startPick(trace: Trace): number | undefined {
    const pick = this.givenPick(trace) ?? this.prediction(trace);
    return typeof pick === "number" ? pick : undefined;
  }

  /** T0 as a person or the header gives it. */
  givenPick(trace: Trace): number | undefined {
    return this.decisions.of(trace.id, "t0") ??
      (this.predictsAll ? undefined : numberHeader(trace.headers, this.startHeader));
  }

  /** The predicted T0, or why there is none. Undefined where none is asked for or needed. */
  prediction(trace: Trace): number | Reason | undefined {
    const asked = this.predictsAll || this.decisions.get("model") !== null;
    if (!asked || this.givenPick(trace) !== undefined) return undefined;
    return predictedTime(this.gather, this.model, this.phase, trace);
  }

  /** The model of the corrections and of the other phases. */
  get model(): Model {
    return this.decisions.get("model") ?? USUAL_MODEL;
  }

  /** The phase asked for, else the starting pick's label, else what the component records best. */
  get phase(): string {
    if (this.#phase) return this.#phase;
    const component = commonest(this.gather.traces.map(({ headers }) => componentOf(headers)));
    return this.#phase = this.statedPhase ?? (component === "T" || component === "R" ? "S" : "P");
  }

  /** Undefined where the phase is only guessed. */
  get statedPhase(): string | undefined {
    const labels = this.gather.traces.map(({ headers }) =>
      textHeader(headers, `k${this.startHeader}`)
    );
    return this.decisions.get("phase") ?? commonest(labels.filter(SETTINGS.phase.rule.accepts));
  }

  /** Why a person, a rule or the input left the trace out; null if none did. */
  deselection(trace: Trace): Reason | null {
    const action = this.decisions.action("selected", trace.id);
    if (action?.value !== false) return null;
    return parseReason(action.why ?? "deselected by hand");
  }

  /** The trace at `index`, resampled and filtered. */
  waveform(index: number): Waveform {
    let cache = conditioned.get(this.gather);
    if (cache?.key !== this.#conditioning) {
      conditioned.set(this.gather, cache = { key: this.#conditioning, waveforms: [] });
    }
    return cache.waveforms[index] ??= condition(
      this.gather.traces[index],
      this.delta,
      this.decisions.get("filter"),
    );
  }
}
