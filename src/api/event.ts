import type { IccsSettings } from "../align/iccs.ts";
import type { Weighting } from "../align/mccc.ts";
import type { TimeWindow } from "../align/window.ts";
import { withFollowing } from "../auto/after-edit.ts";
import { type Minima, USUAL_MINIMA } from "../auto/thresholds.ts";
import { type AimbatError, UsageError } from "../errors.ts";
import { shownAsArrivals, summaryHtml } from "../figures/tables.ts";
import { checkBand } from "../gather/condition.ts";
import { tracesNamed } from "../gather/gather.ts";
import { NO_SOURCE, type Source } from "../export/files.ts";
import {
  type Action,
  authored,
  type Change,
  setting,
  settingKey,
} from "../measurement/recipe/actions.ts";
import { type Arrival, arrivalRows } from "../measurement/table/arrivals.ts";
import { Decisions } from "../measurement/recipe/decisions.ts";
import { describeOverrides, notesOn } from "../measurement/quality/flags.ts";
import { type Grade, gradeOf } from "../measurement/quality/grade.ts";
import type { Measurement } from "../measurement/measurement.ts";
import {
  DEFAULTS,
  FILTER_SHAPE,
  type PickName,
  type Step,
} from "../measurement/recipe/settings.ts";
import { BAND } from "../measurement/recipe/rules.ts";
import { summarise, summaryText } from "../measurement/quality/summary.ts";
import { type Series, stackSeries, type TraceSeries, traceSeries } from "./series.ts";
import { checkCall } from "./arguments.ts";
import type { Stations } from "./calls.ts";
import { warn } from "./warn.ts";
import type { Editor } from "../study/edits/editor.ts";
import { withoutUndefined } from "../defined.ts";

/** A Butterworth filter. With `low` alone it is a high-pass, with `high` alone a low-pass. */
export interface FilterOptions {
  /** Hz. */
  low?: number;
  /** Hz. */
  high?: number;
  /** Poles (2). */
  order?: number;
  /** One pass (the default) is causal and keeps the onset. Two have zero phase, and a precursor. */
  passes?: 1 | 2;
}

/** The settings of step a. Those of ICCS itself hold for step c too. */
export interface AlignOptions extends Partial<IccsSettings> {
  /** Seconds around T0 (-15 to 15). */
  window?: TimeWindow;
  /** The furthest that a pick may move in one round, in seconds (no limit). */
  maxShift?: number;
  /** How far, in all, a time may lie from its T0, beyond the array's median shift (no limit). */
  shiftLimit?: number | null;
  /** A trace is taken as reversed on `clear` evidence (the default), on `any`, or `never`. */
  reversals?: "clear" | "any" | "never";
}

/** What an event holds, out of its user's sight. */
export interface EventContents {
  measurement: Measurement;
  source: Source;
  /** The `.aimbat` file that it was read from, if any. */
  archive?: string;
  /** For an event of a study: what stores its edits, or why nothing can. Its forks share this. */
  study?: { editor: Editor | AimbatError };
}

export const wrapMeasurement = (measurement: Measurement): SeismicEvent =>
  new SeismicEvent({ measurement, source: NO_SOURCE });

export const unwrapMeasurement = (event: SeismicEvent): Measurement =>
  SeismicEvent.unwrap(event).measurement;

/**
 * One earthquake's traces, and what was decided about them. Get one from `open`.
 *
 * Each method sets one part of the recipe, so calling it again changes nothing and the order of the
 * calls does not matter. An option that is left out goes back to its default. A call that fails
 * leaves the event as it was.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { open, type SeismicEvent } from "aimbat-ts";
 * import { syntheticEvent } from "aimbat-ts/example";
 *
 * const event: SeismicEvent = await open(syntheticEvent().traces);
 * event.deselect("XX.S004", { reason: "clock error" });
 * event.align({ window: [-10, 10] });
 * event.pickOnset({ offset: -0.71, window: [-1, 3] });
 * event.refine();
 * event.mccc();
 * assert.equal(event.arrivals()[3].reason, "clock error");
 * ```
 */
export class SeismicEvent {
  readonly #contents: EventContents;

  constructor(contents: EventContents) {
    this.#contents = contents;
  }

  /** For the library's own functions. `mod.ts` exports only the type, so users do not see it. */
  static unwrap(event: SeismicEvent): EventContents {
    if (event instanceof SeismicEvent) return event.#contents;
    throw new UsageError("this is not an event.\nGet one with `await open(…)`.");
  }

