/** Whether the wave that was timed is the one that was asked for. */
import { keptIn, lastResult, type Results } from "../steps/results.ts";
import type { Setup } from "../steps/setup.ts";
import { planeOf, slownessDoubt, type Timed } from "./moveout.ts";

/** A note, and the best grade that an event with it can have. */
export interface Doubt {
  note: string;
  grade: "C" | "D";
}

function timedIn(results: Results): Timed[] {
  const last = lastResult(results);
  return last ? keptIn(last).map((index) => ({ index, time: last.picks[index]! })) : [];
}

/** The measured less the predicted slowness, in seconds per degree, if the array can tell it. */
export function slownessMisfit(setup: Setup, results: Results): number | undefined {
  const along = planeOf(setup, timedIn(results))?.along;
  return along && along.error < 1 ? along.misfit : undefined;
}

export function doubtsOnWave(setup: Setup, results: Results): Doubt[] {
  const note = slownessDoubt(setup, timedIn(results));
  return note ? [{ note, grade: "D" }] : [];
}
