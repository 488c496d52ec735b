/** Runs steps a to c, and adds the decisions that keep each trace on the cycle where it was found. */
import { FEWEST_TRACES } from "../align/mccc.ts";
import { timingErrors } from "../align/uncertainty.ts";
import { AimbatError } from "../errors.ts";
import { type Action, authored, type Change, setting } from "../measurement/actions.ts";
import type { Measurement } from "../measurement/measurement.ts";
import type { StepResult } from "../measurement/results.ts";
import { alignedIn, cutterOf } from "../measurement/steps.ts";
import { median } from "../signal/vectors.ts";
import type { Match } from "./match.ts";

/** In periods: how far a step may put a trace from its match, and the largest uncertainty. */
const [STRAY, LOST, VAGUE] = [0.15, 0.25, 0.125];
/**
 * By polarity, the correlation that a shape may lose besides that lost to noise. Another instrument
 * turns the phase, which can pass for a reversal, so a reversed trace must match better.
 */
const ODD = { 1: 0.15, [-1]: 0.06 };
const LEAST_CCC = 0.5;

/** Rounded to the power of ten under `step`, so that a recipe reads well. */
export function rounded(value: number, step: number): number {
  return +value.toFixed(Math.max(0, -Math.floor(Math.log10(step)))) + 0;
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
  const decided = [...changes];
  const run = (step: "align" | "refine"): void =>
    trial.replace(base.with(authored("automatic", decided)), step);
  const usedIn = ({ reasons }: StepResult): Match[] =>
    matches.filter(({ index }) => reasons[index] === null);
  /** How far a step's picks lie from the matches: all together, and each besides that. */
  const compare = (result: StepResult): { shift: number; off: (match: Match) => number } => {
    const from = ({ index, start, lag }: Match): number => result.picks[index]! - start - lag;
    const shift = median(usedIn(result).map(from));
    return { shift, off: (match) => from(match) - shift };
  };
  const polarity = ({ trace, polarity: value }: Match, why: string): Change => ({
    set: "polarity",
    trace: trace.id,
    value,
    why,
  });

  decided.push(
    ...matches.filter((match) => match.polarity < 0).map((match) =>
      polarity(match, "reversed against the majority")
    ),
  );
  // A trace that is brought back changes the stack, so others may stray. At last all are held.
  const held = new Set<Match>();
  let anchor: number | undefined;
  for (let pass = 0; pass < 3; pass++) {
    run("align");
    const result = trial.shown.align!;
    const { shift, off } = compare(result);
    const strays = matches.filter((match) =>
      !held.has(match) && (result.picks[match.index] === null ||
        Math.abs(off(match)) > STRAY * period || result.polarities[match.index] !== match.polarity)
    );
    const isSettled = strays.length === 0 &&
      [...held].every((match) => !(Math.abs(off(match)) > STRAY * period));
    if (isSettled) break;
    anchor ??= strays.length > matches.length / 4 ? 0 : shift;
    const holdAll = pass > 0 || strays.length > matches.length / 4;
    for (const match of holdAll ? matches.filter((match) => !held.has(match)) : strays) {
      const why = strays.includes(match)
        ? "skipped a cycle in step a: put where the whitened waveform matches"
        : "held where the whitened waveform matches";
      held.add(match);
      decided.push({
        set: "t1",
        trace: match.trace.id,
        value: rounded(match.start + match.lag + anchor, 1e-3),
        why,
      });
      if (match.polarity > 0) decided.push(polarity(match, "as the majority"));
    }
  }
  // An onset of exactly 0 would mean that none was picked.
  const offset = rounded(onset - compare(trial.shown.align!).shift, 1e-3) || 1e-3;
  decided.push(...setting({ onset: offset }, "where the stack leaves its noise"));

  for (let pass = 0; pass < 3; pass++) {
    run("refine");
    const result = trial.shown.refine!;
    const [used, { off }] = [usedIn(result), compare(result)];
    const errors = timingErrors(
      alignedIn(trial.setup, result, used.map(({ index }) => index)),
      cutterOf(trial.setup, result.window),
    );
    const usual = median(used.map(({ index }) => 1 - result.quality[index]!.ccc));
    // Where all waveforms differ, the grade says so, and no single trace is to blame.
    const vaguest = Math.max(
      VAGUE * result.dominantPeriod,
      2 * median(errors.map(({ unlike }) => unlike)),
    );
    const rejections = used.flatMap((match, n): Change[] => {
      const [{ ccc }, error] = [
        result.quality[match.index]!,
        Math.hypot(errors[n].noise, errors[n].unlike),
      ];
      const byHand = base.of(match.trace.id, "t1") ?? base.of(match.trace.id, "t2");
      const why = byHand === undefined &&
          (Math.abs(off(match)) > LOST * period ||
            result.polarities[match.index] !== match.polarity)
        ? "unsteady: its time depends on the band and the window"
        : ccc < LEAST_CCC
        ? `low CCC: ${ccc.toFixed(2)}, under ${LEAST_CCC}`
        : 1 - ccc - 2 * errors[n].noiseShare > Math.max(8 * usual, ODD[match.polarity])
        ? `unlike the others: it correlates at ${ccc.toFixed(2)}, they at ${(1 - usual).toFixed(2)}`
        : !(error <= vaguest) &&
          `too noisy: its time is uncertain by ${error.toPrecision(2)} s`;
      const isChosen = base.of(match.trace.id, "selected");
      return why && !isChosen
        ? [{ set: "selected", trace: match.trace.id, value: false, why }]
        : [];
    });
    if (used.length - rejections.length < FEWEST_TRACES) {
      throw new AimbatError(
        `the event has no usable signal: only ${
          used.length - rejections.length
        } traces can be timed ` +
          "in this band.\nTry another, or look at the traces with aimbat ttpick.",
      );
    }
    if (rejections.length === 0) break;
    // Step a runs again without them. Holding the others keeps its result, and so the onset.
    const aligned = trial.shown.align!;
    decided.push(...rejections);
    run("align");
    const again = trial.shown.align!;
    const moved = usedIn(again).filter(({ index }) =>
      Math.abs(again.picks[index]! - aligned.picks[index]!) > STRAY * period
    );
    for (const match of moved) {
      const value = rounded(aligned.picks[match.index]!, 1e-3);
      decided.push({
        set: "t1",
        trace: match.trace.id,
        value,
        why: "held where the whitened waveform matches",
      }, polarity(match, "as it matches"));
    }
  }
  return authored("automatic", decided);
}
