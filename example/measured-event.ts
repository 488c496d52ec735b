import { fileURLToPath } from "node:url";
import { open, type SeismicEvent } from "../mod.ts";
import { syntheticEvent } from "./synthetic-event.ts";

/** The synthetic event after the four steps, as `recipe.json` beside this file has them. */
export function measuredExample(): Promise<SeismicEvent> {
  const recipe = fileURLToPath(new URL("recipe.json", import.meta.url));
  return open(syntheticEvent().traces, { recipe });
}
