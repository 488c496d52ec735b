/** What a user should know before trusting the times. */
import { covers, taperedWindow } from "../../align/window.ts";
import { numberHeader, textHeader } from "../../gather/headers.ts";
import { channelId, type Trace } from "../../gather/trace.ts";
import { digest } from "../../signal/checksums.ts";
import { type FrontEnd, inWords, type Message, message } from "../../remedies.ts";
import { commonest } from "../../signal/vectors.ts";
import { canonical } from "../recipe/actions.ts";
import { measuredRay, stationTerm } from "../table/corrections.ts";
import type { Decisions } from "../recipe/decisions.ts";
import { describeSetting, partInWords } from "../recipe/settings.ts";
import type { Measurement } from "../measurement.ts";
import { notesOnHeaders, PREDICT_T0 } from "./headers.ts";
import { doubtsOnWave } from "./identity.ts";
import { unlikeInstruments } from "./instruments.ts";
import { compareWithNeighbours, type Comparison } from "./neighbours.ts";
import { phasesInWindow } from "./other-phases.ts";
import { notesOnAttenuation } from "./pulse-widths.ts";
import { CONTINUATIONS, isPhase } from "../steps/prediction.ts";
import { abridged } from "../../abridged.ts";
import {
  heldBack,
  keptIndices,
  lastAlignment,
  lastResult,
  type Results,
  type StepResult,
} from "../steps/results.ts";
import { View } from "../view.ts";
import type { Setup } from "../steps/setup.ts";
import { parseReason, type Reason, reason } from "../steps/reasons.ts";

/** A trace is flagged when more than this share of its pairs peak at the edge of the lag range. */
const AT_EDGE = 0.1;
/** Seconds. The Earth seldom delays a whole array by more. */
const FAR_ONSET = 6;
const POOR_CORRELATION = 0.6;
const UNKNOWN_UNITS = 5;

const comparisons = new WeakMap<StepResult, Map<number, Comparison | undefined>>();

/** For each trace, the doubts about it if it is kept. */
export function findFlags(measurement: Measurement, results: Results): Reason[][] {
  const { gather, decisions } = measurement;
  const last = lastResult(results);
  if (!last) return gather.traces.map(() => []);
  const units = gather.traces.map(({ headers }) => numberHeader(headers, "idep") ?? UNKNOWN_UNITS);
  const usualUnits = commonest(
    keptIndices(last).map((i) => units[i]).filter((u) => u !== UNKNOWN_UNITS),
  );
  const reach = taperedWindow(last.window, decisions.get("taper").width);
  if (!comparisons.has(last)) comparisons.set(last, compareKeptTraces(measurement, last));
  const compared = comparisons.get(last)!;
  const instruments = unlikeInstruments(measurement.setup, results);

  return gather.traces.map((trace, i) => {
    if (last.reasons[i] !== null) return [];
    const fit = results.mccc?.fits[i];
    const correlation = fit?.ccMean ?? lastAlignment(results)?.quality[i]?.ccc ?? 1;
    const [near, stored] = [compared.get(i), decisions.of(trace.id, "flag")];
    const odd = instruments.find(({ indices }) => indices.includes(i));
    return [
      odd && reason("otherInstrument", { details: odd.contrast }),
      near?.offInTime &&
      reason("unlikeNeighbours", {
        details: `${Math.abs(near.offset).toFixed(2)} s ` +
          `${near.offset > 0 ? "late" : "early"} (a clock error or a skipped cycle)`,
      }),
      instruments.length === 0 && near?.sharesReversal && reason("nodal"),
      stored && parseReason(stored),
      fit && fit.atEdge > AT_EDGE && reason("atEdge"),
      heldBack(results, i),
      correlation < POOR_CORRELATION && reason("poorCorrelation"),
      !covers(trace, last.picks[i]!, reach) && reason("padded"),
      units[i] !== UNKNOWN_UNITS && units[i] !== usualUnits && reason("otherUnits"),
      decisions.of(trace.id, "t3") !== undefined && reason("pickedByHand"),
    ].filter((flag) => typeof flag === "object" && flag !== null);
  });
}

/** By the index of each kept trace. */
function compareKeptTraces(
  { gather: { traces }, setup }: Measurement,
  step: StepResult,
): Map<number, Comparison | undefined> {
  const starts = traces.map((trace) => setup.startPick(trace));
  const timed = keptIndices(step).filter((i) => starts[i] !== undefined);
  const compared = compareWithNeighbours(timed.map((i) => ({
    latitude: traces[i].latitude,
    longitude: traces[i].longitude,
    residual: step.picks[i]! - starts[i]!,
    polarity: step.polarities[i],
  })));
  return new Map(timed.map((i, k) => [i, compared[k]]));
}

/** A check that finds nothing gives false or undefined. */
type Notes = (Message | false | undefined)[];
type Check = (measurement: Measurement, results: Results) => Notes;

const afterAlignment =
  (check: (setup: Setup, last: StepResult) => Notes): Check => ({ setup }, results) => {
    const last = lastResult(results);
    return last ? check(setup, last) : [];
  };

