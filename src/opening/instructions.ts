/** All that a person says about how to open and measure an event, whatever the front end. */
import type { Minima } from "../auto/thresholds.ts";
import { usualComponent } from "../earth/phases.ts";
import { UsageError } from "../errors.ts";
import type { Reading } from "../formats/input-files.ts";
import type { Selection } from "../gather/choose.ts";
import { type Action, authored, setting } from "../measurement/recipe/actions.ts";
import { type HeaderUse, USUAL_HEADERS } from "../measurement/recipe/input-decisions.ts";
import type { Recipe } from "../measurement/recipe/recipe.ts";
import type { Settings } from "../measurement/recipe/settings.ts";
import { modelFor } from "../measurement/steps/prediction.ts";
import { message, option } from "../remedies.ts";
import { checkInterval } from "../gather/condition.ts";
import type { Gather } from "../gather/gather.ts";

/** Plain data with every file already read, so that it can go to a worker and be digested. */
export interface Instructions {
  choice: Selection;
  use: HeaderUse;
  /** The settings of a lab's configuration. */
  configured: Action[];
  recipe?: Recipe;
  /** What the person gave. It lies over the recipe. */
  settings: Partial<Settings>;
  /** Names of the traces to deselect. */
  exclude: string[];
  auto: boolean;
  minima?: Minima;
}

export const NO_INSTRUCTIONS: Instructions = {
  choice: {},
  use: USUAL_HEADERS,
  configured: [],
  settings: {},
  exclude: [],
  auto: false,
};

/** The origin that a person gave, or else their recipe. The gather is built with it. */
export function givenOrigin({ settings, recipe }: Instructions): string | undefined {
  return settings.origin ?? recipe?.settings.origin?.value as string | null ?? undefined;
}

/** Among mixed components, the phase chooses, or else the traces that the recipe names. */
export function readingOf(instructions: Instructions): Reading {
  const { choice, use, settings, recipe } = instructions;
  const { value, resolved } = recipe?.settings.phase ?? {};
  const phase = settings.phase ?? (value ?? resolved ?? undefined) as string | undefined;
  const letters = new Set(
    Object.keys(recipe?.digests?.traces ?? {}).map((id) => /\.\w*(\w)(:|#|$)/.exec(id)?.[1]),
  );
  const [recorded] = letters.size === 1 && !settings.phase ? letters : [];
  return {
    choice,
    use,
    origin: givenOrigin(instructions),
    phase,
    preferred: recorded ?? (phase && usualComponent(phase)),
    asStored: recipe?.complete && !recipe.upright,
  };
}

/** Fails where one event's origin time would go to several. */
export function checkOriginFor(events: number, instructions: Instructions): void {
  const origin = givenOrigin(instructions);
  if (events < 2 || origin === undefined || origin === "reference") return;
  const problem = `the origin ${origin} is that of one event, and there are ${events}.`;
  const when = "if the files' reference time is the origin, or measure each event by itself";
  throw new UsageError(message`${problem}\nGive ${option("origin", "reference")} ${when}.`);
}

/** The actions that a person's settings stand for. */
export function givenActions(settings: Partial<Settings>): Action[] {
  const given = setting(settings).filter(({ value }) => value !== undefined);
  return [...modelFor(settings.phase ?? undefined), ...authored("person", given)];
}

/** Fails if the last of these actions to set the interval sets one that would only fill the memory. */
export function checkGivenInterval({ traces }: Gather, actions: readonly Action[]): void {
  const delta = actions.findLast(({ set }) => set === "delta")?.value;
  if (typeof delta === "number") checkInterval(traces, delta);
}
