/** Holds each trace on the cycle where it was found, runs steps a to c, and sets the doubtful aside. */
import { FEWEST_TRACES } from "../align/mccc.ts";
import { AimbatError } from "../errors.ts";
import { type Action, authored, type Change, setting } from "../measurement/recipe/actions.ts";
import { pin } from "../measurement/recipe/pins.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { median } from "../signal/vectors.ts";
import type { Match } from "./match-trace.ts";
import { secondLook } from "./reject-traces.ts";
import { describeReason } from "../measurement/steps/reasons.ts";

/** Setting traces aside changes the stack, so the others are looked at again. */
const PASSES = 3;
const PINNED = "held where the whitened waveform matches";

/** Rounded to the power of ten under `step`, so that a recipe reads well. */
export function rounded(value: number, step: number): number {
  return +value.toFixed(Math.max(0, -Math.floor(Math.log10(step)))) + 0;
}

/**
 * `changes` with the onset and the decisions on traces. `onset` counts from the template's zero, and
 * `period` is in seconds.
 */
export function steer(
  trial: Measurement,
  changes: Change[],
  matches: Match[],
  onset: number,
  period: number,
): Action[] {
  const base = trial.decisions;
  // T1 stays near T0, around which step a's window lies, wherever the arrival was looked for.
  const centre = matches[0].start - trial.setup.startPick(matches[0].trace)!;
  const decided = [
    ...changes,
    ...matches.flatMap(({ trace, start, lag, polarity }) =>
      pin(trace.id, start + lag - centre, polarity, PINNED)
    ),
    ...setting({ onset: rounded(onset + centre, 1e-3) }, "where the stack leaves its noise"),
  ];
  for (let pass = 0; pass < PASSES; pass++) {
    trial.replace(base.with(authored("automatic", decided)), "refine");
    const rejections = doubtful(trial, matches, period);
    if (rejections.length === 0) break;
    decided.push(...rejections);
  }
  return authored("automatic", decided);
}

/** The rejections after step c. A trace that a person has selected stays. */
function doubtful(trial: Measurement, matches: Match[], period: number): Change[] {
  const result = trial.shown.refine!;
  const used = matches.filter(({ index }) => result.reasons[index] === null);
  const from = ({ index, start, lag }: Match): number => result.picks[index]! - start - lag;
  const shift = median(used.map(from));
  const strayOf = (match: Match): number => Math.abs(from(match) - shift) / period;
  const rejections = secondLook(trial.setup, result, used, strayOf).flatMap((why, n): Change[] => {
    const { id } = used[n].trace;
    return why && !trial.decisions.of(id, "selected")
      ? [{ set: "selected", trace: id, value: false, why: describeReason(why) }]
      : [];
  });
  const left = used.length - rejections.length;
  if (left < FEWEST_TRACES) {
    throw new AimbatError(
      `the event has no usable signal: only ${left} traces can be timed in this band.\n` +
        "Try another, or look at the traces in the picker.",
    );
  }
  return rejections;
}
