/** The four steps, each a function of the setup and of the step before it. */
import { sensitivities } from "../../align/sensitivity.ts";
import { iccs, type IccsTrace, type Polarity } from "../../align/iccs.ts";
import { FEWEST_TRACES, mccc } from "../../align/mccc.ts";
import { onsetError } from "../../align/onset.ts";
import { type AlignedTraces, timingErrors } from "../../align/uncertainty.ts";
import {
  checkWindow,
  cutAt,
  type Cutter,
  makeCutter,
  type TimeWindow,
} from "../../align/window.ts";
import { AimbatError } from "../../errors.ts";
import { numberHeader } from "../../gather/headers.ts";
import type { Trace } from "../../gather/trace.ts";
import { report } from "../../progress.ts";
import { roomForCuts } from "../../signal/cut.ts";
import { dominantPeriod } from "../../signal/autocorrelation.ts";
import { median } from "../../signal/vectors.ts";
import { followingAnchors, offsetTo } from "../recipe/anchors.ts";
import { heldT1 } from "../recipe/pins.ts";
import {
  type IccsStepResult,
  keptIndices,
  type McccStepResult,
  type StepResult,
  type SyncResult,
} from "./results.ts";
import { findDefect, requireTraces, setDuplicatesAside, windowProblem } from "./screen.ts";
import type { Setup } from "./setup.ts";
import { type Reason, reason } from "./reasons.ts";

type Picks = (number | null)[];

/** The original's lag range, in samples. */
const USUAL_MAX_LAG = 10;

/** To which a peak is located between samples, in samples. */
const PEAK_PRECISION = 0.01;

/** Step a. With `fromInput`, the picks are the input's, and only their quality is measured. */
export function alignStep(setup: Setup, fromInput: boolean): IccsStepResult {
  const { gather: { traces }, decisions } = setup;
  const header = fromInput ? setup.use.picks[1] : decisions.get("startPick");
  const picks = fromInput
    ? inputPicks(setup, 1)
    : traces.map((trace) => setup.startPick(trace) ?? null);
  const whyNone = (trace: Trace): Reason => {
    const prediction = setup.prediction(trace);
    return typeof prediction === "object" ? prediction : noPick(header);
  };
  // Headers that have been through Sync no longer tell which window step a had.
  const windowIsLost = fromInput &&
    !(decisions.action("align")?.seenWith && decisions.action("window"));
  const start: StepResult = {
    picks: picks.map((pick, i) => findDefect(traces[i]) ? null : pick),
    reasons: traces.map((trace, i) =>
      findDefect(trace) ?? (picks[i] === null ? whyNone(trace) : setup.deselection(trace))
    ),
    polarities: traces.map(() => 1),
    window: (windowIsLost ? setup.inputDecisions.get("fineWindow") : null) ??
      decisions.get("window"),
  };
  return iccsStep(setup, start, "t1", fromInput, decisions.get("maxShift"));
}

/** Step b: the onset on the stack goes to every trace, and the window with it. */
export function syncStep(setup: Setup, aligned: IccsStepResult, fromInput: boolean): SyncResult {
  const { decisions } = setup;
  const onset = decisions.get("onset");
  const inputs = inputPicks(setup, 2);
  const offsets = keptIndices(aligned).filter((i) => inputs[i] !== null)
    .map((i) => inputs[i]! - aligned.picks[i]!);
  // Step c parts T2 from T1 even where the saved decisions show that no onset was picked.
  const hadNone = onset === null && decisions.action("sync")?.seenWith !== undefined;
  const offset = onset === "input" || fromInput && !hadNone
    ? median(offsets)
    : offsetTo(decisions.action("onset")?.anchors, onset ?? 0, setup.gather.traces, aligned);
  if (Number.isNaN(offset)) {
    throw new AimbatError(
      `the input holds no onset in ${setup.use.picks[2].toUpperCase()}.\nPick one on the stack.`,
    );
  }
  const picks = aligned.picks.map((pick, i) =>
    pick === null ? null : fromInput ? inputs[i] : pick + offset
  );
  const [start, end] = aligned.window;
  return {
    picks,
    reasons: missing(picks, aligned.reasons, setup.use.picks[2]),
    polarities: aligned.polarities,
    window: decisions.get("fineWindow") ?? [start - offset, end - offset],
    offset,
  };
}

