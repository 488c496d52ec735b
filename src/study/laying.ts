/** Between edits and measurements: laying them over a study's settings, and telling them from those. */
import { abridged } from "../abridged.ts";
import { definedIn } from "../defined.ts";
import { AimbatError } from "../errors.ts";
import { type Input, measurementOf } from "../formats/input-files.ts";
import { type Gather, tracesNamed } from "../gather/gather.ts";
import { referenceTime } from "../gather/headers.ts";
import { channelId } from "../gather/trace.ts";
import { Measurement } from "../measurement/measurement.ts";
import { type Action, authored, canonical, type Change } from "../measurement/recipe/actions.ts";
import { partOf } from "../measurement/recipe/actions.ts";
import { Decisions } from "../measurement/recipe/decisions.ts";
import { lastingEdits } from "../measurement/recipe/lasting.ts";
import { actionsIn } from "../measurement/recipe/recipe.ts";
import { type Settings, STEPS } from "../measurement/recipe/settings.ts";
import { givenActions, givenOrigin, type Instructions } from "../opening/instructions.ts";
import { openEvent } from "../opening/open-event.ts";
import { checkEdit, type Edit, isOfRecipe, isOpening, nameOf, ofBand } from "./edits.ts";
import { onDate, type StationEdit, takenBack, valueOf } from "./edits.ts";
import { type Chosen, chosenIn } from "./record.ts";

const asRead = (input: Input, instructions: Instructions): Measurement =>
  measurementOf(input, instructions.choice, instructions.use, givenOrigin(instructions));

/** The phase that the study asks of an event, before any edit. Its edits are kept under it. */
export function askedPhase(input: Input, instructions: Instructions): string {
  const { settings: { phase, startPick }, recipe } = instructions;
  const named = phase ?? recipe?.settings.phase?.value as string | null;
  if (named) return named;
  const opened = asRead(input, instructions);
  return opened.fork(opened.after(givenActions({ startPick }))).setup.phase;
}

/** The UTC date and time of the origin, or else of the records. */
export function dateOf({ quake, traces }: Gather): string | null {
  const time = quake.origin ?? referenceTime(traces[0].headers);
  return time === undefined ? null : new Date(time).toISOString();
}

/** The instructions with the edits that say how the input is opened. */
export function withOpening(instructions: Instructions, edits: readonly Edit[]): Instructions {
  const { choice, settings, exclude, use } = instructions;
  const all = ofBand(edits);
  const [phase, startPick, origin, component] = [
    valueOf(all, "phase"),
    valueOf(all, "startPick"),
    valueOf(all, "origin"),
    valueOf(all, "component"),
  ];
  const opening = {
    choice: { ...choice, ...definedIn({ component }) },
    settings: { ...settings, ...definedIn({ phase, startPick, origin }) },
  };
  if (!valueOf(all, "picks")) return { ...instructions, ...opening };
  // Picks in the input were made with settings of their own, and any other would outdate them.
  const kept: Partial<Settings> = definedIn({
    phase: opening.settings.phase,
    origin: opening.settings.origin,
    model: settings.model,
    stationTerms: settings.stationTerms,
    attenuation: settings.attenuation,
    referenceHz: settings.referenceHz,
  });
  return { ...opening, use, exclude, settings: kept, configured: [], auto: false };
}

/** The input as it is measured. With a person's picks in it, it counts as a saved event. */
export function inputWith(input: Input, instructions: Instructions, edits: readonly Edit[]): Input {
  if (input.kind === "archive" || !valueOf(edits, "picks")) return input;
  return savedAs(openEvent(input, instructions, () => {}));
}

const savedAs = (measurement: Measurement): Input => (
  { kind: "archive", path: "", bytes: new Uint8Array(), measurement }
);

/** The input that a measurement came from. `saved` is what that held, if it was a saved event. */
export function inputOf({ gather, use }: Measurement, saved?: readonly Action[]): Input {
  if (saved) return savedAs(new Measurement(gather, use, new Decisions(saved)));
  const seismograms = gather.traces.toSorted((a, b) => a.order - b.order)
    .map(({ file, headers, samples }) => ({ file, path: file, headers, samples }));
  return { kind: "sac", seismograms };
}

export function stationActions(edits: readonly StationEdit[], gather: Gather): Action[] {
  const changes = onDate(edits, dateOf(gather)).flatMap(({ station, action, why }) =>
    gather.traces
      .filter((trace) => [trace.name, trace.id, channelId(trace)].includes(station))
      .map(({ id: trace }): Change =>
        action === "reject"
          ? { set: "selected", trace, value: false, why: why ?? "its station was rejected" }
          : { set: "polarity", trace, value: -1, why: why ?? "its station was reversed" }
      )
  );
  return authored("person", changes);
}

/** All that a person has decided about one event in one phase. */
export interface Laid {
  edits: readonly Edit[];
  stationEdits: readonly StationEdit[];
}

/** The ids of the traces that their station's edit reverses, unless the event's own says otherwise. */
export function reversedIn(gather: Gather, { edits, stationEdits }: Laid, band: string): string[] {
  const upright = ofBand(edits, band).filter(({ set, value }) => set === "polarity" && value === 1);
  return stationActions(stationEdits, gather)
    .filter(({ set, trace }) => set === "polarity" && !upright.some((own) => own.trace === trace))
    .map(({ trace }) => trace!);
}

