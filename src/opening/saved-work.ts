/** The decisions that a Save kept beside the files, laid over what their headers hold. */
import { abridged } from "../abridged.ts";
import type { Warn } from "../errors.ts";
import {
  DECISIONS_FILE,
  sameHeader,
  savedHeaderUse,
  type TraceDecisions,
} from "../formats/decisions-file.ts";
import { type Input, sourcesOf } from "../formats/input-files.ts";
import type { Gather } from "../gather/gather.ts";
import type { Trace } from "../gather/trace.ts";
import { Measurement } from "../measurement/measurement.ts";
import { type Action, canonical } from "../measurement/recipe/actions.ts";
import { Decisions } from "../measurement/recipe/decisions.ts";
import { stepKeyText } from "../measurement/recipe/plan.ts";
import { recipeActions } from "../measurement/recipe/recipe.ts";
import {
  ENTRIES,
  PICKS,
  type SettingName,
  type Settings,
  STEPS,
} from "../measurement/recipe/settings.ts";
import { digest } from "../signal/checksums.ts";

const isStep = ({ set }: Action): boolean => STEPS.some((step) => step === set);

export interface SavedWork {
  /**
   * What was in force at the last Save and still applies, each with its author. A step is "input"
   * where the headers hold its results, and "run" where it must run again.
   */
  actions: Action[];
  /** The parts of the event on which the headers now have the last word. */
  overruled: Set<SettingName>;
  /** The header that holds the starting pick. */
  startHeader: string;
}

/** What was saved about the gather's traces. Undefined if nothing was. */
export function savedWork(input: Input, gather: Gather, warn: Warn): SavedWork | undefined {
  if (input.kind === "archive") return undefined;
  const sources = sourcesOf(input.seismograms, gather);
  const members = gather.traces.flatMap((trace, i) => {
    const kept = sources[i]?.kept;
    return kept ? [{ now: trace, ...kept }] : [];
  });
  if (members.length === 0) return undefined;
  const decided = new Map(
    [...new Set(members.map(({ save }) => save))].map((save) => [
      save,
      Map.groupBy(recipeActions(save.recipe), ({ trace }) => trace),
    ]),
  );
  const { save: last } = members.reduce((a, b) => b.age > a.age ? b : a);

  const overruled = new Set<SettingName>();
  const [actions, dropped]: Action[][] = [[], []];
  const changed: string[] = [];
  for (const member of members) {
    const { now, save, trace } = member;
    const parts = changedParts(now, member);
    if (parts.length > 0) changed.push(now.file);
    parts.forEach((part) => overruled.add(part));
    for (const action of decided.get(save)!.get(trace.id) ?? []) {
      (parts.includes(action.set) ? dropped : actions).push({ ...action, trace: now.id } as Action);
    }
  }
  for (const action of decided.get(last)!.get(undefined) ?? []) {
    (overruled.has(action.set) ? dropped : actions).push(action);
  }
  if (changed.length > 0) {
    const lost = listDecisions(dropped);
    warn(
      `something else has changed ${abridged(changed)} since the last Save, so the files ` +
        `overrule ${DECISIONS_FILE}.` + (lost && `\nThese decisions no longer count: ${lost}.`),
    );
  }
  if (new Set([...decided.keys()].map(({ recipe }) => canonical(recipe.settings))).size > 1) {
    warn(
      "these files were last saved apart, with other settings. Those of the last Save count.\n" +
        "For times of one measurement, run the steps again from ICCS-A.",
    );
  }
  return { actions, overruled, startHeader: savedHeaderUse(last).picks[0] };
}

/** The parts of a recipe about which a trace now says something else than Save left in it. */
function changedParts({ headers, samples }: Trace, { save, trace }: TraceDecisions): SettingName[] {
  const use = savedHeaderUse(save);
  const differs = (...names: string[]): boolean =>
    names.some((name) => !sameHeader(headers, trace.headers, name));
  const parts: (SettingName[] | false)[] = [
    digest(samples) !== trace.samples && ["polarity"],
    differs(use.selected) && ["selected"],
    ...use.picks.map((header, n) => differs(header) && [PICKS[n]]),
    differs(...use.picks.slice(1)) && [...STEPS, "onset"],
    differs(...use.window) && [headers[use.picks[2]] === undefined ? "window" : "fineWindow"],
    differs(...Object.values(use.filter)) && ["filter"],
  ];
  return parts.flatMap((list) => list || []);
}

