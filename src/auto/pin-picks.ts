/** Holds each trace on the cycle where it was found, runs steps a to c, and sets the doubtful aside. */
import { keptIndices } from "../measurement/steps/results.ts";
import { CERTAIN_TILT, MOST_STRAYS, ONSET_STEP_S, REJECTION_ROUNDS } from "./parameters.ts";
import { FEWEST_TRACES } from "../align/mccc.ts";
import { AimbatError, ifPossible } from "../errors.ts";
import {
  type Action,
  authored,
  type Change,
  isGiven,
  setting,
} from "../measurement/recipe/actions.ts";
import { pin } from "../measurement/recipe/pins.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { median } from "../signal/vectors.ts";
import type { Match } from "./match-trace.ts";
import { findUntrusted } from "./reject-traces.ts";
import { doubtsOnWave } from "../measurement/quality/identity.ts";
import {
  findStrays,
  likelyPhase,
  measureTilt,
  moveoutTolerances,
  startDelay,
} from "../measurement/quality/moveout.ts";
import { message } from "../remedies.ts";
import { describeReason, reason } from "../measurement/steps/reasons.ts";

const PINNED = "held where the whitened waveform matches";

/** Rounded to the power of ten under `step`, so that a recipe reads well. */
export function rounded(value: number, step: number): number {
  return +value.toFixed(Math.max(0, -Math.floor(Math.log10(step)))) + 0;
}

/**
 * `changes` with the onset and the decisions on traces. `onset` counts from the template's zero, and
 * `period` is in seconds.
 */
export function pinAndMeasure(
  trial: Measurement,
  changes: Change[],
  matches: Match[],
  onset: number,
  period: number,
): Action[] {
  const base = trial.decisions;
  const centre = leadOverT1(trial, matches);
  const decided = [
    ...changes,
    ...matches.flatMap(({ trace, start, lag, polarity }) =>
      pin(trace.id, start + lag - centre, polarity, PINNED)
    ),
    ...setting(
      { onset: rounded(onset + centre, ONSET_STEP_S) },
      "where the stack leaves its noise",
    ),
  ];
  for (let pass = 0; pass < REJECTION_ROUNDS; pass++) {
    trial.replace(base.with(authored("automatic", decided)), "refine");
    const rejections = doubtful(trial, matches, period);
    if (rejections.length === 0) break;
    decided.push(...rejections);
  }
  refuseAnotherWave(trial);
  return authored("automatic", decided);
}

/** Precise times of the wrong wave are worse than none. Where a person has placed the wave, it stands. */
function refuseAnotherWave({ setup, shown, decisions }: Measurement): void {
  const doubt = doubtsOnWave(setup, shown).find(({ grade }) => grade === "D");
  if (!doubt || isGiven(decisions.action("window")) || isGiven(decisions.action("onset"))) return;
  const { picks } = shown.refine!;
  const timed = keptIndices(shown.refine!).map((index) => ({ index, time: picks[index]! }));
  const tilt = measureTilt(setup, timed);
  // A wave that comes on time may owe a slope just over the limit to the mantle. It keeps grade D.
  const isOnTime = Math.abs(startDelay(setup, timed) ?? Infinity) <= moveoutTolerances(setup).delay;
  const isOtherPhase = likelyPhase(setup, timed, shown.refine!.window[1]) !== undefined;
  if (isOnTime && !isOtherPhase && tilt > 1 && tilt < CERTAIN_TILT) return;
  throw new AimbatError(message`no picks are kept, as ${doubt.cause}.\n${doubt.advice}`);
}

/**
 * How far the template's zero lies after T1, in seconds. T1 stays near T0, around which step a's
 * window lies, wherever the arrival was looked for. If a person has run step a, it stays where that
 * put it, because their onset counts from there.
 */
function leadOverT1(trial: Measurement, matches: Match[]): number {
  const overT0 = matches[0].start - trial.setup.startPick(matches[0].trace)!;
  if (!isGiven(trial.decisions.action("align"))) return overT0;
  const own = trial.trial(trial.decisions);
  const aligned = ifPossible(() => {
    own.apply([], "align");
    return own.shown.align;
  });
  const leads = matches.filter(({ index }) => aligned?.reasons[index] === null)
    .map(({ index, start, lag }) => start + lag - aligned!.picks[index]!);
  return leads.length > 0 ? overT0 + rounded(median(leads) - overT0, ONSET_STEP_S) : overT0;
}

/** The rejections after step c. A trace that a person has selected stays. */
function doubtful(trial: Measurement, matches: Match[], period: number): Change[] {
  const result = trial.shown.refine!;
  const used = matches.filter(({ index }) => result.reasons[index] === null);
  const from = ({ index, start, lag }: Match): number => result.picks[index]! - start - lag;
  const shift = median(used.map(from));
  const strayOf = (match: Match): number => Math.abs(from(match) - shift) / period;
  const strays = findStrays(
    trial.setup,
    used.map(({ index }) => ({ index, time: result.picks[index]! })),
  );
  if (strays.size > MOST_STRAYS * used.length) {
    throw new AimbatError(
      `no picks are kept, as ${strays.size} of ${used.length} times lie seconds from the others.\n` +
        "Two waves may have been timed. Look at the traces in the picker.",
    );
  }
  const rejections = findUntrusted(trial.setup, result, used, strayOf).flatMap(
    (fault, n): Change[] => {
      const why = strays.has(used[n].index) ? reason("otherWave") : fault;
      const { id } = used[n].trace;
      return why && !trial.decisions.of(id, "selected")
        ? [{ set: "selected", trace: id, value: false, why: describeReason(why) }]
        : [];
    },
  );
  const left = used.length - rejections.length;
  if (left < FEWEST_TRACES) {
    throw new AimbatError(
      `the event has no usable signal: only ${left} traces can be timed in this band.\n` +
        "Try another, or look at the traces in the picker.",
    );
  }
  return rejections;
}
