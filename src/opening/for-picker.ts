/** Opening an event for a picker outside a notebook, whose Save writes into the input. */
import type { Warn } from "../errors.ts";
import type { Input } from "../formats/input-files.ts";
import { Measurement } from "../measurement/measurement.ts";
import { authored, setting } from "../measurement/recipe/actions.ts";
import { Decisions } from "../measurement/recipe/decisions.ts";
import { replay } from "../measurement/recipe/recipe.ts";
import { type SettingName, STEPS } from "../measurement/recipe/settings.ts";
import { checkWindowsFit } from "../measurement/steps/window-fit.ts";
import {
  checkGivenInterval,
  givenActions,
  givenOrigin,
  type Instructions,
} from "./instructions.ts";
import { openEvent } from "./open-event.ts";

export interface PickerStart {
  /** As the instructions leave it, but for their recipe. */
  measurement: Measurement;
  /** Replays the recipe, if there is one, as work that can be undone and is not yet saved. */
  resume(): void;
}

/** `plain` is for viewing and picking: the input's picks stay headers, and no step ever runs. */
export function pickerStart(
  input: Input,
  instructions: Instructions,
  warn: Warn,
  plain = false,
): PickerStart {
  const { recipe, settings: { startPick, ...settings }, ...rest } = instructions;
  const origin = givenOrigin(instructions);
  const started = (asRead: Measurement): Measurement =>
    startPick === undefined ? asRead : startingAt(asRead, startPick, warn);
  let opened = openEvent(input, { ...rest, settings: { origin } }, warn, started);
  // An .aimbat file has its picks only as the results of its steps, so those stay.
  const saved = opened.fork();
  if (input.kind === "archive") opened = started(opened);
  else if (plain) opened = withoutSteps(opened);

  const given = givenActions(settings);
  checkGivenInterval(opened.gather, given);
  checkWindowsFit(opened, given);
  const wasFromInput = opened.plan.align?.fromInput;
  opened.apply(given);
  if (wasFromInput && !opened.plan.align?.fromInput) {
    // The input's picks stay until ICCS-A is pressed, whatever window is given for that step.
    opened.apply(authored("person", setting({ align: "input" })));
  }
  const isRedirected = input.kind === "archive" && (startPick ?? settings.phase) !== undefined;
  const measurement = isRedirected ? forAnotherWave(saved, opened, warn) : opened.fork();
  const resume = (): void => {
    if (!recipe) return;
    replay(measurement, recipe).forEach(warn);
    measurement.apply(given, "mccc");
  };
  return { measurement, resume };
}

/** The decisions that say where a wave is, and so hold for no other. */
const OF_ONE_WAVE: readonly SettingName[] = [...STEPS, "onset", "fineWindow", "t1", "t2", "t3"];

/**
 * Where another phase or starting pick moves T0, the measurement starts afresh. A header that held
 * one phase does not hold another, so that one is predicted.
 */
function forAnotherWave(before: Measurement, after: Measurement, warn: Warn): Measurement {
  const { statedPhase } = before.setup;
  const isOtherPhase = statedPhase !== undefined && statedPhase !== after.setup.phase &&
    before.decisions.get("startPick") === after.decisions.get("startPick");
  const moved = after.fork(after.after(givenActions(isOtherPhase ? { startPick: "model" } : {})));
  if (
    moved.gather.traces.every((trace) =>
      moved.setup.startPick(trace) === before.setup.startPick(trace)
    )
  ) {
    return moved;
  }
  if (before.plan.sync) {
    warn("the starting pick has moved, so the onset and the picks are dropped.");
  }
  const kept = moved.decisions.all.filter(({ set, by }) =>
    by !== "automatic" && !OF_ONE_WAVE.includes(set)
  );
  return new Measurement(moved.gather, moved.use, new Decisions(kept));
}

/** With the starting pick in `header`, and the picks that were saved from there restored. */
export function startingAt(measurement: Measurement, header: string, warn: Warn): Measurement {
  const { gather, use, inputDecisions, decisions } = measurement;
  const actions = givenActions({ startPick: header });
  const [home, ...written] = use.picks;
  if (written.includes(header) && inputDecisions.get("align")) {
    warn(
      `${header.toUpperCase()} holds measured picks, so the starting pick is taken from ` +
        `${home.toUpperCase()}, where Save keeps it.`,
    );
    return measurement;
  }
  if (header === "model" || written.includes(header) || !decisions.equals(inputDecisions)) {
    return measurement.fork(measurement.after(actions));
  }
  return new Measurement(gather, {
    ...use,
    picks: [header, use.picks[1], use.picks[2], use.picks[3]],
  });
}

function withoutSteps(measurement: Measurement): Measurement {
  const actions = measurement.decisions.all.filter(({ set }) =>
    !STEPS.some((step) => step === set)
  );
  return measurement.fork(new Decisions(actions));
}
