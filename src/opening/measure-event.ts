/** Measuring one event from start to end: opening it, the automatic choices, and the four steps. */
import { autoActions, type Search } from "../auto/auto.ts";
import { selectByQuality } from "../auto/thresholds.ts";
import { AimbatError, type Warn } from "../errors.ts";
import type { Input } from "../formats/input-files.ts";
import { tracesNamed } from "../gather/gather.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { type Action, authored, type Change, setting } from "../measurement/recipe/actions.ts";
import { Decisions } from "../measurement/recipe/decisions.ts";
import { STEPS } from "../measurement/recipe/settings.ts";
import type { Instructions } from "./instructions.ts";
import { openEvent } from "./open-event.ts";
import { carryOverDecisions } from "./saved-work.ts";

/** What is left to the program: every open choice, or the traces that fall under the minima. */
export type Automation = Pick<Instructions, "auto" | "minima">;

/** `input` can be measured again. */
export function measureEvent(input: Input, instructions: Instructions, warn: Warn): Measurement {
  return runSteps(openToMeasure(input, instructions, warn), instructions);
}

/** With all four steps asked for, and none run. */
export function openToMeasure(input: Input, instructions: Instructions, warn: Warn): Measurement {
  const { exclude, minima } = instructions;
  const measurement = openEvent(
    input,
    instructions,
    warn,
    dropEarlierPicks,
    (opened, work) => carryOverDecisions(opened, work, warn, instructions.settings),
  );
  const given = [...exclusions(measurement, exclude, warn), ...minima ? setting({ minima }) : []];
  measurement.apply([...missingSteps(measurement), ...authored("person", given)]);
  return measurement;
}

/** `opened` keeps its decisions, and remembers what was computed. */
export function runSteps(
  opened: Measurement,
  { auto, minima }: Automation,
  search?: Search,
): Measurement {
  const measurement = opened.trial(opened.decisions);
  if (auto) measurement.apply(autoActions(measurement, search));
  // Hands-free takes back what a recipe's minima had deselected.
  if (auto || minima) applyMinima(measurement);
  measurement.results();
  return measurement;
}

export function applyMinima(measurement: Measurement): void {
  const minima = measurement.decisions.get("minima");
  if (minima) measurement.apply(selectByQuality(measurement, minima));
}

/** The steps that nobody has asked for. They are no person's decision. */
function missingSteps({ plan, decisions }: Measurement): Action[] {
  return STEPS.filter((step) => !plan[step]).flatMap((set): Action[] => [
    ...decisions.all.filter((action) => action.set === set).map(({ by }) => ({ set, by })),
    { set, value: "run", by: "default", why: "measuring runs all four steps" },
  ]);
}

/** Of an earlier measurement in the headers, only the rejected traces carry over. */
export function dropEarlierPicks(asRead: Measurement): Measurement {
  const kept = asRead.decisions.all.filter(({ set }) => set === "selected" || set === "startPick");
  return asRead.fork(new Decisions(kept));
}

function exclusions({ gather }: Measurement, names: string[], warn: Warn): Change[] {
  return names.flatMap((name) => {
    try {
      return tracesNamed(gather, name).map(({ id }): Change => (
        { set: "selected", trace: id, value: false, why: "excluded by hand" }
      ));
    } catch (error) {
      if (!(error instanceof AimbatError)) throw error;
      warn(`cannot exclude ${name}: ${error.message}`);
      return [];
    }
  });
}
