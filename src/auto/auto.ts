/** The hands-free measurement: it looks at the traces, and proposes ordinary actions. */
import { FEWEST_TRACES } from "../align/mccc.ts";
import type { TimeWindow } from "../align/window.ts";
import { AimbatError } from "../errors.ts";
import type { Gather } from "../gather/gather.ts";
import { endOf } from "../gather/trace.ts";
import { type Action, authored, type Change, setting } from "../measurement/recipe/actions.ts";
import { Decisions } from "../measurement/recipe/decisions.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { requireTraces } from "../measurement/steps/screen.ts";
import { report } from "../progress.ts";
import { quantile } from "../signal/vectors.ts";
import { type Choice, chooseBand } from "./band.ts";
import { fineOnset, roughOnset } from "./first-motion.ts";
import { chooseArrival } from "./arrival.ts";
import { detect } from "./detect.ts";
import { type Expectations, overruled } from "./expected.ts";
import type { Match } from "./match-one.ts";
import { candidatesOf } from "./records.ts";
import { rounded, steer } from "./steer.ts";
import { wordsOf } from "../measurement/steps/reasons.ts";

/** What was last expected of each gather, for deciding again. Forks share it. It is not stored. */
const expectations = new WeakMap<Gather, Expectations>();

export const expectedOf = ({ gather }: Measurement): Expectations => expectations.get(gather) ?? {};

export function isTraceEdit({ trace, by }: Action): boolean {
  return trace !== undefined && (by === "person" || by === "picker");
}

/**
 * The actions that replace all earlier automatic ones. A person's settings for the event are worked
 * with. Their edits of single traces lie over the result, and are looked at only if the event cannot
 * be measured otherwise. Fails if the event has no usable signal.
 */
export function autoActions(
  measurement: Measurement,
  expected: Expectations = expectedOf(measurement),
): Action[] {
  expectations.set(measurement.gather, expected);
  const { all } = measurement.decisions;
  const given = all.filter(({ by }) => by !== "automatic");
  const takenBack = all.filter(({ by }) => by === "automatic")
    .map((action) => ({ ...action, value: undefined }));
  const from = (actions: Action[]): Measurement => measurement.trial(new Decisions(actions));
  if (given.some(isTraceEdit)) {
    try {
      const actions = decide(from(given.filter((action) => !isTraceEdit(action))), expected);
      from(given).apply(actions, "refine");
      return [...takenBack, ...actions];
    } catch (error) {
      if (!(error instanceof AimbatError)) throw error;
    }
  }
  return [...takenBack, ...decide(from(given), expected)];
}

function decide(trial: Measurement, expected: Expectations): Action[] {
  const { setup } = trial;
  const usable = candidatesOf(setup);
  if (usable.length < FEWEST_TRACES) {
    // The first step names what is wrong with each trace.
    trial.apply(authored("automatic", setting({ align: "run" })), "align");
    requireTraces(trial.shown.align!.reasons, FEWEST_TRACES);
  }

  report("Auto", 0);
  const { search, found, faults, template, scales } = chooseArrival(
    usable,
    setup,
    (search, traces) => detect(traces, setup, search, expected),
  );

  report("Auto", 0.5);
  const rough = roughOnset(template);
  const choice = chooseBand(found, rough, scales, setup.delta);
  const onset = fineOnset(found, rough, choice, scales, setup.delta);

  const rejections = [...faults].map(([{ trace }, fault]): Change => ({
    set: "selected",
    trace: trace.id,
    value: false,
    why: wordsOf(fault),
  }));
  const changes = [
    ...settingsFor(choice, onset, found, search.centre),
    ...rejections,
    ...overruled(found, expected),
  ];
  return steer(trial, changes, found, onset, choice.period);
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
  const quarter = rounded(period / 4, period / 100);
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
      { fineMaxShift: quarter, maxLag: quarter },
      "a quarter period: no cycle can be skipped",
    ),
    ...setting({ align: "run", sync: "run", refine: "run", mccc: "run" }),
  ];
}
