/** The hands-free measurement: it looks at the traces, and proposes ordinary actions. */
import { FEWEST_TRACES } from "../align/mccc.ts";
import type { TimeWindow } from "../align/window.ts";
import { AimbatError } from "../errors.ts";
import { endOf } from "../gather/trace.ts";
import { type Action, authored, type Change, setting } from "../measurement/recipe/actions.ts";
import { Decisions } from "../measurement/recipe/decisions.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { requireTraces } from "../measurement/steps/screen.ts";
import { report } from "../progress.ts";
import { median, quantile } from "../signal/vectors.ts";
import { type Choice, chooseBand } from "./band.ts";
import { fineOnset, roughOnset } from "./first-motion.ts";
import { glitchesIn } from "./glitches.ts";
import { locateArrival } from "./locate.ts";
import { matchTraces } from "./match.ts";
import type { Match } from "./match-one.ts";
import { type Candidate, candidatesOf } from "./records.ts";
import { unlikeTheOthers } from "./second-look.ts";
import { rounded, steer } from "./steer.ts";
import { survey } from "./survey.ts";
import { headingOf, type Reason, reason, wordsOf } from "../measurement/steps/reasons.ts";

/** In standard deviations. Noise alone reaches about 3 somewhere in the search. */
const LEAST_SIGNIFICANCE = 4.8;
/** The logarithm of the odds. */
const LEAST_MARGIN = 3;
/** Of the median trace's correlation with the template. */
const LEAST_LIKENESS = 0.35;
/** Seconds. The search is centred on T0 unless the energy sets in further from it. */
const NEAR_ENOUGH = 2.5;
/** An event is refused if the waveform is found in a smaller share of its traces. */
const LEAST_SHARE = 0.2;

/**
 * The actions that replace all earlier automatic ones. What a person has set is kept, and worked
 * with. Fails if the event has no usable signal.
 */
export function autoActions(measurement: Measurement): Action[] {
  const earlier = measurement.decisions.all.filter(({ by }) => by === "automatic");
  const trial = measurement.trial(
    new Decisions(measurement.decisions.all.filter(({ by }) => by !== "automatic")),
  );
  const { setup, decisions } = trial;
  const usable = candidatesOf(setup);
  if (usable.length < FEWEST_TRACES) {
    // The first step names what is wrong with each trace.
    trial.apply(authored("automatic", setting({ align: "run" })), "align");
    requireTraces(trial.shown.align!.reasons, FEWEST_TRACES);
  }

  report("Auto", 0);
  const arrival = locateArrival(usable, setup.delta);
  const shift = Math.abs(arrival) > NEAR_ENOUGH ? arrival : 0;
  const all = usable.map((one) => ({ ...one, start: one.start + shift }));
  const scales = survey(all, setup.delta);
  const faults = new Map<Candidate, Reason>();
  const sift = <T extends Candidate>(traces: T[], faultOf: (trace: T) => Reason | null): T[] => {
    const kept = traces.filter((trace) => {
      const fault = faultOf(trace);
      if (fault) faults.set(trace, fault);
      return !fault;
    });
    if (kept.length < Math.max(FEWEST_TRACES, LEAST_SHARE * all.length)) {
      refuse(kept.length, all.length, faults);
    }
    return kept;
  };
  const glitches = glitchesIn(all, [-1.5 * scales.reach, 2.5 * scales.reach]);
  const sound = sift(all, (one) => glitches.get(one) ?? null);
  const { matches, template } = matchTraces(
    sound,
    scales,
    ({ trace }) => decisions.of(trace.id, "polarity"),
  );
  const usual = median(matches.map((match) => match.coefficient));
  // Six median lags are four standard deviations.
  const spread = 6 * median(matches.map(({ lag }) => Math.abs(lag)));
  const furthest = Math.max(scales.reach, Math.min(1.4 * scales.reach, spread));
  const found = sift(matches, (match) => doubtAbout(match, usual, furthest));

  report("Auto", 0.5);
  const byPerson = ["person", "picker"].includes(decisions.action("filter")?.by ?? "");
  const rough = roughOnset(template);
  const choice = chooseBand(
    found,
    rough,
    scales,
    setup.delta,
    byPerson ? decisions.get("filter") : undefined,
  );
  const onset = fineOnset(found, rough, choice, scales, setup.delta);

  const rejections = [...faults].map(([{ trace }, fault]): Change => ({
    set: "selected",
    trace: trace.id,
    value: false,
    why: wordsOf(fault),
  }));
  const changes = [...settingsFor(choice, onset, found, shift), ...rejections];
  return [
    ...earlier.map((action) => ({ ...action, value: undefined })),
    ...steer(trial, changes, found, onset, choice.period),
  ];
}

function doubtAbout(
  { significance, margin, coefficient, lag }: Match,
  usual: number,
  reach: number,
): Reason | null {
  if (!(significance >= LEAST_SIGNIFICANCE)) {
    const details = `the waveform stands ${significance.toFixed(1)} deviations above the noise`;
    return reason("noSignal", { details });
  }
  if (Math.abs(lag) > reach) {
    const details = `it matches ${lag.toFixed(1)} s after the others, as with a clock error`;
    return reason("farOff", { details });
  }
  if (coefficient < LEAST_LIKENESS * usual) return unlikeTheOthers(coefficient, usual);
  return margin < LEAST_MARGIN ? reason("ambiguous") : null;
}

function refuse(kept: number, count: number, faults: Map<Candidate, Reason>): never {
  const kinds = Map.groupBy(faults.values(), headingOf);
  const causes = [...kinds].map(([kind, alike]) => `${alike.length} × ${kind}`).join(", ");
  throw new AimbatError(
    `the event has no usable signal: only ${kept} of ${count} traces show a common waveform near ` +
      `the starting pick${causes && ` (${causes})`}.\n` +
      "Check that pick, or look at the traces with aimbat ttpick.",
  );
}

function settingsFor(
  { band, window, period }: Choice,
  onset: number,
  found: Match[],
  shift: number,
): Change[] {
  const lags = found.map((match) => match.lag);
  const scatter = Math.max(quantile(lags, 0.98), -quantile(lags, 0.02));
  // A trace that does not cover the window around its T0 and its T1 is set aside.
  const before = quantile(
    found.map(({ trace, start, lag }) => trace.begin - start - Math.min(0, lag)),
    0.98,
  );
  const after = quantile(
    found.map(({ trace, start, lag }) => endOf(trace) - start - Math.max(0, lag)),
    0.02,
  );
  const first: TimeWindow = [
    Math.max(before + period / 2, onset - scatter - period),
    Math.min(after - period / 2, onset + scatter + Math.max(3 * period, window[1])),
  ];
  const tidy = (
    edges: TimeWindow,
  ): TimeWindow => [rounded(edges[0], period / 10), rounded(edges[1], period / 10)];
  return [
    ...setting({ filter: band }, "the widest band in which noise adds little to the error"),
    ...setting(
      { window: tidy([first[0] + shift, first[1] + shift]) },
      "holds the first swings of every trace",
    ),
    ...setting(
      { fineWindow: tidy(window) },
      "the shortest window that is near the least error",
    ),
    ...setting(
      { fineMaxShift: rounded(period / 4, period / 100) },
      "a quarter period: no cycle can be skipped",
    ),
    ...setting({ align: "run", sync: "run", refine: "run", mccc: "run" }),
  ];
}
