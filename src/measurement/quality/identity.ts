/** Whether the wave that was timed is the one that was asked for. docs/method/hands-free.md explains. */
import { byFrontEnd, type Message, message, option } from "../../remedies.ts";
import { keptIndices, lastResult, type Results, type StepResult } from "../steps/results.ts";
import type { Setup } from "../steps/setup.ts";
import { PREDICT_T0 } from "./headers.ts";
import { unlikeInstruments } from "./instruments.ts";
import {
  crossesWrongly,
  likelyPhase,
  modelDelay,
  moveoutTolerances,
  phaseDelays,
  predictedSlowness,
  residualPlane,
  slopeOverLimit,
  startDelay,
  startMisfit,
  STRAY,
  strayShare,
  type TraceArrival,
} from "./moveout.ts";
import { risesAround } from "./envelope-onsets.ts";

/** A sign that another wave was timed. */
export interface Doubt {
  /** What was seen, with no full stop. */
  cause: string;
  /** What it may mean, and what to do, in whole sentences. */
  advice: Message;
  /** The best grade that the event can then have. */
  grade: "C" | "D";
}

/** Seconds per degree. A slowness with a larger error tells no two phases apart. */
const LARGEST_ERROR = 1;

/** Odd instruments up to this share of the traces are flagged, and leave the grade alone. */
const FEW = 0.1;

const SET_WINDOW = byFrontEnd({
  command: message`give a ${option("window")}`,
  page: "set a window",
});
const NARROW_WINDOW =
  message`Look at the traces, and ${SET_WINDOW} that holds the right wave alone.`;
const ANOTHER_EVENT = "It may be another earthquake's.";
const ONE_INSTRUMENT = "Remove the responses, or measure each kind alone.";

const known = new WeakMap<StepResult, { phase: string; doubts: Doubt[] }>();

function keptPicks(step: StepResult): TraceArrival[] {
  return keptIndices(step).map((index) => ({ index, time: step.picks[index]! }));
}

/** The measured less the predicted slowness, in seconds per degree, if the array can tell it. */
export function slownessMisfit(setup: Setup, results: Results): number | undefined {
  const last = lastResult(results);
  const along = last && residualPlane(setup, keptPicks(last))?.along;
  return along && along.error < LARGEST_ERROR ? along.misfit : undefined;
}

/** Whether another wave may have been timed, on all traces or on some. */
export function isWaveInDoubt(setup: Setup, results: Results): boolean {
  return doubtsOnWave(setup, results).some(({ advice }) => advice !== ONE_INSTRUMENT) ||
    Boolean(lastResult(results)?.reasons.some((why) => why?.kind === "otherWave"));
}

export function doubtsOnWave(setup: Setup, results: Results): Doubt[] {
  const last = lastResult(results);
  if (!last) return [];
  // A step's result outlives a change of the model or of the phase's name.
  const phase = `${setup.model} ${setup.phase}`;
  if (known.get(last)?.phase !== phase) {
    const [timed, length] = [keptPicks(last), last.window[1]];
    const hasOnset = results.sync && setup.decisions.get("onset") !== null;
    const doubts = [
      wrongSlowness(setup, timed, length) ?? twoWaves(setup, timed) ??
        (hasOnset ? wrongTime(setup, timed, length) : undefined),
      wrongStart(setup, timed),
      ...unlikeInstruments(setup, results)
        .filter(({ indices }) => indices.length > FEW * timed.length)
        .map(({ cause }): Doubt => ({ cause, advice: ONE_INSTRUMENT, grade: "C" })),
    ];
    known.set(last, { phase, doubts: doubts.filter((doubt) => doubt !== undefined) });
  }
  return known.get(last)!.doubts;
}

