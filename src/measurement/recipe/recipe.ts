/** The recipe as it is stored and replayed. docs/reference/formats.md describes it. */
import { stepKeyText } from "./plan.ts";
import * as v from "npm:valibot@1.6.0";
import { abridged } from "../../abridged.ts";
import { AimbatError } from "../../errors.ts";
import { pointsDown } from "../../gather/sensors.ts";
import type { Trace } from "../../gather/trace.ts";
import { isRecord, recordOf, rule } from "../../schema.ts";
import { digest } from "../../signal/checksums.ts";
import {
  type Action,
  type Anchors,
  type Author,
  authored,
  canonical,
  checkAction,
  setting,
} from "./actions.ts";
import { Decisions } from "./decisions.ts";
import { HEADER_USE, USUAL_HEADERS } from "./input-decisions.ts";
import type { Measurement } from "../measurement.ts";
import { describeReason, type Reason } from "../steps/reasons.ts";
import type { Results } from "../steps/results.ts";
import { DEFAULTS, PARTS, type SettingName, STEPS } from "./settings.ts";

export const RECIPE_VERSION = 2;

export interface Decision {
  value: unknown;
  by: Author;
  why?: string;
  seenWith?: string;
  anchors?: Anchors;
  /** What a null came to. It is for the reader: replay works it out again. */
  resolved?: unknown;
}

/** `recipeActions` checks each decision, as it does any action. */
const decisionsBy = <T>(name: string): v.GenericSchema<Record<string, T>> =>
  v.custom(isRecord, `"${name}" must be an object.`);

/** Each message is a whole sentence, for one who edits a recipe by hand. */
export const RECIPE = v.object({
  format: v.literal("aimbat-recipe"),
  version: v.number(),
  /** A complete recipe replaces all decisions. Any other is laid over them. */
  complete: v.boolean(`"complete" must be true or false.`),
  /** `id` and `event` are for the reader. */
  id: v.optional(v.unknown()),
  event: v.optional(v.unknown()),
  /** Whether verticals that point down were turned. Without it, a replay leaves them as stored. */
  upright: v.optional(v.boolean(`"upright" must be true or false.`)),
  /** Where they are not the usual ones. */
  headers: v.optional(
    v.message(
      HEADER_USE,
      `"headers" is damaged.\nGive it the form ${JSON.stringify(USUAL_HEADERS)}.`,
    ),
  ),
  settings: decisionsBy<Decision>("settings"),
  traces: decisionsBy<Record<string, Decision>>("traces"),
  /** Of each trace's samples and starting pick, and of the results. They are only compared. */
  digests: v.optional(rule(
    `"digests" is damaged.\nRemove it: replay works without it.`,
    v.object({ traces: recordOf(v.unknown()), results: v.optional(v.unknown()) }),
  )),
});
export type Recipe = v.InferOutput<typeof RECIPE>;

/** A recipe that holds these actions and no more. */
export function partialRecipe(actions: readonly Action[]): Recipe {
  const decisions = (list: Action[]): Record<string, Decision> =>
    Object.fromEntries(
      list.map((
        { set, value, by, why, seenWith, anchors },
      ) => [set, { value, by, why, seenWith, anchors }]),
    );
  const byTrace = Map.groupBy(actions.filter((a) => a.trace !== undefined), (a) => a.trace!);
  return {
    format: "aimbat-recipe",
    version: RECIPE_VERSION,
    complete: false,
    settings: decisions(actions.filter((action) => action.trace === undefined)),
    traces: Object.fromEntries([...byTrace].map(([id, list]) => [id, decisions(list)])),
  };
}

/** The complete recipe of a measurement, which is first brought up to date. */
export function recipeOf(measurement: Measurement): Recipe {
  const { gather, setup } = measurement;
  const results = measurement.results();
  const { settings, traces } = partialRecipe(resolvedActions(measurement));
  const resolved = {
    phase: setup.phase,
    model: setup.predictsAll ? setup.model : undefined,
    delta: setup.delta,
    fineWindow: results.sync?.window,
    maxLag: results.mccc?.maxLag,
  };
  for (const [name, value] of Object.entries(resolved)) {
    if (settings[name].value === null) settings[name].resolved = value;
  }
  return {
    format: "aimbat-recipe",
    version: RECIPE_VERSION,
    complete: true,
    id: recipeId(measurement),
    event: gather.quake.name,
    upright: !gather.traces.some(({ headers }) => pointsDown(headers)),
    ...headersOf(measurement),
    settings: Object.fromEntries(Object.keys(DEFAULTS).map((name) => [name, settings[name]])),
    traces,
    digests: { traces: traceDigests(measurement), results: resultsDigest(results) },
  };
}

/** The part of a recipe that keeps a lab's choice of headers. */
export function headersOf({ use }: Measurement): Pick<Recipe, "headers"> {
  return canonical(use) === canonical(USUAL_HEADERS) ? {} : { headers: use };
}

/** A short digest of the values in force, whoever decided them. */
export function recipeId(measurement: Measurement): string {
  // Anchors and minima count by what they came to: an offset, and deselections.
  const decisions = new Decisions(
    resolvedActions(measurement).map((action) => ({ ...action, anchors: undefined })),
  );
  // Attenuation changes no time, and the table states its reference frequency.
  const unread: SettingName[] = ["reversals", "minima", "attenuation", "referenceHz"];
  const values = decisions.fingerprint(PARTS.filter((part) => !unread.includes(part)));
  // Version 1 knew only the rule "any", and its recipes keep their ids.
  const reversals = decisions.get("reversals");
  return digest(reversals === "any" ? values : `${values}\nreversals=${reversals}`).slice(0, 8);
}