/** The checks of an event as a whole, in the order in which their notes are shown. */
const EVENT_CHECKS: Check[] = [
  notesOnWave,
  notesOnConvergence,
  notesOnOnset,
  afterAlignment((setup, last) => [phasesInWindow(setup, last)]),
  afterAlignment(notesOnHeaders),
  afterAlignment(notesOnResiduals),
  afterAlignment(notesOnCopies),
  notesOnAttenuation,
];

/** What the checks find. Files take the command's words. */
export function notesOn(
  measurement: Measurement,
  results: Results,
  frontEnd: FrontEnd = "command",
): string[] {
  return EVENT_CHECKS.flatMap((check) => check(measurement, results))
    .flatMap((note) => note ? inWords(note, frontEnd) : []);
}

function notesOnWave({ setup }: Measurement, results: Results): Notes {
  return doubtsOnWave(setup, results).map(({ cause, advice }) => message`${cause}. ${advice}`);
}

function notesOnConvergence({ decisions }: Measurement, { align, refine }: Results): Notes {
  return Object.entries({ a: align, c: refine }).map(([step, result]) =>
    result?.converged === false &&
    `ICCS had not settled in step ${step} after ${decisions.get("iccs").maxRounds} rounds. ` +
      "Try another window or band."
  );
}

function notesOnOnset(measurement: Measurement, results: Results): Notes {
  const { setup, decisions } = measurement;
  const isAutomatic = decisions.action("onset")?.by === "automatic" && results.sync;
  const drift = isAutomatic && new View(setup, results).meanOffset("t2", "t0") || 0;
  const side = drift > 0 ? "after" : "before";
  return [
    results.sync?.offset === 0 && typeof decisions.get("onset") !== "number" &&
    "no onset was picked on the stack, so the times are only relative.",
    measurement.onsetNeedsReview &&
    "the band or step a's window has changed since the onset was picked. Look at it again.",
    Math.abs(drift) > FAR_ONSET && doubtsOnWave(setup, results).length === 0 &&
    `the automatic onset lies ${Math.abs(drift).toFixed(1)} s ${side} the starting pick. ` +
      "Check the phase and the origin time.",
  ];
}

/** Where the kept traces' residuals do not all count from the same thing. */
function notesOnResiduals(setup: Setup, step: StepResult): Notes {
  const { gather, decisions, phase, model } = setup;
  const kept = keptIndices(step).map((i) => gather.traces[i]);
  const header = setup.startHeader;
  const predicted = kept.filter((trace) => typeof setup.prediction(trace) === "number");
  const label = kept.filter((trace) => numberHeader(trace.headers, header) !== undefined)
    .map(({ headers }) => textHeader(headers, `k${header}`))
    .find((label) => isPhase(label) && label !== phase && label !== CONTINUATIONS[phase]);
  const mislabelled = `${header.toUpperCase()} is labelled ${label}, not ${phase}`;
  const termless = decisions.get("stationTerms")
    ? kept.filter((trace) => stationTerm(setup, trace) === undefined)
    : [];
  const heightless = kept.filter(({ elevationM }) => elevationM === undefined);
  const isCorrected = (trace: Trace): boolean =>
    stationTerm(setup, trace) !== undefined || measuredRay(setup, trace) !== undefined;
  return [
    predicted.length > 0 && predicted.length < kept.length &&
    `${model} predicted T0 for ${predicted.length} of ${kept.length} traces. ` +
      "If the others' came from another model, the residuals have a step.",
    decisions.get("model") !== null && !setup.predictsAll && label !== undefined &&
    message`${mislabelled}, and is used as it is. To predict ${phase}, ${PREDICT_T0}.`,
    termless.length > 0 &&
    `no station term for ${abridged(termless.map(({ name }) => name))}: ` +
      "corrected_residual_s has none there.",
    heightless.some(isCorrected) &&
    `no elevation for ${abridged(heightless.map(({ name }) => name))}: ` +
      "corrected_residual_s has only the corrections that the column corrections names.",
  ];
}

/** A raw and a processed copy give different times, and nothing says which of them is meant. */
function notesOnCopies({ gather: { traces } }: Setup, { reasons }: StepResult): Notes {
  const duplicates = traces.filter((_, i) => reasons[i]?.kind === "duplicate");
  const byChannel = Map.groupBy(duplicates.length > 0 ? traces : [], channelId);
  const unlike = duplicates.filter((copy) =>
    new Set(byChannel.get(channelId(copy))!.map(({ samples }) => digest(samples))).size > 1
  );
  return [
    unlike.length > 0 &&
    `there are records with different samples of ${
        abridged(unlike.map(({ name }) => name))
      }, and ` +
      "the first of each was timed. If they are raw and processed copies, give only one kind.",
  ];
}

/** Where a click that is kept in a picker's file lies over what a cell decided otherwise. */
export function describeOverrides(decisions: Decisions): string[] {
  return decisions.all.filter(({ by }) => by === "person").flatMap(({ set, trace, value }) => {
    const clicked = decisions.action(set, trace)!.value;
    if (canonical(clicked) === canonical(value)) return [];
    const part = partInWords(set);
    return [
      `your click in the picker stands. The ${part}${trace === undefined ? "" : ` of ${trace}`} ` +
      `is ${describeSetting(set, clicked)}, where a cell has ${describeSetting(set, value)}.`,
    ];
  });
}
