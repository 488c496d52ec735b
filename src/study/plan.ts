/** What is done with each event of a study, and `settings.json`, which holds that with no path. */
import * as v from "npm:valibot@1.6.0";
import { usualComponent } from "../earth/phases.ts";
import { AimbatError } from "../errors.ts";
import { checkRecipe, checkVersion, parseJson } from "../formats/archive/recipe-file.ts";
import type { Input } from "../formats/input-files.ts";
import { compareText } from "../gather/gather.ts";
import { textHeader } from "../gather/headers.ts";
import type { Orientation, SensorEntry } from "../gather/sensors.ts";
import { componentOf, splitChannel } from "../gather/trace.ts";
import { canonical, checkAction } from "../measurement/recipe/actions.ts";
import { isRecord } from "../schema.ts";
import { givenActions, type Instructions } from "../opening/instructions.ts";
import { digest } from "../signal/checksums.ts";
import type { PassBand } from "./bands.ts";
import { byName, freeName, RESERVED_NAMES } from "./names.ts";

export type Shard = [index: number, count: number];

export interface StudyPlan {
  instructions: Instructions;
  /** Each event is measured once for each. */
  phases?: readonly string[];
  bands?: readonly PassBand[];
  /** With 2, what the other events say of each station guides hands-free. */
  passes?: 2;
}

/** An event's own folder or file, or its files where they lie among others. */
export type InputPath = string | string[];

export interface CatalogueEvent {
  name: string;
  path: InputPath;
}

/** One event in one phase. */
export interface Task {
  /** Of its folder among the results. */
  name: string;
  /** Its name in the catalogue, which its edits have too. */
  source: string;
  /** The id of its plan, and which of that plan's phases it is. */
  plan?: string;
  phase?: string;
  /** Where its input lies. Without it, the traces among its results are measured. */
  path?: InputPath;
  /** The key of its first pass: a digest of the program, the input and the plan. */
  key?: string;
}

export const planId = ({ instructions, phases, bands, passes }: StudyPlan): string =>
  digest(canonical({ instructions, phases, bands, passes }));

/** In the order of their names. */
export function listTasks(events: readonly CatalogueEvent[], plan: StudyPlan): Task[] {
  const [id, taken] = [planId(plan), new Set(RESERVED_NAMES)];
  return events.flatMap(({ name: source, path }) =>
    (plan.phases ?? [undefined]).map((phase) => (
      {
        name: phase ? freeName(`${source}-${phase}`, taken) : source,
        source,
        plan: id,
        phase,
        path,
      }
    ))
  ).sort(byName);
}

/** One input serves several phases, but its T0 only one. So T0 is predicted unless its label names the phase. */
export function instructionsFor(
  { instructions }: StudyPlan,
  phase: string | undefined,
  input: Input,
): Instructions {
  if (!phase) return instructions;
  const { choice, settings, use } = instructions;
  const records = input.kind === "archive" ? input.measurement.gather.traces : input.seismograms;
  const label = `k${settings.startPick ?? use.picks[0]}`;
  const letter = splitChannel(choice.component ?? usualComponent(phase)).component;
  const stored = records.filter(({ headers }) => componentOf(headers) === letter);
  const labelled = (stored.length > 0 ? stored : records)
    .every(({ headers }) => textHeader(headers, label) === phase);
  return {
    ...instructions,
    settings: { ...settings, phase, ...!labelled && { startPick: "model" } },
  };
}

const FORMAT = "aimbat-settings";

/** There are several only where studies with different settings were merged. */
export function formatPlans(plans: Iterable<StudyPlan>): string {
  const distinct = new Map([...plans].map((plan) => [planId(plan), plan]));
  const studies = [...distinct].sort(([a], [b]) => compareText(a, b))
    .map(([, { instructions: { use, recipe, ...rest }, phases, bands, passes }]) => (
      // A saved event lists the headers in the order in which they are given.
      { ...JSON.parse(canonical({ ...rest, phases, bands, passes })), use, recipe }
    ));
  return JSON.stringify({ format: FORMAT, version: 1, studies }, null, 2) + "\n";
}

/** The parts that a recipe's own checks take are checked by those. */
const STORED_PLAN = v.object({
  choice: v.object({
    event: v.optional(v.string()),
    component: v.optional(v.string()),
    stations: v.optional(v.array(v.custom<SensorEntry>(isRecord))),
    orientations: v.optional(v.array(v.custom<Orientation>(isRecord))),
  }),
  use: v.custom<Instructions["use"]>(isRecord),
  configured: v.array(v.pipe(v.unknown(), v.transform(checkAction))),
  recipe: v.optional(v.pipe(v.unknown(), v.transform(checkRecipe))),
  settings: v.custom<Instructions["settings"]>(isRecord),
  exclude: v.array(v.string()),
  auto: v.boolean(),
  minima: v.optional(v.object({ ccc: v.number(), snr: v.number(), coh: v.number() })),
  phases: v.optional(v.array(v.string())),
  bands: v.optional(v.array(v.custom<PassBand>(isRecord))),
  passes: v.optional(v.literal(2)),
});

export function parsePlans(text: string): StudyPlan[] {
  const document = parseJson(text);
  checkVersion(document, FORMAT, 1);
  const { success, output } = v.safeParse(v.array(STORED_PLAN), document.studies);
  if (!success) {
    throw new AimbatError("it is damaged.\nRun batch with the study's flags to write it.");
  }
  return output.map(({ phases, bands, passes, ...instructions }) => {
    const filters = (bands ?? []).map((filter) => ({ filter }));
    [instructions.settings, ...filters].flatMap(givenActions).forEach(checkAction);
    return { instructions, phases, bands, passes };
  });
}
