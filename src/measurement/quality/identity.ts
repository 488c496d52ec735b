/** Whether the wave that was timed is the one that was asked for. docs/which-wave.md explains. */
import { keptIn, lastResult, type Results, type StepResult } from "../steps/results.ts";
import type { Setup } from "../steps/setup.ts";
import { unlikeInstruments } from "./instruments.ts";
import {
  crossesWrongly,
  excess,
  leewayOf,
  likelyPhase,
  modelDelay,
  phaseDelays,
  planeOf,
  predictedSlowness,
  startDelay,
  STRAY,
  strayShare,
  type Timed,
} from "./moveout.ts";
import { risesAround } from "./envelope-onsets.ts";

/** A note, and the best grade that an event with it can have. */
export interface Doubt {
  note: string;
  grade: "C" | "D";
}

/** Seconds per degree. A slowness with a larger error tells no two phases apart. */
const LARGEST_ERROR = 1;

/** Odd instruments up to this share of the traces are flagged, and leave the grade alone. */
const FEW = 0.1;

const ADVICE = "Look at the traces, and give a --window that holds the right wave alone.";

const known = new WeakMap<StepResult, { phase: string; doubts: Doubt[] }>();

function timedIn(step: StepResult): Timed[] {
  return keptIn(step).map((index) => ({ index, time: step.picks[index]! }));
}

/** The measured less the predicted slowness, in seconds per degree, if the array can tell it. */
export function slownessMisfit(setup: Setup, results: Results): number | undefined {
  const last = lastResult(results);
  const along = last && planeOf(setup, timedIn(last))?.along;
  return along && along.error < LARGEST_ERROR ? along.misfit : undefined;
}

export function doubtsOnWave(setup: Setup, results: Results): Doubt[] {
  const last = lastResult(results);
  if (!last) return [];
  // A step's result outlives a change of the model or of the phase's name.
  const phase = `${setup.model} ${setup.phase}`;
  if (known.get(last)?.phase !== phase) {
    const [timed, length] = [timedIn(last), last.window[1]];
    const hasOnset = results.sync && setup.decisions.get("onset") !== null;
    const doubts = [
      wrongSlowness(setup, timed, length) ?? twoWaves(setup, timed) ??
        (hasOnset ? wrongTime(setup, timed, length) : undefined),
      ...unlikeInstruments(setup, results)
        .filter(({ indices }) => indices.length > FEW * timed.length)
        .map(({ note }): Doubt => ({ note, grade: "C" })),
    ];
    known.set(last, { phase, doubts: doubts.filter((doubt) => doubt !== undefined) });
  }
  return known.get(last)!.doubts;
}

function wrongSlowness(setup: Setup, timed: readonly Timed[], length: number): Doubt | undefined {
  if (!crossesWrongly(setup, timed)) return undefined;
  const { along, across } = planeOf(setup, timed)!;
  const start = `the wave that was timed is not ${setup.phase}`;
  if (excess(setup, across) > excess(setup, along)) {
    const note = `${start}: its times slope by ${Math.abs(across.misfit).toFixed(1)} s/° across ` +
      "the path. It may be another earthquake's.";
    return { note, grade: "D" };
  }
  const [predicted, likely] = [predictedSlowness(setup, timed), likelyPhase(setup, timed, length)];
  const slowness = predicted === undefined
    ? `${Math.abs(along.misfit).toFixed(1)} s/° ${along.misfit > 0 ? "over" : "under"} that of T0`
    : `${(predicted + along.misfit).toFixed(1)} s/° where ${predicted.toFixed(1)} is predicted`;
  const cause = likely ? `It is likely ${likely}.` : "It may be another earthquake's.";
  return { note: `${start}: its slowness is ${slowness}. ${cause}`, grade: "D" };
}

function twoWaves(setup: Setup, timed: readonly Timed[]): Doubt | undefined {
  const share = strayShare(setup, timed);
  const note =
    `${Math.round(100 * share)}% of the times lie over ${STRAY * leewayOf(setup).gap} s ` +
    `from the rest, so two waves may have been timed. ${ADVICE}`;
  return share > 0 ? { note, grade: "C" } : undefined;
}

const apart = (seconds: number): string =>
  `${Math.abs(seconds).toFixed(1)} s ${seconds > 0 ? "after" : "before"}`;

/** The onset is judged by T0 and by the model. It is enough that one of them bears it out. */
function wrongTime(setup: Setup, timed: readonly Timed[], length: number): Doubt | undefined {
  const { phase } = setup;
  const { delay, gap } = leewayOf(setup);
  const lates = [modelDelay(setup, timed), startDelay(setup, timed)].filter((s) => s !== undefined);
  if (lates.length === 0) return undefined;
  const isDue = (time: number): boolean => lates.some((late) => Math.abs(late + time) <= delay);
  const rises = risesAround(setup, timed);
  const earlier = rises.filter((rise) => rise < -gap);

  const due = earlier.find(isDue);
  if (due !== undefined) {
    const likely = isDue(0) ? undefined : likelyPhase(setup, timed, length);
    const note = `an earlier arrival, ${apart(due)} the onset, fits the time of ${phase}. ` +
      `The wave that was timed may be ${likely ?? "a later one"}. ${ADVICE}`;
    return { note, grade: isDue(0) ? "C" : "D" };
  }
  if (!isDue(0)) {
    const likely = likelyPhase(setup, timed, length);
    const note = `the onset lies ${apart(lates[0])} the time predicted for ${phase}. ` +
      `${likely ? `The wave may be ${likely}. ` : ""}Check the phase and the origin time.`;
    return { note, grade: "C" };
  }
  // A wrong origin time can put T0 on a depth phase, or on the noise before the wave.
  const [echo] = earlier.length === 0
    ? []
    : [...phaseDelays(setup, timed)].filter(([name, after]) =>
      [`p${phase}`, `s${phase}`].includes(name) && Math.abs(after + earlier[0]) <= gap
    );
  if (echo) {
    const note =
      `an earlier arrival lies ${apart(earlier[0])} the onset, as ${phase} does before ` +
      `${echo[0]}. Check the origin time.`;
    return { note, grade: "C" };
  }
  if (rises[0] > delay && Math.abs(lates[0] + rises[0]) < Math.abs(lates[0])) {
    const note = `the energy sets in ${apart(rises[0])} the onset, nearer the time predicted for ` +
      `${phase}. Noise may have been timed. ${ADVICE}`;
    return { note, grade: "D" };
  }
  return undefined;
}
