/** Runs steps a to c, and adds the decisions that keep each trace on the cycle where it was found. */
import { FEWEST_TRACES } from "../align/mccc.ts";
import { AimbatError } from "../errors.ts";
import { type Action, authored, type Change, setting } from "../measurement/recipe/actions.ts";
import type { Measurement } from "../measurement/measurement.ts";
import type { IccsStepResult, StepResult } from "../measurement/steps/results.ts";
import { median } from "../signal/vectors.ts";
import type { Match } from "./match-one.ts";
import { secondLook } from "./second-look.ts";
import { wordsOf } from "../measurement/steps/reasons.ts";

/** How far step a may put a trace from its match, in periods. */
const STRAY = 0.15;
const PASSES = 3;
const PINNED = "held where the whitened waveform matches";
const SKIPPED = "skipped a cycle in step a: put where the whitened waveform matches";

/** Rounded to the power of ten under `step`, so that a recipe reads well. */
export function rounded(value: number, step: number): number {
  return +value.toFixed(Math.max(0, -Math.floor(Math.log10(step)))) + 0;
}

interface Steering {
  trial: Measurement;
  matches: Match[];
  /** In seconds. */
  period: number;
  /** Adds to the automatic decisions. */
  decide(changes: Change[]): void;
  /** Computes a step with all that is decided so far. */
  run(step: "align" | "refine"): IccsStepResult;
}

/** `changes` with the onset and the decisions on traces. `onset` counts from the template's zero. */
export function steer(
  trial: Measurement,
  changes: Change[],
  matches: Match[],
  onset: number,
  period: number,
): Action[] {
  const base = trial.decisions;
  let actions = authored("automatic", changes);
  const steering: Steering = {
    trial,
    matches,
    period,
    decide: (more) => actions = actions.concat(authored("automatic", more)),
    run(step) {
      trial.replace(base.with(actions), step);
      return trial.shown[step]!;
    },
  };
  steering.decide(matches.filter((match) => match.polarity < 0).map(polarityOf));
  keepCycles(steering);
  const offset = rounded(onset - compare(steering, trial.shown.align!).shift, 1e-3);
  steering.decide(setting({ onset: offset }, "where the stack leaves its noise"));
  for (let pass = 0; pass < PASSES && setDoubtfulAside(steering); pass++);
  return actions;
}

function polarityOf({ trace, polarity }: Match): Change {
  const why = polarity < 0 ? "reversed against the majority" : "as the majority";
  return { set: "polarity", trace: trace.id, value: polarity, why };
}

function hold(match: Match, time: number, why: string): Change[] {
  return [{ set: "t1", trace: match.trace.id, value: rounded(time, 1e-3), why }, polarityOf(match)];
}

/** The traces that a step used, its common shift from their matches, and each one's periods besides. */
function compare(
  { matches, period }: Steering,
  { picks, reasons }: StepResult,
): { used: Match[]; shift: number; strayOf: (match: Match) => number } {
  const used = matches.filter(({ index }) => reasons[index] === null);
  const from = ({ index, start, lag }: Match): number => picks[index]! - start - lag;
  const shift = median(used.map(from));
  return { used, shift, strayOf: (match) => Math.abs(from(match) - shift) / period };
}

/** A trace that is brought back changes the stack, so others may stray. At last all are pinned. */
function keepCycles(steering: Steering): void {
  const { matches } = steering;
  const pinned = new Set<Match>();
  let anchor: number | undefined;
  for (let pass = 0; pass < PASSES; pass++) {
    const result = steering.run("align");
    const { shift, strayOf } = compare(steering, result);
    const free = matches.filter((match) => !pinned.has(match));
    const strays = new Set(
      free.filter((match) =>
        result.picks[match.index] === null || strayOf(match) > STRAY ||
        result.polarities[match.index] !== match.polarity
      ),
    );
    if (strays.size === 0 && ![...pinned].some((match) => strayOf(match) > STRAY)) return;
    const isLost = strays.size > matches.length / 4;
    anchor ??= isLost
      ? steering.trial.setup.startPick(matches[0].trace)! - matches[0].start
      : shift;
    const pinning = isLost || pass > 0 ? free : [...strays];
    for (const match of pinning) pinned.add(match);
    steering.decide(
      pinning.flatMap((match) =>
        hold(match, match.start + match.lag + anchor!, strays.has(match) ? SKIPPED : PINNED)
      ),
    );
  }
}

/** Returns whether any trace was set aside. One that a person has selected stays. */
function setDoubtfulAside(steering: Steering): boolean {
  const { trial, period } = steering;
  const result = steering.run("refine");
  const { used, strayOf } = compare(steering, result);
  const rejections = secondLook(trial.setup, result, used, strayOf).flatMap((why, n): Change[] => {
    const { id } = used[n].trace;
    return why && !trial.decisions.of(id, "selected")
      ? [{ set: "selected", trace: id, value: false, why: wordsOf(why) }]
      : [];
  });
  const left = used.length - rejections.length;
  if (left < FEWEST_TRACES) {
    throw new AimbatError(
      `the event has no usable signal: only ${left} traces can be timed in this band.\n` +
        "Try another, or look at the traces with aimbat ttpick.",
    );
  }
  if (rejections.length === 0) return false;

  // Step a runs again without them. Holding those that move keeps its result, and so the onset.
  const before = trial.shown.align!.picks;
  steering.decide(rejections);
  const again = steering.run("align");
  const moved = compare(steering, again).used.filter(({ index }) =>
    Math.abs(again.picks[index]! - before[index]!) > STRAY * period
  );
  steering.decide(moved.flatMap((match) => hold(match, before[match.index]!, PINNED)));
  return true;
}