/** The instructions for one band with the edits laid over. An event's own edit beats a station's. */
export function layOver(
  instructions: Instructions,
  gather: Gather,
  { edits, stationEdits }: Laid,
  band: string,
  carried: readonly Action[] = [],
): Instructions {
  const own = ofBand(edits, band);
  const changes = own.filter(isOfRecipe)
    .filter((edit) => !isOpening(edit) && hasTrace(gather, edit));
  // Unless the person ran hands-free with their settings, they saw them on top of its own choice.
  const { later = [], first = [] } = Object.groupBy(
    authored("person", changes),
    ({ trace }) => trace === undefined && !valueOf(own, "auto") ? "later" : "first",
  );
  return {
    ...instructions,
    laterEdits: later,
    reversed: reversedIn(gather, { edits, stationEdits }, band),
    auto: valueOf(own, "auto") ?? instructions.auto,
    edits: [...carried, ...stationActions(stationEdits, gather), ...first],
  };
}

const hasTrace = ({ traces }: Gather, { trace }: Edit): boolean =>
  trace === undefined || traces.some(({ id }) => id === trace);

/** A warning that names the edits whose trace or band is gone, if there are any. */
export function unapplied(edits: readonly Edit[], gather: Gather, bands: string[]): string[] {
  const used = new Set(bands.flatMap((band) => ofBand(edits, band)));
  const idle = edits.filter((edit) =>
    !hasTrace(gather, edit) ||
    !used.has(edit) && (edit.band ? !bands.includes(edit.band) : edit.set === "filter")
  );
  if (idle.length === 0) return [];
  return [`edits whose trace or band is gone are kept, unused: ${abridged(idle.map(nameOf))}`];
}

/** What the study itself decides about an event, which is therefore no edit. */
export interface Given {
  actions: readonly Action[];
  auto: boolean;
  /** What hands-free had chosen when the person began. */
  chosen?: Chosen;
}

export function givenBy(
  { recipe, settings, exclude, auto, minima }: Instructions,
  gather: Gather,
  stationEdits: readonly StationEdit[] = [],
  saved: readonly Action[] = [],
): Given {
  const excluded = exclude.flatMap((name) => {
    try {
      return tracesNamed(gather, name);
    } catch (error) {
      if (error instanceof AimbatError) return [];
      throw error;
    }
  }).map(({ id }): Change => ({ set: "selected", trace: id, value: false }));
  const actions = [
    ...saved,
    ...recipe ? actionsIn(recipe) : [],
    ...givenActions({ ...settings, minima }),
    ...authored("person", excluded),
    ...stationActions(stationEdits, gather),
  ];
  return { actions, auto: auto || isHandsFree(actions) };
}

/** Where a person left these alone, they follow the study, as it may have set them since. */
const FOLLOWING = ["model", "attenuation", "referenceHz"];

const isStep = (set: string): boolean => STEPS.some((step) => step === set);

/** Minima decide only on traces and steps, so any other automatic action is hands-free's. */
export const isHandsFree = (actions: readonly Action[]): boolean =>
  actions.some(({ by, trace, set }) => by === "automatic" && trace === undefined && !isStep(set));

/**
 * The changes that make `edits` say what a person decided in `measurement`, beyond what is `given`.
 * Edits of traces that it lacks are left alone.
 */
export function changesIn(
  measurement: Measurement,
  given: Given,
  edits: readonly Edit[],
  { phase, band }: { phase?: string; band?: string },
): Edit[] {
  const { decisions, gather, plan } = measurement;
  const study = new Map(new Decisions(given.actions).inForce.map((each) => [partOf(each), each]));
  const before = new Map(ofBand(edits, band).map((edit) => [partOf(edit), edit]));
  const handsFree = isHandsFree(decisions.all);

  const isEdit = (action: Action): boolean => {
    const { by, set, value } = action;
    // Station terms belong to the study, and a band is the study's own filter.
    if (isStep(set) || set === "stationTerms" || set === "filter" && band) return false;
    const [theirs, mine] = [study.get(partOf(action)), before.get(partOf(action))];
    if (theirs && canonical(theirs.value) === canonical(value)) {
      return mine !== undefined && canonical(mine.value) === canonical(value);
    }
    if (by === "person" || by === "picker") return true;
    // It was measured without one of the study's settings, which must not come back unseen.
    return by === "default" && theirs?.by === "person" && value !== null &&
      !FOLLOWING.includes(set);
  };
  const found: Edit[] = lastingEdits(decisions.inForce.filter(isEdit), measurement);
  const { chosen } = given;
  const ranAgain = chosen && found.some((edit) => !edit.trace && !isOpening(edit)) &&
    Object.entries(chosenIn(measurement)).some(([set, value]) =>
      Object.keys(chosen).length === 0 || set in chosen && chosen[set] !== value
    );
  // Steps run by hand stand in for hands-free only once the last has been run.
  if (handsFree ? !given.auto || ranAgain : given.auto && plan.mccc) {
    found.push({ set: "auto", value: handsFree });
  } else if (handsFree && before.get("auto")?.value) found.push(before.get("auto")!);

  const sameness = (edit: Edit): string =>
    canonical([edit.value, edit.why, "anchors" in edit && edit.anchors]);
  const changed = found.map(checkEdit).filter((edit) => {
    const old = before.get(partOf(edit));
    return !old || sameness(old) !== sameness(edit);
  }).map((edit): Edit => ({ ...edit, phase, band: isOpening(edit) ? undefined : band }));
  const parts = new Set(found.map(partOf));
  const dropped = [...before.values()].filter((edit) =>
    (isOfRecipe(edit) || edit.set === "auto") && hasTrace(gather, edit) && !parts.has(partOf(edit))
  );
  return [...dropped.map(takenBack), ...changed.map(checkEdit)];
}
