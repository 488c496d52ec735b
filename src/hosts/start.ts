/** The measurement that a picker outside a notebook starts from. */
import type { Warn } from "../formats/input-files.ts";
import { authored, checkAction, setting } from "../measurement/recipe/actions.ts";
import { Decisions } from "../measurement/recipe/decisions.ts";
import { Measurement } from "../measurement/measurement.ts";
import { STEPS } from "../measurement/recipe/settings.ts";

/** With the starting pick in `header`, and the picks that were saved from there restored. */
export function startingAt(measurement: Measurement, header: string, warn: Warn): Measurement {
  const { gather, use, inputDecisions, decisions } = measurement;
  const actions = authored("person", setting({ startPick: header })).map(checkAction);
  const [home, ...written] = use.picks;
  if (written.includes(header) && inputDecisions.get("align")) {
    warn(
      `${header.toUpperCase()} holds measured picks, so the starting pick is taken from ` +
        `${home.toUpperCase()}, where Save keeps it.`,
    );
    return measurement;
  }
  if (written.includes(header) || !decisions.equals(inputDecisions)) {
    return measurement.fork(measurement.after(actions));
  }
  return new Measurement(gather, {
    ...use,
    picks: [header, use.picks[1], use.picks[2], use.picks[3]],
  });
}

/** For plain viewing and picking: the input's picks stay headers, and no step ever runs. */
export function withoutSteps(measurement: Measurement): Measurement {
  const actions = measurement.decisions.all.filter(({ set }) =>
    !STEPS.some((step) => step === set)
  );
  return measurement.fork(new Decisions(actions));
}