/** Step c. */
export function refineStep(setup: Setup, synced: SyncResult, fromInput: boolean): IccsStepResult {
  return iccsStep(setup, synced, "t2", fromInput, setup.decisions.get("fineMaxShift"));
}

/** Step d. With `fromInput`, the picks are the input's, and only their statistics are measured. */
export function mcccStep(
  setup: Setup,
  refined: IccsStepResult,
  fromInput: boolean,
): McccStepResult {
  const { gather: { traces }, decisions, delta } = setup;
  const { polarities, window } = refined;
  const starts = fromInput ? inputPicks(setup, 3) : refined.picks;
  const reasons = missing(starts, refined.reasons, setup.use.picks[3]);
  requireTraces(reasons, FEWEST_TRACES);

  const cutter = cutterOf(setup, window);
  const kept = keptIndices({ reasons });
  const room = roomForCuts(kept.length, cutter.weights.length);
  const cuts = kept.map((i, n) => {
    const { samples } = cutAt(setup.waveform(i), starts[i]!, cutter, room[n]);
    return polarities[i] > 0 ? samples : samples.map((value) => -value);
  });
  const quarterPeriod = cutter.wholeSamples ? 0 : refined.dominantPeriod / 4;
  const wanted = decisions.get("maxLag") ?? Math.max(USUAL_MAX_LAG * delta, quarterPeriod);
  const maxLag = Math.max(1, Math.min(cutter.weights.length - 1, Math.round(wanted / delta)));
  const result = mccc(cuts, cutter, maxLag, decisions.get("weights"));

  const fits = spread(result.fits, kept, traces.length);
  const picks = starts.map((pick, i) =>
    followingAnchors(decisions.action("t3", traces[i].id), traces, refined) ??
      (pick === null || fromInput ? pick : pick + (fits[i]?.shift ?? 0))
  );
  const { residualRms } = result;
  report("Uncertainties", 0);
  const aligned = alignedIn(setup, { picks, polarities }, kept);
  const rounding = cutter.wholeSamples ? delta / Math.sqrt(12) : delta * PEAK_PRECISION;
  const errors = timingErrors(aligned, cutter);
  // Noise and scattered waves also make a time depend on the window, so the two are not added.
  const moves = decisions.get("nearbyChoices")
    ? sensitivities(aligned, window, decisions.get("filter"), (other) => cutterOf(setup, other))
    : [];
  const byTrace = (values: number[]): (number | null)[] =>
    spread(values.map((value) => Number.isFinite(value) ? value : null), kept, traces.length);
  return {
    picks,
    reasons,
    polarities,
    window,
    fits,
    residualRms,
    maxLag: maxLag * delta,
    uncertainties: byTrace(
      errors.map(({ repeat }, n) => Math.hypot(Math.max(repeat, moves[n] ?? 0), rounding)),
    ),
    shapeUncertainties: byTrace(errors.map(({ shape }) => shape)),
    onsetUncertainty: decisions.get("onset") === null
      ? null
      : onsetError(aligned, refined.dominantPeriod, window[1]),
  };
}

/** The traces at `indices`, as a step has left them. */
export function alignedIn(
  setup: Setup,
  { picks, polarities }: Pick<StepResult, "picks" | "polarities">,
  indices: readonly number[],
): AlignedTraces[] {
  return indices.map((i) => ({
    waveform: setup.waveform(i),
    pick: picks[i]!,
    polarity: polarities[i],
  }));
}