/** Every setting, with nothing left that a later save into the input could change. */
function resolvedActions(measurement: Measurement): Action[] {
  const { plan, decisions } = measurement;
  const { sync } = measurement.results();
  const defaults = authored("default", setting(DEFAULTS)).map(checkAction);
  const { inForce } = new Decisions([...defaults, ...decisions.all]);
  const resolved = inForce.map((decided): Action => {
    const action: Action = decided.by === "study" ? { ...decided, by: "person" } : decided;
    const step = STEPS.find((step) => step === action.set);
    if (step && plan[step]) {
      const value = plan[step].fromInput ? "input" : "run";
      const seenWith = plan[step].fromInput ? action.seenWith : undefined;
      return { set: step, value, by: action.by, why: action.why, seenWith };
    }
    if (action.set === "onset" && action.anchors && sync) return { ...action, value: sync.offset };
    const moved = action.set === "onset" && action.value === "input" && sync &&
      !plan.sync?.fromInput;
    // An input whose T2 lies on its T1 had no onset picked.
    return moved ? { ...action, value: sync.offset || null } : action;
  });
  // A step that takes the input's picks must know the decisions as they are written, or it would run.
  const written = new Decisions(resolved);
  return resolved.map((action) => {
    const step = STEPS.find((step) => step === action.set);
    return step && action.seenWith ? { ...action, seenWith: stepKeyText(step, written) } : action;
  });
}

const sampleDigests = new WeakMap<Float32Array, string>();

/**
 * By trace id. A predicted T0 is left out, so that a saved event opens whatever a later release
 * predicts.
 */
export function traceDigests(
  { gather, setup }: Measurement,
  pickOf = (trace: Trace): number | undefined => setup.givenPick(trace),
): Record<string, string> {
  return Object.fromEntries(gather.traces.map((trace) => {
    const { id, samples, delta, begin } = trace;
    if (!sampleDigests.has(samples)) sampleDigests.set(samples, digest(samples));
    // A T0 set by hand counts, not the header that saving it replaces.
    const pick = pickOf(trace);
    return [id, digest(`${sampleDigests.get(samples)} ${delta} ${begin} ${pick}`)];
  }));
}

function resultsDigest(results: Results): string {
  const { align, refine, mccc } = results;
  // A reason of no words counts as none, as in the digests that are stored.
  const isUsed = (reason: Reason | null): boolean => !reason || describeReason(reason) === "";
  const times = [align, refine, mccc].map((step) =>
    step?.picks.map((pick, i) =>
      `${pick === null ? "" : Math.round(pick * 1e5)} ${step.polarities[i]} ${
        isUsed(step.reasons[i])
      }`
    )
  );
  return digest(canonical(times));
}

/** Checks a recipe from a file, and gives its actions. */
export function recipeActions(recipe: Recipe): Action[] {
  const read = (decisions: unknown, trace?: string): Action[] => {
    if (!isRecord(decisions)) throw new AimbatError(`"${trace ?? "settings"}" must be an object.`);
    return Object.entries(decisions).map(([set, decision]) => {
      if (!isRecord(decision) || decision.value === undefined) {
        throw new AimbatError(`"${set}" has no value.\nWrite "${set}": { "value": … }.`);
      }
      // Outside its picker, a click is a person's decision like any other.
      const by = [undefined, "study", "picker"].some((by) => by === decision.by)
        ? "person"
        : decision.by;
      return checkAction({ ...decision, by, set, trace });
    });
  };
  const perTrace = Object.entries(recipe.traces).flatMap(([id, decisions]) => read(decisions, id));
  return [...read(recipe.settings), ...perTrace];
}

/** Applies a recipe and computes its steps. Returns what differs from when the recipe was made. */
export function replay(measurement: Measurement, recipe: Recipe): string[] {
  const { traces } = measurement.gather;
  const ids = new Set(traces.map((trace) => trace.id));
  const actions = recipeActions(recipe).filter(({ trace }) =>
    trace === undefined || ids.has(trace)
  );
  const base = recipe.complete ? new Decisions([]) : measurement.decisions;
  measurement.replace(base.with(actions), "mccc");

  const digests = new Map(Object.entries(recipe.digests?.traces ?? {}));
  const named = new Set([...digests.keys(), ...Object.keys(recipe.traces)]);
  const now = traceDigests(measurement);
  // A T0 that was predicted then may have been saved since. The results' digest checks its value.
  const unpicked = measurement.decisions.get("model") && traceDigests(measurement, () => undefined);
  const changed = [...ids].filter((id) =>
    digests.has(id) && ![now[id], unpicked?.[id]].some((one) => one === digests.get(id))
  );
  const differences = ([
    ["are in the recipe but not in the input", [...named].filter((id) => !ids.has(id))],
    ["are not in the recipe", recipe.digests ? [...ids].filter((id) => !named.has(id)) : []],
    ["have other samples or another starting pick", changed],
  ] as const).filter(([, list]) => list.length > 0).map(([how, list]) =>
    `the data differ from the recipe's: ${list.length} traces ${how} (${abridged(list)}).`
  );
  if (recipe.headers && canonical(recipe.headers) !== canonical(measurement.use)) {
    differences.push("the recipe keeps its picks in other SAC headers than this event does.");
  }
  const same = !recipe.digests || recipe.digests.results === resultsDigest(measurement.results());
  if (same || differences.length > 0) return differences;
  const cause = STEPS.some((step) => recipe.settings[step]?.value === "input")
    ? "it takes picks from the input, and those may have been saved over since"
    : "it was edited, or made by another release";
  return [`the samples are the same, but the results differ from the recipe's: ${cause}.`];
}
