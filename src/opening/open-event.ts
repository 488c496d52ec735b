/** The one way to open an event: configure, replay the recipe, lay the person's settings over. */
import type { Warn } from "../errors.ts";
import { type Input, measurementOf } from "../formats/input-files.ts";
import type { Measurement } from "../measurement/measurement.ts";
import type { Action } from "../measurement/recipe/actions.ts";
import { replay } from "../measurement/recipe/recipe.ts";
import { checkGivenInterval, givenActions, type Instructions, readingOf } from "./instructions.ts";
import {
  movedStart,
  restoreStartHeader,
  resumeSavedWork,
  type SavedWork,
  savedWork,
} from "./saved-work.ts";

/**
 * A measurement of its own, with nothing to undo. `prepare` may change what the headers hold before
 * anything is laid over it. A saved event has its own settings, so it is neither prepared nor
 * configured. `applySavedWork` brings in the decisions that a Save kept beside the files.
 */
export function openEvent(
  input: Input,
  instructions: Instructions,
  warn: Warn,
  prepare = (asRead: Measurement): Measurement => asRead,
  applySavedWork: (opened: Measurement, work: SavedWork, warn: Warn) => Measurement =
    resumeSavedWork,
): Measurement {
  const asRead = measurementOf(input, readingOf(instructions), warn);
  checkGivenInterval(asRead.gather, [
    ...instructions.configured,
    ...givenActions(instructions.settings),
  ]);
  const work = savedWork(input, asRead.gather, warn);
  let opened = input.kind === "archive"
    ? asRead.fork()
    : configure(prepare(work ? restoreStartHeader(asRead, work) : asRead), instructions);
  // A complete recipe replaces every decision.
  if (work && !instructions.recipe?.complete) opened = applySavedWork(opened, work, warn);
  if (instructions.recipe) replay(opened, instructions.recipe).forEach(warn);
  const moved = work && movedStart(work, instructions.settings.startPick);
  if (moved) {
    warn(`the starting pick is read from ${work.startHeader.toUpperCase()}: ${moved.why}.`);
  }
  const start: Action[] = moved ? [{ ...moved, by: "person" }] : [];
  return opened.fork(opened.after([...givenActions(instructions.settings), ...start]));
}

function configure(measurement: Measurement, { configured }: Instructions): Measurement {
  // Picks in the input were made with the band that it records, or with none.
  const isPicked = measurement.decisions.get("align");
  measurement.apply(configured.filter(({ set }) => set !== "filter" || !isPicked));
  return measurement;
}