function wrongSlowness(
  setup: Setup,
  timed: readonly TraceArrival[],
  length: number,
): Doubt | undefined {
  if (!crossesWrongly(setup, timed)) return undefined;
  const { along, across } = residualPlane(setup, timed)!;
  const start = `the wave that was timed is not ${setup.phase}`;
  if (slopeOverLimit(setup, across) > slopeOverLimit(setup, along)) {
    const slope = Math.abs(across.misfit).toFixed(1);
    const cause = `${start}: its times slope by ${slope} s/° across the path`;
    return { cause, advice: ANOTHER_EVENT, grade: "D" };
  }
  const [predicted, likely] = [predictedSlowness(setup, timed), likelyPhase(setup, timed, length)];
  const slowness = predicted === undefined
    ? `${Math.abs(along.misfit).toFixed(1)} s/° ${along.misfit > 0 ? "over" : "under"} that of T0`
    : `${(predicted + along.misfit).toFixed(1)} s/° where ${predicted.toFixed(1)} is predicted`;
  const advice = likely ? `It is likely ${likely}.` : ANOTHER_EVENT;
  return { cause: `${start}: its slowness is ${slowness}`, advice, grade: "D" };
}

function twoWaves(setup: Setup, timed: readonly TraceArrival[]): Doubt | undefined {
  const share = strayShare(setup, timed);
  const cause =
    `${Math.round(100 * share)}% of the times lie over ${STRAY * moveoutTolerances(setup).gap} s ` +
    `from the rest, so two waves may have been timed`;
  return share > 0 ? { cause, advice: NARROW_WINDOW, grade: "C" } : undefined;
}

/** The residuals count from T0, so they are as wrong as it is. Two models differ by far less. */
function wrongStart(setup: Setup, timed: readonly TraceArrival[]): Doubt | undefined {
  const misfit = startMisfit(setup, timed);
  if (misfit <= 2 * moveoutTolerances(setup).anomaly) return undefined;
  const cause = `T0 is no prediction of ${setup.phase}: it departs from ${setup.model} by ${
    misfit.toFixed(1)
  } s across the array`;
  return {
    cause,
    advice: message`The residuals count from it. For true ones, ${PREDICT_T0}.`,
    grade: "C",
  };
}

const offsetInWords = (seconds: number): string =>
  `${Math.abs(seconds).toFixed(1)} s ${seconds > 0 ? "after" : "before"}`;

/** The onset is judged by T0 and by the model. It is enough that one of them bears it out. */
function wrongTime(
  setup: Setup,
  timed: readonly TraceArrival[],
  length: number,
): Doubt | undefined {
  const { phase } = setup;
  const { delay, gap } = moveoutTolerances(setup);
  const delays = [modelDelay(setup, timed), startDelay(setup, timed)].filter((s) =>
    s !== undefined
  );
  if (delays.length === 0) return undefined;
  const isDue = (time: number): boolean => delays.some((late) => Math.abs(late + time) <= delay);
  const rises = risesAround(setup, timed);
  const earlier = rises.filter((rise) => rise < -gap);

  const due = earlier.find(isDue);
  if (due !== undefined) {
    const likely = isDue(0) ? undefined : likelyPhase(setup, timed, length);
    return {
      cause: `an earlier arrival, ${offsetInWords(due)} the onset, fits the time of ${phase}`,
      advice: message`The wave that was timed may be ${likely ?? "a later one"}. ${NARROW_WINDOW}`,
      grade: isDue(0) ? "C" : "D",
    };
  }
  if (!isDue(0)) {
    const likely = likelyPhase(setup, timed, length);
    return {
      cause: `the onset lies ${offsetInWords(delays[0])} the time predicted for ${phase}`,
      advice: `${likely ? `The wave may be ${likely}. ` : ""}Check the phase and the origin time.`,
      grade: "C",
    };
  }
  // A wrong origin time can put T0 on a depth phase, or on the noise before the wave.
  const [echo] = earlier.length === 0
    ? []
    : [...phaseDelays(setup, timed)].filter(([name, after]) =>
      [`p${phase}`, `s${phase}`].includes(name) && Math.abs(after + earlier[0]) <= gap
    );
  if (echo) {
    const cause =
      `an earlier arrival lies ${offsetInWords(earlier[0])} the onset, as ${phase} does before ` +
      echo[0];
    return { cause, advice: "Check the origin time.", grade: "C" };
  }
  if (rises[0] > delay && Math.abs(delays[0] + rises[0]) < Math.abs(delays[0])) {
    const cause = `the energy sets in ${
      offsetInWords(rises[0])
    } the onset, nearer the time predicted for ${phase}`;
    return { cause, advice: message`Noise may have been timed. ${NARROW_WINDOW}`, grade: "D" };
  }
  return undefined;
}