function iccsStep(
  setup: Setup,
  start: StepResult,
  writes: "t1" | "t2",
  fromInput: boolean,
  maxShift: number | null,
): IccsStepResult {
  const { gather: { traces }, decisions } = setup;
  const { window } = start;
  // Before the traces are screened: in a window of a sample or two, each would look dead.
  checkWindow(window, setup.delta);
  report("Resampling and filtering", 0);
  const reasons = [...start.reasons];
  // Step a starts a trace on its cycle only where that is held.
  const placed = writes === "t1"
    ? { ...start, picks: traces.map(({ id }) => heldT1(decisions, id) ?? null) }
    : start;
  const held = traces.map(({ id }, i) =>
    placed.picks[i] === null
      ? undefined
      : followingAnchors(decisions.action(writes, id), traces, placed)
  );
  const picks = start.picks.map((given, i) => {
    if (given === null) return null;
    const pick = held[i] ?? given;
    const problem = windowProblem(traces[i], pick, window);
    reasons[i] ??= problem;
    return problem ? null : pick;
  });
  setDuplicatesAside(traces, reasons);
  requireTraces(reasons, Math.min(FEWEST_TRACES, Math.max(2, traces.length)));

  const cutter = cutterOf(setup, window);
  const measured = [...picks.keys()].filter((i) => picks[i] !== null);
  const members = measured.map((i): IccsTrace => {
    const polarity = decisions.of(traces[i].id, "polarity");
    return {
      waveform: setup.waveform(i),
      pick: picks[i]!,
      polarity: polarity ?? start.polarities[i],
      stacked: reasons[i] === null,
      pickIsFixed: fromInput || held[i] !== undefined,
      polarityIsFixed: polarity !== undefined || decisions.get("reversals") === "never",
      t0: setup.startPick(traces[i]),
    };
  });
  const result = iccs(members, cutter, decisions.get("iccs"), {
    maxShift,
    shiftLimit: decisions.get("shiftLimit"),
    cautious: decisions.get("reversals") === "clear" && !cutter.wholeSamples,
  });
  const fits = spread(result.fits, measured, traces.length);
  fits.forEach((fit, i) => {
    if (fit?.passedOver === "atLimit") reasons[i] ??= reason("atLimit");
  });
  return {
    picks: fits.map((fit) => fit && fit.pick),
    reasons,
    polarities: fits.map((fit): Polarity => fit?.polarity ?? 1),
    window,
    quality: fits.map((fit) => fit && { ccc: fit.ccc, snr: fit.snr, coh: fit.coh }),
    passedOver: fits.map((fit) => fit && fit.passedOver),
    stacks: result.stacks.map((stack) =>
      Array.from(stack, (value) => Math.round(value * 1e6) / 1e6)
    ),
    lead: cutter.lead,
    converged: result.converged,
    dominantPeriod: dominantPeriod(result.stacks.at(-1)!) * setup.delta,
  };
}

export function cutterOf({ decisions, delta }: Setup, window: TimeWindow): Cutter {
  return makeCutter(window, delta, decisions.get("taper"), decisions.get("wholeSamples"));
}

function inputPicks({ gather, use }: Setup, pick: 1 | 2 | 3): Picks {
  return gather.traces.map(({ headers }) => numberHeader(headers, use.picks[pick]) ?? null);
}

function noPick(header: string): Reason {
  return reason("noPick", { subject: header.toUpperCase() });
}

function missing(picks: Picks, reasons: (Reason | null)[], header: string): (Reason | null)[] {
  return reasons.map((reason, i) => reason ?? (picks[i] === null ? noPick(header) : null));
}

/** Puts `values` at `indices` of a list that is null elsewhere. */
function spread<T>(values: T[], indices: number[], length: number): (T | null)[] {
  const all = new Array<T | null>(length).fill(null);
  indices.forEach((index, i) => all[index] = values[i]);
  return all;
}
