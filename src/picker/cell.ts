/** What was decided in a picker, as the library's calls. */
import { type Action, canonical } from "../measurement/recipe/actions.ts";
import { heldT1 } from "../measurement/recipe/pins.ts";
import { planSteps } from "../measurement/recipe/plan.ts";
import { DEFAULTS, PICKS, type Settings } from "../measurement/recipe/settings.ts";
import type { View } from "../measurement/view.ts";
import { literal } from "./literal.ts";

const call = (method: string, ...values: unknown[]): string =>
  `event.${method}(${values.map(literal).filter((text) => text !== "{}").join(", ")});`;

/** The calls that give a newly opened `event` the same decisions, after a note on how to open it. */
export function recipeCell(view: View): string {
  const { decisions, inputDecisions } = view.setup;
  const plan = planSteps(decisions, inputDecisions);
  // A configuration file or an older recipe may give a default that the library does not have.
  const unusual = <K extends keyof Settings>(part: K): Settings[K] | undefined =>
    canonical(decisions.get(part)) === canonical(DEFAULTS[part]) ? undefined : decisions.get(part);
  const isOwn = ({ by }: Action): boolean => by !== "input" && by !== "default";
  const own = <K extends keyof Settings>(part: K): Settings[K] | undefined => {
    const by = decisions.action(part)?.by ?? "input";
    return by === "input" ? undefined : by === "default" ? unusual(part) : decisions.get(part);
  };
  const runs = (step: keyof typeof plan): boolean => plan[step]?.fromInput === false;
  const holds = ({ set, trace }: Action): boolean =>
    set !== "t1" || heldT1(decisions, trace!) !== undefined;
  const onset = decisions.get("onset");
  const component = view.traces[0].channel.at(-1);
  const opening = literal({
    component: component === "R" || component === "T" ? component : undefined,
    pick: unusual("startPick"),
    origin: unusual("origin"),
    phase: unusual("phase"),
    model: unusual("model"),
    stationTerms: unusual("stationTerms"),
    delta: unusual("delta"),
    taper: unusual("taper"),
    wholeSamples: unusual("wholeSamples"),
  });

  return [
    opening !== "{}" && `// The event must be opened with ${opening}`,
    own("filter") !== undefined && call("filter", own("filter")),
    ...traceCalls(view, decisions.inForce.filter(isOwn).filter(holds)),
    runs("align") &&
    call("align", {
      window: own("window"),
      maxShift: own("maxShift"),
      shiftLimit: own("shiftLimit"),
      reversals: unusual("reversals"),
      ...own("iccs"),
    }),
    (runs("sync") || own("onset") !== undefined || own("fineWindow")) &&
    call("pickOnset", {
      offset: onset === "input" ? view.results.sync?.offset : onset,
      window: decisions.get("fineWindow"),
      anchors: decisions.action("onset")?.anchors,
    }),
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
    const isPick = PICKS.some((pick) => pick === set);
    return isPick ? call("setPick", stations, set, value, { anchors }) : [];
  });
}
