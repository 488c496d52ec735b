/** The hands-free measurement: it looks at the traces, and proposes ordinary actions. */
import { FIRST_WINDOW_PERIODS, ODD_RECORDS } from "./parameters.ts";
import { FEWEST_TRACES } from "../align/mccc.ts";
import type { TimeWindow } from "../align/window.ts";
import { AimbatError, attempt, ifPossible } from "../errors.ts";
import { endOf } from "../gather/trace.ts";
import type { Expectations } from "../measurement/context.ts";
import type { Measurement } from "../measurement/measurement.ts";
import {
  type Action,
  authored,
  type Change,
  isGiven,
  setting,
} from "../measurement/recipe/actions.ts";
import { Decisions } from "../measurement/recipe/decisions.ts";
import { describeReason } from "../measurement/steps/reasons.ts";
import { requireTraces } from "../measurement/steps/screen.ts";
import { report } from "../progress.ts";
import { commonest, quantile } from "../signal/vectors.ts";
import { searchArrival } from "./arrival.ts";
import { type BandChoice, chooseBand } from "./band.ts";
import { choosePeaks, type Detection, givenBand, type Peaks } from "./detect.ts";
import { overruled } from "./expected.ts";
import { fineOnset } from "./first-motion.ts";
import type { Match } from "./match-trace.ts";
import { listCandidates, partOfRecord } from "./records.ts";
import { pinAndMeasure, rounded } from "./pin-picks.ts";

export const isTraceEdit = (action: Action): boolean =>
  action.trace !== undefined && isGiven(action);

/** Gives the peaks for a measurement without its traces' edits. A study has them from its first pass. */
export type Search = (trial: Measurement) => Peaks;

/**
 * The actions that replace all earlier automatic ones. A person's settings for the event are worked
 * with. Their edits of single traces lie over the result, and are looked at only if the event cannot
 * be measured otherwise. Fails if the event has no usable signal.
 */
export function autoActions(measurement: Measurement, search: Search = searchPeaks): Action[] {
  const { all } = measurement.decisions;
  const given = all.filter(({ by }) => by !== "automatic");
  const takenBack = all.filter(({ by }) => by === "automatic")
    .map((action) => ({ ...action, value: undefined }));
  const from = (actions: Action[]): Measurement => measurement.trial(new Decisions(actions));
  const unedited = from(given.filter((action) => !isTraceEdit(action)));
  if (!given.some(isTraceEdit)) {
    return [...takenBack, ...decide(unedited, search(unedited))];
  }
  const actions = ifPossible(() => {
    const actions = decide(unedited, search(unedited));
    from(given).apply(actions, "refine");
    return actions;
  }) ?? decide(from(given), searchPeaks(from(given)));
  return [...takenBack, ...actions];
}

export function searchPeaks(trial: Measurement): Peaks {
  const { setup } = trial;
  const usable = listCandidates(setup);
  if (usable.length < FEWEST_TRACES) {
    // The first step names what is wrong with each trace.
    trial.apply(authored("automatic", setting({ align: "run" })), "align");
    requireTraces(trial.shown.align!.reasons, FEWEST_TRACES);
  }
  report("Auto", 0);
  return searchArrival(usable, setup);
}

/** All that `expected` does to the result: the peak taken of each trace, and what is said of it. */
export function choicesAmong(peaks: Peaks, expected: Expectations): unknown {
  const detection = attempt(() => choosePeaks(peaks, expected));
  if (detection instanceof AimbatError) return detection.message;
  const taken = detection.found.map(({ index, lag, polarity }) => [index, lag, polarity]);
  return [taken, remarksOn(detection, expected)];
}

function remarksOn({ found, faults }: Detection, expected: Expectations): Change[] {
  const rejections = [...faults].map(([trace, fault]): Change => (
    { set: "selected", trace, value: false, why: describeReason(fault) }
  ));
  return [...rejections, ...overruled(found, expected)];
}

function decide(trial: Measurement, peaks: Peaks): Action[] {
  const { setup, gather, context: { expected, usualBand } } = trial;
  const detection = choosePeaks(peaks, expected);
  const found = detection.found.map(({ searched: [first, count], ...choice }): Match => (
    { ...choice, trace: partOfRecord(gather.traces[choice.index], first, first + count) }
  ));
  report("Auto", 0.5);
  // The common interval is that of most traces in use, so it is held before any is set aside.
  const delta = setup.decisions.get("delta") ?? commonest(found.map(({ trace }) => trace.delta))!;
  const isMixed = gather.traces.some((trace) => trace.delta !== delta);
  const bands = { given: givenBand(setup), usual: usualBand };
  const choice = chooseBand(found, peaks.onset, peaks.scales, delta, bands);
  const onset = fineOnset(found, peaks.onset, choice, peaks.scales, delta);
  const changes = [
    ...isMixed ? setting({ delta }, "that of most traces with a signal") : [],
    ...settingsFor(choice, onset, found, peaks.centre),
    ...remarksOn(detection, expected),
  ];
  return pinAndMeasure(trial, changes, found, onset, choice.period);
}

function settingsFor(
  { band, why, window, period }: BandChoice,
  onset: number,
  found: Match[],
  shift: number,
): Change[] {
  const lags = found.map((match) => match.lag);
  const scatter = Math.max(quantile(lags, 1 - ODD_RECORDS), -quantile(lags, ODD_RECORDS));
  // A trace that does not cover the window around its T0 and its T1 is set aside.
  const before = quantile(
    found.map(({ trace, start, lag }) => trace.begin - start - Math.min(0, lag)),
    1 - ODD_RECORDS,
  );
  const after = quantile(
    found.map(({ trace, start, lag }) => endOf(trace) - start - Math.max(0, lag)),
    ODD_RECORDS,
  );
  const first: TimeWindow = [
    Math.max(before + period / 2, onset - scatter - period),
    Math.min(
      after - period / 2,
      onset + scatter + Math.max(FIRST_WINDOW_PERIODS * period, window[1]),
    ),
  ];
  const quarter = rounded(period / 4, period / 100);
  const tidy = (
    edges: TimeWindow,
  ): TimeWindow => [rounded(edges[0], period / 50), rounded(edges[1], period / 50)];
  return [
    ...setting({ filter: band }, why),
    ...setting(
      { window: tidy([first[0] + shift, first[1] + shift]) },
      "holds the first swings of every trace",
    ),
    ...setting(
      { fineWindow: tidy(window) },
      "the shortest window that is near the least error",
    ),
    ...setting(
      { fineMaxShift: quarter, maxLag: quarter },
      "a quarter period: no cycle can be skipped",
    ),
    ...setting({ nearbyChoices: true }, "others would have done about as well"),
    ...setting({ align: "run", sync: "run", refine: "run", mccc: "run" }),
  ];
}
