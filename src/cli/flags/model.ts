/** The flags that say what the residuals count from. */
import { MODELS } from "../../earth/travel-time.ts";
import type { Flag } from "./flags.ts";

export const MODEL_FLAGS: Record<string, Flag> = {
  phase: { takes: "NAME", help: "the phase (T0's label); predicts T0 for traces that have none" },
  model: {
    takes: "NAME",
    choices: MODELS,
    help: "iasp91 or ak135, for predictions and corrections (iasp91)",
  },
  "station-terms": { takes: "FILE", help: "a CSV of station,correction_s: late is positive" },
};
