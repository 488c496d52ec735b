import type { Polarity } from "../align/iccs.ts";
import type { Quality } from "../align/quality.ts";
import type { TimeWindow } from "../align/window.ts";
import { numberHeader } from "../gather/headers.ts";
import type { Trace, Waveform } from "../gather/trace.ts";
import { mean } from "../signal/vectors.ts";
import type { Attenuation } from "./steps/attenuation.ts";
import { lastAlignment, lastResult, type Results } from "./steps/results.ts";
import { findDefect } from "./steps/screen.ts";
import { type PickName, PICKS } from "./recipe/settings.ts";
import { followingAnchors } from "./recipe/anchors.ts";
import { heldT1 } from "./recipe/pins.ts";
import type { Setup } from "./steps/setup.ts";
import type { Reason } from "./steps/reasons.ts";

/**
 * What a screen or a figure shows of each trace, by its index in the gather: the latest decision,
 * else the results, else the headers. For the picker, the results may be stale.
 */
export class View {
  /** Only the figures of t* and amplitude need `attenuation`. */
  constructor(
    readonly setup: Setup,
    readonly results: Results,
    readonly attenuation?: Attenuation,
  ) {}

  get traces(): readonly Trace[] {
    return this.setup.gather.traces;
  }

  /** The last of T1 to T3 that a step has written; T0 before step a. */
  get lastPick(): PickName {
    const { align, sync, mccc } = this.results;
    return mccc ? "t3" : sync ? "t2" : align ? "t1" : "t0";
  }

  /** Seconds on the trace's own clock. */
  pick(index: number, name: PickName): number | undefined {
    const { setup, results: { align, sync, refine, mccc } } = this;
    const [trace, n] = [this.traces[index], PICKS.indexOf(name)];
    if (n === 0) return setup.startPick(trace);
    const byHand = n === 1 ? heldT1(setup.decisions, trace.id) : setup.decisions.of(trace.id, name);
    const [action, start] = [
      setup.decisions.action(name, trace.id),
      n === 2 ? sync : n === 3 && refine,
    ];
    if (byHand !== undefined && !action!.anchors) return byHand;
    if (action && start) return followingAnchors(action, this.traces, start);
    if (n <= 3 && align) return [align, refine ?? sync, mccc][n - 1]?.picks[index] ?? undefined;
    return numberHeader(trace.headers, setup.use.picks[n] ?? name);
  }

  /** The window of the last step, on the trace's own clock. */
  window(index: number): TimeWindow | undefined {
    const [trace, { align, sync }] = [this.traces[index], this.results];
    const marked = this.setup.decisions.of(trace.id, "markedWindow");
    if (marked) return marked;
    const step = sync ?? align;
    if (!step) {
      const [start, end] = this.setup.use.window.map((header) =>
        numberHeader(trace.headers, header)
      );
      return start !== undefined && end !== undefined && start < end ? [start, end] : undefined;
    }
    const pick = this.pick(index, sync ? "t2" : "t1");
    return pick === undefined ? undefined : [pick + step.window[0], pick + step.window[1]];
  }

  /** Why the trace is not used; null if it is. */
  reason(index: number): Reason | null {
    const trace = this.traces[index];
    const deselection = this.setup.deselection(trace);
    const last = lastResult(this.results);
    if (!last) return deselection ?? findDefect(trace);
    const reason = last.reasons[index];
    // A trace that the step could measure was left out only by a decision, or as a duplicate.
    const byDecision = last.picks[index] !== null && reason?.kind !== "duplicate";
    return byDecision ? deselection : reason ?? deselection;
  }

  /** The indices of the traces that are used. */
  get selected(): number[] {
    return [...this.traces.keys()].filter((i) => this.reason(i) === null);
  }

  polarity(index: number): Polarity {
    return this.setup.decisions.of(this.traces[index].id, "polarity") ??
      lastResult(this.results)?.polarities[index] ?? 1;
  }

  quality(index: number): Quality | undefined {
    const alignment = lastAlignment(this.results);
    if (alignment) return alignment.quality[index] ?? undefined;
    const [ccc, snr, coh] = (["ccc", "snr", "coh"] as const)
      .map((factor) => numberHeader(this.traces[index].headers, this.setup.use.quality[factor]));
    const plausible = ccc !== undefined && coh !== undefined && Math.abs(ccc) <= 1;
    return plausible ? { ccc, snr: snr ?? null, coh } : undefined;
  }

  /** The last pick less T0. */
  residual(index: number): number | undefined {
    const residual = (this.pick(index, this.lastPick) ?? NaN) - (this.pick(index, "t0") ?? NaN);
    return this.results.align && !Number.isNaN(residual) ? residual : undefined;
  }

  /** The mean of one pick less another over the selected traces; undefined if none has both. */
  meanOffset(pick: PickName, from: PickName): number | undefined {
    const offsets = this.selected.map((i) =>
      (this.pick(i, pick) ?? NaN) - (this.pick(i, from) ?? NaN)
    )
      .filter(Number.isFinite);
    return offsets.length > 0 ? mean(offsets) : undefined;
  }

  /** Resampled and filtered, but not flipped. A trace with NaN samples is left as it is. */
  waveform(index: number): Waveform {
    return findDefect(this.traces[index]) ? this.traces[index] : this.setup.waveform(index);
  }
}