  /**
   * Runs the four steps hands-free. It chooses the band, the windows, the onset, polarities and the
   * traces to keep, wherever you have not. It chooses again when you change the band, a window or the
   * onset, and not when you edit a trace. It fails if the event has no usable signal.
   */
  auto(): void {
    const measurement = unwrapMeasurement(this);
    measurement.apply(withFollowing(measurement, "auto"), "mccc");
  }

  /** Leaves traces out of the stack and of MCCC. Nothing automatic brings them back. */
  deselect(stations: Stations, options: { reason?: string } = {}): void {
    checkCall("deselect", [stations, options]);
    const why = options.reason;
    this.#act(this.#ids(stations).map((trace) => ({ set: "selected", trace, value: false, why })));
  }

  /** Brings traces back. Nothing automatic takes them out again. */
  select(stations: Stations): void {
    checkCall("select", [stations]);
    this.#act(this.#ids(stations).map((trace) => ({ set: "selected", trace, value: true })));
  }

  /**
   * Deselects traces under a minimum (CCC 0.5, SNR 0.5, COH 0) and aligns again, until none is. The
   * minima hold for later changes too. They bring back no trace that you or hands-free set aside.
   */
  selectByQuality(minima: Partial<Minima> = {}): void {
    checkCall("selectByQuality", [minima]);
    this.#act(setting({ minima: { ...USUAL_MINIMA, ...withoutUndefined(minima) } }), "refine");
  }

  /** Fixes a polarity: -1 is reversed. With null, ICCS finds it. */
  setPolarity(stations: Stations, polarity: 1 | -1 | null): void {
    checkCall("setPolarity", arguments);
    const value = polarity ?? undefined;
    this.#act(this.#ids(stations).map((trace) => ({ set: "polarity", trace, value })));
  }

  /**
   * Sets a pick by hand, in seconds on the trace's own clock; null takes it back. `t0` is where
   * step a starts. The step that writes `t1`, `t2` or `t3` leaves a hand pick where it is.
   * With `anchors`, as the picker gives them, it moves as the picks of those traces do.
   */
  setPick(
    stations: Stations,
    pick: PickName,
    time: number | null,
    options: { anchors?: Readonly<Record<string, number>> } = {},
  ): void {
    checkCall("setPick", arguments);
    const [value, { anchors }] = [time ?? undefined, options];
    this.#act(this.#ids(stations).map((trace) => ({ set: pick, trace, value, anchors })));
  }

  /** Marks a stretch, in seconds on the trace's own clock, as plain picking does. No step reads it. */
  markWindow(stations: Stations, window: TimeWindow | null): void {
    checkCall("markWindow", arguments);
    const value = window ?? undefined;
    this.#act(this.#ids(stations).map((trace) => ({ set: "markedWindow", trace, value })));
  }

  /** Filters the traces for all steps and figures. Null means no filter. */
  filter(options: FilterOptions | null): void {
    checkCall("filter", [options ?? {}]);
    const filter = options && { ...FILTER_SHAPE, ...withoutUndefined(options) };
    if (BAND.accepts(filter)) checkBand(filter, unwrapMeasurement(this).setup.delta);
    this.#act(setting({ filter }));
  }

  /** Step a: aligns the traces on their stack by ICCS, from T0 to T1. */
  align(options: AlignOptions = {}): void {
    checkCall("align", [options]);
    const { window, maxShift, shiftLimit, reversals, ...tuning } = withoutUndefined(options);
    const iccs = Object.keys(tuning).length > 0 ? { ...DEFAULTS.iccs, ...tuning } : undefined;
    this.#act(setting({ align: "run", window, maxShift, shiftLimit, reversals, iccs }), "align");
  }

  /**
   * Step b: puts the onset `offset` seconds after the stack's T1, and carries it to every trace as
   * T2. `window` is that of steps c and d, around the onset; without it, step a's stretch is kept.
   * With an `offset` of null no onset is picked: T2 starts on T1, and the times are only relative.
   * `anchors` gives the onset on some traces' own clocks, by `NET.STA.LOC.CHA`, as the picker does.
   * It then stays on that place of the waveform, wherever T1 goes.
   */
  pickOnset(
    options: {
      offset: number | null;
      window?: TimeWindow;
      anchors?: Readonly<Record<string, number>>;
    },
  ): void {
    checkCall("pickOnset", [options]);
    const { offset, window, anchors } = options;
    const changes = setting({ sync: "run", fineWindow: window });
    changes.push({ set: "onset", value: offset, anchors });
    this.#act(changes, "sync", [{ set: "fineWindow", by: "input" }]);
  }

