/** The flags that say what the residuals count from. */
import { type Model, MODELS } from "../../earth/travel-time.ts";
import { parseStationTerms } from "../../formats/tables/station-terms.ts";
import { readText } from "../../io/disk.ts";
import { type Action, authored, setting } from "../../measurement/recipe/actions.ts";
import { modelFor } from "../../measurement/steps/prediction.ts";
import type { Arguments, Flag } from "./flags.ts";

export const MODEL_FLAGS: Record<string, Flag> = {
  phase: { takes: "NAME", help: "the phase (T0's label); predicts T0 for traces that have none" },
  model: {
    takes: "NAME",
    choices: MODELS,
    help: "iasp91 or ak135, for predictions and corrections (iasp91)",
  },
  "station-terms": { takes: "FILE", help: "a CSV of station,correction_s: late is positive" },
};

export function modelActions(args: Arguments): Action[] {
  const [phase, terms] = [args.text("phase"), args.text("station-terms")];
  const changes = setting({
    phase,
    model: args.text<Model>("model"),
    stationTerms: terms === undefined ? undefined : readText(terms, parseStationTerms),
  });
  const given = changes.filter(({ value }) => value !== undefined);
  return [...modelFor(phase), ...authored("person", given)];
}
