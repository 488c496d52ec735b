/** `settings.json`: how a study's events were measured, with no path of the machine. */
import { join } from "node:path";
import { AimbatError } from "../../errors.ts";
import { checkRecipe, checkVersion, parseJson } from "../../formats/archive/recipe-file.ts";
import { compareText } from "../../gather/gather.ts";
import { canonical, checkAction } from "../../measurement/recipe/actions.ts";
import { isRecord } from "../../measurement/recipe/rules.ts";
import { givenActions, NO_INSTRUCTIONS } from "../../opening/instructions.ts";
import type { EventRecord } from "../../study/record.ts";
import { type Plan, SETTINGS_FILE, type Task } from "../../study/tasks.ts";
import { digestOf } from "../checksum.ts";
import { readText, statOf } from "../disk.ts";

const FORMAT = "aimbat-settings";

export const idOf = ({ instructions, phases, bands, passes }: Plan): string =>
  digestOf(canonical({ instructions, phases, bands, passes })).slice(0, 12);

/** There are several only where studies with different settings were merged. */
export function formatPlans(plans: Iterable<Plan>): string {
  const distinct = new Map([...plans].map((plan) => [idOf(plan), plan]));
  const studies = [...distinct].sort(([a], [b]) => compareText(a, b))
    .map(([, { instructions: { use, recipe, ...rest }, phases, bands, passes }]) => (
      // A saved event lists the headers in the order in which they are given.
      { ...sorted({ ...rest, phases, bands, passes }), use, recipe }
    ));
  return JSON.stringify({ format: FORMAT, version: 1, studies }, null, 2) + "\n";
}

const sorted = (value: object): object => JSON.parse(canonical(value));

export function parsePlans(text: string): Plan[] {
  const document = parseJson(text);
  checkVersion(document, FORMAT, 1);
  const damaged = new AimbatError("it is damaged.\nRun batch with the study's flags to write it.");
  if (!Array.isArray(document.studies)) throw damaged;
  return document.studies.map((study) => {
    if (!isRecord(study)) throw damaged;
    const { phases, bands, passes, ...rest } = study;
    const isWhole = [rest.choice, rest.use, rest.settings].every(isRecord) &&
      [rest.configured, rest.exclude, phases ?? [], bands ?? []].every(Array.isArray) &&
      typeof rest.auto === "boolean";
    if (!isWhole) throw damaged;
    const plan = { instructions: rest, phases, bands, passes } as unknown as Plan;
    const { configured, settings, recipe } = plan.instructions;
    const filters = (plan.bands ?? []).flatMap((filter) => givenActions({ filter }));
    [...configured, ...givenActions(settings), ...filters].forEach(checkAction);
    if (recipe) checkRecipe(recipe);
    return plan;
  });
}

/** By their ids. A file that is missing or damaged has none: the next batch writes it anew. */
export function plansIn(out: string): Map<string, Plan> {
  const path = join(out, SETTINGS_FILE);
  try {
    const plans = statOf(path) ? readText(path, parsePlans) : [];
    return new Map(plans.map((plan) => [idOf(plan), plan]));
  } catch (error) {
    if (error instanceof AimbatError) return new Map();
    throw error;
  }
}

/** In place of the id of settings, where an event's own saved measurement stands in for them. */
export const AS_SAVED = "as saved";

/** The task that gave a record, if its settings are still known. Only a failure has the input's path. */
export function taskOf(
  name: string,
  record: EventRecord,
  plans: ReadonlyMap<string, Plan>,
): Task | undefined {
  const plan: Plan | undefined = record.settings === AS_SAVED
    ? { instructions: NO_INSTRUCTIONS }
    : plans.get(record.settings ?? "");
  if (!plan) return undefined;
  const { instructions, phases } = plan;
  const settings = { ...instructions.settings, ...phases && { phase: record.phase } };
  return {
    ...plan,
    instructions: { ...instructions, settings },
    id: record.settings!,
    name,
    source: { name: record.source ?? name, path: record.failure?.open[0] ?? "" },
  };
}