/** A person's decisions among `actions`, such as "XX.S001..BHZ's T3, Filter". */
function listDecisions(actions: readonly Action[]): string {
  const names = actions.filter((action) => action.by === "person" && !isStep(action))
    .map(({ set, trace }) => trace ? `${trace}'s ${ENTRIES[set].label}` : ENTRIES[set].label);
  return names.length > 0 ? abridged(names, 10) : "";
}

/** The reason that a Save gives for a starting pick which made room for the measured ones. */
export const movedFrom = (header: string): string => `Save moved it from ${header.toUpperCase()}`;

/** The starting pick, if a Save moved it out of the header `asked`, which now holds a measured one. */
export function movedStart({ actions, overruled }: SavedWork, asked?: string): Action | undefined {
  if (!asked || overruled.has("align")) return undefined;
  return actions.find(({ set, why }) => set === "startPick" && why === movedFrom(asked));
}

/** Reads the starting pick from where it was read at the last Save. */
export function restoreStartHeader(asRead: Measurement, { startHeader }: SavedWork): Measurement {
  const { gather, use } = asRead;
  const [usual, ...written] = use.picks;
  return startHeader === usual
    ? asRead
    : new Measurement(gather, { ...use, picks: [startHeader, ...written] });
}

/**
 * Goes on where the last Save left off. The headers' picks stand until a decision changes, so
 * opening some of the files, or opening them in a later release, moves no time.
 */
export function resumeSavedWork(
  opened: Measurement,
  { actions, overruled }: SavedWork,
): Measurement {
  const { decisions: { all }, inputDecisions } = opened;
  // Headers cannot tell Sync from ICCS-B, or an onset from none.
  const isGuess = (action: Action): boolean =>
    action.by === "input" && (isStep(action) || action.set === "onset") &&
    !overruled.has(action.set);
  // A rejection in the headers that a saved decision made is that decision's to take back.
  const decided = new Set(
    actions.filter(({ set }) => set === "selected").map(({ trace }) => trace),
  );
  const repeatsDecision = ({ set, trace }: Action): boolean =>
    set === "selected" && decided.has(trace);
  const asSaved = new Decisions([
    ...all.filter((action) =>
      action.by !== "person" && !isGuess(action) && !repeatsDecision(action)
    ),
    ...actions.filter((action) => !isStep(action)),
  ]);
  // A step set this trace aside against a decision. Only running it again finds the reason.
  const wasSetAside = actions.some(({ set, trace, value }) =>
    set === "selected" && value && inputDecisions.of(trace!, "selected") === false
  );
  const steps = STEPS.flatMap((set): Action[] => {
    const saved = actions.find((action) => action.set === set);
    if (!saved && !asSaved.get(set)) return [];
    const isHeld = !saved || saved.value === "input" && !wasSetAside && inputDecisions.get(set);
    return [
      isHeld
        ? { set, value: "input", by: "input", seenWith: stepKeyText(set, asSaved) }
        : { set, value: "run", by: "input" },
    ];
  });
  return opened.fork(asSaved.with([...steps, ...all.filter(({ by }) => by === "person")]));
}

/** For a command that copies only the headers to other files. */
export function warnOfKept(input: Input, warn: Warn): void {
  const saves = new Set(input.kind === "archive" ? [] : input.seismograms.map((s) => s.kept?.save));
  const decided = [...saves].flatMap((save) => save ? recipeActions(save.recipe) : []);
  const names = listDecisions(decided.filter(({ trace, set }) => trace && set !== "selected"));
  if (names) warn(`only headers are copied. These decisions stay in ${DECISIONS_FILE}: ${names}.`);
}

/** What a person said of a trace holds in any measurement. */
const CARRIED_OVER: SettingName[] = ["selected", "polarity", "t0"];

/**
 * For measuring afresh. A pick by hand in T1 to T3 belongs to the alignment and the onset that it
 * was made under, so it is left out, and named, as is any setting that is not `given` anew.
 */
export function carryOverDecisions(
  opened: Measurement,
  { actions }: SavedWork,
  warn: Warn,
  given: Partial<Settings> = {},
): Measurement {
  const own = actions.filter(({ by, set }) => by === "person" && set !== "startPick");
  const isGiven = (set: SettingName): boolean => given[set as keyof Settings] !== undefined;
  const left = listDecisions(own.filter(({ set }) => !CARRIED_OVER.includes(set) && !isGiven(set)));
  if (left) {
    warn(
      `measuring afresh leaves out these decisions in ${DECISIONS_FILE}: ${left}.\n` +
        "For the times as they were saved, export the same files.",
    );
  }
  return opened.fork(opened.decisions.with(own.filter(({ set }) => CARRIED_OVER.includes(set))));
}