  /** Step c: ICCS again, in the fine window, from the picks of step b. It writes T2. */
  refine(options: { maxShift?: number } = {}): void {
    checkCall("refine", [options]);
    const { maxShift } = options;
    this.#act(setting({ refine: "run", fineMaxShift: maxShift }), "refine");
  }

  /**
   * Step d: correlates all pairs within `maxLag` seconds, and solves for T3. With
   * `nearbyChoices`, no uncertainty is less than what a slightly other band or window would change,
   * and t* is fitted to the first swing.
   */
  mccc(options: { maxLag?: number; weights?: Weighting; nearbyChoices?: boolean } = {}): void {
    checkCall("mccc", [options]);
    const { maxLag, weights, nearbyChoices } = options;
    this.#act(setting({ mccc: "run", maxLag, weights, nearbyChoices }), "mccc");
  }

  /**
   * After step d: fits each kept trace's t*, amplitude and time at `referenceHz` (1), which then
   * appear in `arrivals()`. No other column changes. With null, they are not measured.
   */
  attenuation(options: { referenceHz?: number } | null = {}): void {
    checkCall("attenuation", [options ?? {}]);
    const { referenceHz } = options ?? {};
    const changes = setting({ attenuation: options !== null, referenceHz });
    if (options && !unwrapMeasurement(this).plan.mccc) changes.push(...setting({ mccc: "run" }));
    this.#act(changes, options ? "mccc" : undefined);
  }

  /** A row for each trace, as in `arrivals.csv`. Stale steps are run again first. */
  arrivals(): Arrival[] {
    return shownAsArrivals(arrivalRows(unwrapMeasurement(this)));
  }

  /** How far the times can be trusted, from A (best) to D. Null until this program has run MCCC. */
  grade(): Grade | null {
    const measurement = unwrapMeasurement(this);
    return gradeOf(measurement.setup, measurement.results()) ?? null;
  }

  /** Doubts about the event as a whole, in words. Those about one trace are its row's `flags`. */
  notes(): string[] {
    const measurement = unwrapMeasurement(this);
    return notesOn(measurement, measurement.results(), "library");
  }

  /** The stack of the selected traces, aligned on a pick (that of the last step). */
  stack(options: { relativeTo?: PickName } = {}): Series {
    checkCall("stack", [options]);
    const { relativeTo } = options;
    return stackSeries(unwrapMeasurement(this), relativeTo);
  }

  /** A copy of each trace, resampled and filtered, in the order of `arrivals()`. */
  traces(options: { relativeTo?: PickName } = {}): TraceSeries[] {
    checkCall("traces", [options]);
    const { relativeTo } = options;
    return traceSeries(unwrapMeasurement(this), relativeTo);
  }

  /** Takes back the last change. Returns whether there was one. */
  undo(): boolean {
    return unwrapMeasurement(this).undo();
  }

  /** Makes the last undone change again. Returns whether there was one. */
  redo(): boolean {
    return unwrapMeasurement(this).redo();
  }

  /** A second measurement of the same traces, which starts from this one's recipe. */
  fork(): SeismicEvent {
    const measurement = unwrapMeasurement(this).fork();
    return new SeismicEvent({ ...this.#contents, measurement });
  }

  /** A summary: traces kept, traces set aside and why, mean correlation. */
  toString(): string {
    const summary = summarise(unwrapMeasurement(this), "library");
    return [summaryText(summary), ...summary.notes.map((note) => `note: ${note}`)].join("\n");
  }

  [Symbol.for("Deno.customInspect")](): string {
    return this.toString();
  }

  [Symbol.for("Jupyter.display")](): Record<string, string> {
    const html = summaryHtml(summarise(unwrapMeasurement(this), "library"));
    return { "text/html": html, "text/plain": this.toString() };
  }

  #ids(stations: Stations): string[] {
    const { gather } = unwrapMeasurement(this);
    return [stations].flat().flatMap((name) => tracesNamed(gather, String(name))).map(({ id }) =>
      id
    );
  }

  #act(changes: Change[], through?: Step, others: Action[] = []): void {
    const measurement = unwrapMeasurement(this);
    const actions = [...authored("person", changes), ...others];
    measurement.apply(withFollowing(measurement, actions), through);
    const parts = new Set(changes.map(settingKey));
    const touched = new Decisions(
      measurement.decisions.all.filter((a) => parts.has(settingKey(a))),
    );
    describeOverrides(touched).forEach(warn);
  }
}
