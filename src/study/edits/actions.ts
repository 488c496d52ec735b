/** Between a study's edits and the actions of one measurement. */
import { withoutUndefined } from "../../defined.ts";
import { ifPossible } from "../../errors.ts";
import type { Gather } from "../../gather/gather.ts";
import { secondsOnTrace, utcOnTrace } from "../../gather/utc.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { type Action, checkAction } from "../../measurement/recipe/actions.ts";
import { withAnchors } from "../../measurement/recipe/editing.ts";
import { type Settings, STEPS } from "../../measurement/recipe/settings.ts";
import type { Instructions } from "../../opening/instructions.ts";
import {
  checkEdit,
  covers,
  type Edit,
  findEdit,
  isOfRecipe,
  isOpening,
  isSetting,
  type StationEdit,
  withTimes,
} from "./edits.ts";
import type { Site } from "../model/station-priors.ts";

const headersOf = ({ traces }: Gather, id: string) =>
  traces.find((trace) => trace.id === id)?.headers;

/** The edit as a person's action. Undefined if it is none, or if its trace or that trace's clock is gone. */
export function editToAction(edit: Edit, gather: Gather): Action | undefined {
  if (!isOfRecipe(edit)) return undefined;
  const onOwnClocks = withTimes(
    edit,
    (time, id) =>
      typeof time === "number" ? time : secondsOnTrace(headersOf(gather, id) ?? {}, time),
  );
  const action = onOwnClocks && checkAction({ ...onOwnClocks, by: "person" });
  return action?.trace === undefined || headersOf(gather, action.trace) ? action : undefined;
}

/** The actions that lie over the study's own result. Those that open the input are part of that. */
export const editsToActions = (edits: readonly Edit[], gather: Gather): Action[] =>
  edits.filter((edit) => !isOpening(edit)).flatMap((edit) => editToAction(edit, gather) ?? []);

/** The edit or action with its places on traces in UTC. */
export function inUtc(edit: Edit, gather: Gather): Edit {
  return checkEdit(
    withTimes(
      edit,
      (time, id) =>
        typeof time === "number" && utcOnTrace(headersOf(gather, id) ?? {}, time) || time,
    ),
  );
}

/** A person's action, which is in force in `measurement`, in terms that cannot move. */
export const asLastingEdit = (measurement: Measurement, action: Action): Edit =>
  inUtc(ifPossible(() => withAnchors(measurement, action)) ?? action, measurement.gather);

/** That a step was run is no edit. Station terms belong to the study, and so does a band's filter. */
export const canBeEdit = ({ set }: Action, band: string): boolean =>
  !STEPS.some((step) => step === set) && set !== "stationTerms" && !(set === "filter" && band);

/** The edits of one band that hands-free works with. All others lie over what it has chosen. */
export function guidingEdits(edits: readonly Edit[]): Edit[] {
  const [auto, settings] = [findEdit(edits, "auto"), edits.filter(isSetting)];
  const given = auto?.value ? auto.given ?? settings : [];
  return [
    ...edits.filter(isOpening),
    ...auto ? [auto] : [],
    ...given.filter(({ set }) => findEdit(settings, set)),
  ].map(({ set, value, anchors }) => ({ set, value, anchors }));
}

/** The settings among the edits that say how the input is opened. */
export const openingSettings = (edits: readonly Edit[]): Partial<Settings> =>
  Object.fromEntries(
    edits.filter(isOpening).filter(isOfRecipe).map(({ set, value }) => [set, value]),
  );

export function withOpeningEdits(instructions: Instructions, edits: readonly Edit[]): Instructions {
  const { choice, exclude, use } = instructions;
  const component = findEdit(edits, "component")?.value as string | undefined;
  const settings = { ...instructions.settings, ...openingSettings(edits) };
  const opening = { choice: { ...choice, ...withoutUndefined({ component }) }, settings };
  if (!findEdit(edits, "picks")) return { ...instructions, ...opening };
  // Picks in the input were made with settings of their own, and any other would outdate them.
  const { phase, origin, model, stationTerms, attenuation, referenceHz } = settings;
  const kept = withoutUndefined({ phase, origin, model, stationTerms, attenuation, referenceHz });
  return { ...opening, use, exclude, settings: kept, configured: [], auto: false };
}

/** The traces that a station's edit is about, in an event of this date. */
export const matchingTraces = (
  edit: StationEdit,
  date: string | null,
  sites: readonly Site[],
): Site[] =>
  covers(edit, date)
    ? sites.filter(({ id, name, channel }) => [id, name, channel].includes(edit.station))
    : [];

/** The stations' edits as edits of an event's traces. */
export function stationChanges(
  edits: readonly StationEdit[],
  date: string | null,
  sites: readonly Site[],
): Edit[] {
  return edits.flatMap((edit) =>
    matchingTraces(edit, date, sites).map(({ id: trace }): Edit =>
      edit.action === "reject"
        ? { set: "selected", trace, value: false, why: edit.why ?? "its station was rejected" }
        : { set: "polarity", trace, value: -1, why: edit.why ?? "its station was reversed" }
    )
  );
}
