import type { Action, Anchors } from "../measurement/recipe/actions.ts";
import { heldT1 } from "../measurement/recipe/pins.ts";
import { planSteps } from "../measurement/recipe/plan.ts";
import { DEFAULTS, PICKS, type Settings } from "../measurement/recipe/settings.ts";
import type { View } from "../measurement/view.ts";
import { isRecord } from "../schema.ts";

/** A value as TypeScript. Text goes through JSON, so it stays text. */
function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if (!isRecord(value)) return JSON.stringify(value);
  // A null option is left out, except the offset, which `pickOnset` requires.
  const fields = Object.entries(value).filter(([name, item]) =>
    item !== undefined && (item !== null || name === "offset")
  );
  return fields.length > 0
    ? `{ ${fields.map(([name, item]) => `${name}: ${literal(item)}`).join(", ")} }`
    : "";
}

function call(method: string, ...values: unknown[]): string {
  return `event.${method}(${values.map(literal).filter(Boolean).join(", ")});`;
}

/** Adds the anchors to a call's options, on a line of their own. */
function withAnchors(text: string, anchors?: Anchors): string {
  return anchors
    ? text.replace(/ }\);$/, () => `,\n  anchors: ${JSON.stringify(anchors)} });`)
    : text;
}

/** The calls that give a newly opened `event` the same decisions. */
export function recipeCell(view: View): string {
  const { decisions, inputDecisions } = view.setup;
  const plan = planSteps(decisions, inputDecisions);
  const isOwn = (action?: Action): boolean =>
    !!action && action.by !== "input" && action.by !== "default";
  const own = <K extends keyof Settings>(part: K): Settings[K] | undefined =>
    isOwn(decisions.action(part)) ? decisions.get(part) : undefined;
  const runs = (step: keyof typeof plan): boolean => plan[step]?.fromInput === false;
  const holds = ({ set, trace }: Action): boolean =>
    set !== "t1" || heldT1(decisions, trace!) !== undefined;
  const onset = decisions.get("onset");
  // An older recipe's rule is nobody's own decision, and must be copied all the same.
  const reversals = decisions.get("reversals");

  return [
    own("filter") !== undefined && call("filter", own("filter")),
    ...traceCalls(view, decisions.inForce.filter(isOwn).filter(holds)),
    runs("align") &&
    call("align", {
      window: own("window"),
      maxShift: own("maxShift"),
      shiftLimit: own("shiftLimit"),
      reversals: reversals === DEFAULTS.reversals ? undefined : reversals,
      ...own("iccs"),
    }),
    (runs("sync") || own("onset") !== undefined || own("fineWindow")) &&
    withAnchors(
      call("pickOnset", {
        offset: onset === "input" ? view.results.sync?.offset : onset,
        window: decisions.get("fineWindow"),
      }),
      decisions.action("onset")?.anchors,
    ),
    runs("refine") && call("refine", { maxShift: own("fineMaxShift") }),
    runs("mccc") &&
    call("mccc", {
      maxLag: own("maxLag"),
      weights: own("weights"),
      nearbyChoices: own("nearbyChoices"),
    }),
    own("attenuation") && plan.mccc && call("attenuation", { referenceHz: own("referenceHz") }),
  ].filter(Boolean).join("\n");
}

function traceCalls({ traces }: View, actions: Action[]): string[] {
  const namesakes = Map.groupBy(traces, (trace) => trace.name);
  const shortest = new Map(traces.map(({ id, name, network, station }) => {
    const plain = /^[\w-]+$/.test(network) && /^[\w-]+$/.test(station);
    return [id, plain && namesakes.get(name)!.length === 1 ? name : id];
  }));
  const alike = Map.groupBy(
    actions.filter((action) => action.trace !== undefined),
    ({ set, value, why, anchors }) => JSON.stringify([set, value, why, anchors]),
  );
  return [...alike.values()].flatMap((group) => {
    const { set, value, why, anchors } = group[0];
    const names = group.map((action) => shortest.get(action.trace!));
    const stations = names.length === 1 ? names[0] : names;
    if (set === "selected") {
      return value ? call("select", stations) : call("deselect", stations, { reason: why });
    }
    if (set === "polarity") return call("setPolarity", stations, value);
    if (set === "markedWindow") return call("markWindow", stations, value);
    if (!PICKS.some((pick) => pick === set)) return [];
    const pick = call("setPick", stations, set, value);
    return anchors
      ? pick.replace(/\);$/, () => `, {\n  anchors: ${JSON.stringify(anchors)} });`)
      : pick;
  });
}
