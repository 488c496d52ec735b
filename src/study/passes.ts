/**
 * The stages that measure one event of a study. Each is a function of its arguments alone. A pass
 * makes the program's own decisions, and a person's edits are laid over those.
 */
import { type Message } from "../remedies.ts";
import { choicesAmong, searchPeaks } from "../auto/auto.ts";
import type { Peaks } from "../auto/detect.ts";
import { isHandsFree } from "../auto/after-edit.ts";
import { withReversed } from "../auto/expected.ts";
import { AimbatError, attempt } from "../errors.ts";
import type { Input } from "../formats/input-files.ts";
import { type Gather, makeGather } from "../gather/gather.ts";
import { referenceTime } from "../gather/headers.ts";
import { withOrigin } from "../gather/origin.ts";
import type { Quake } from "../gather/quake.ts";
import type { Expectations } from "../measurement/context.ts";
import { Measurement } from "../measurement/measurement.ts";
import { type Action, isGiven, settingKey } from "../measurement/recipe/actions.ts";
import { Decisions } from "../measurement/recipe/decisions.ts";
import type { HeaderUse } from "../measurement/recipe/input-decisions.ts";
import { traceDigests } from "../measurement/recipe/recipe.ts";
import { givenActions, type Instructions } from "../opening/instructions.ts";
import { applyMinima, type Automation, runSteps } from "../opening/measure-event.ts";
import { openEvent } from "../opening/open-event.ts";
import type { Band } from "../signal/butterworth.ts";
import { median } from "../signal/vectors.ts";
import { keyOf } from "../store/store.ts";
import {
  type ByBand,
  expecting,
  openBands,
  type PassBand,
  resultBands,
  sharingOnset,
} from "./bands.ts";
import {
  editsToActions,
  guidingEdits,
  openingSettings,
  withOpeningEdits,
} from "./edits/actions.ts";
import { areSame, type Edit, findEdit, isOpening, isSetting, ofBand } from "./edits/edits.ts";
import { type Site, sitesOf } from "./model/station-priors.ts";
import { type EventResiduals, eventResiduals, residualRows } from "./model/first-pass-residuals.ts";

/** There is nothing to measure an event from, so its results stay as they are. */
export class NoTraces extends AimbatError {}

/** An event with the study's settings, before anything is measured. */
export interface OpenedBands {
  bands: ByBand<Measurement>;
  automation: Automation;
  warnings: Message[];
}

/** What a study needs to know of an event without reading its traces. */
export interface EventFacts {
  phase: string;
  quake: Quake;
  /** Of the origin, or else of the records, in UTC. It decides which of the stations' edits hold. */
  date: string | null;
  sites: Site[];
  /** The median starting pick, in milliseconds since 1970. */
  arrivalMs?: number;
}

export interface BandPass {
  /** Every decision but the edits. */
  actions: Action[];
  /** Why hands-free gave up. */
  failure?: Message;
  /** What hands-free found, and a digest of what it chose among them. */
  peaks?: Peaks;
  choices?: string;
  /** A digest of the edits that hands-free worked with. */
  guidance: string;
  /** Parts on which an edit hides hands-free's choice, where a saved event stands in for a pass. */
  hidden?: string[];
}

/** The result of a pass, as plain JSON. */
export interface Pass extends EventFacts {
  automation: Automation;
  use: HeaderUse;
  /** A digest of the traces. */
  traces: string;
  bands: Record<string, BandPass>;
  warnings: Message[];
  /** The digest of the program that made it, for a first pass. Only that program may use it. */
  program?: string;
  /** They guide the other events. Only a first pass has them. */
  residuals?: EventResiduals | null;
}

/** A pass, or why the input could not be opened. */
export type PassOrFailure = Pass | { failure: Message; warnings: Message[] };

export const isPass = (attempt: PassOrFailure): attempt is Pass => "bands" in attempt;

/** All that a person has decided about one event in one phase. */
export interface PersonEdits {
  own: readonly Edit[];
  /** Its stations' edits, as edits of its traces. Its own beat them. */
  ofStations: readonly Edit[];
}

export const NO_EDITS: PersonEdits = { own: [], ofStations: [] };

export const editsInBand = ({ own, ofStations }: PersonEdits, band: string): Edit[] =>
  ofBand([...ofStations, ...own], band);

export function openInput(
  input: Input,
  instructions: Instructions,
  bands: readonly PassBand[] | undefined,
  edits: readonly Edit[],
  warnings: Message[],
): OpenedBands {
  const given = withOpeningEdits(instructions, ofBand(edits));
  // With a person's picks in it, the input counts as a saved event.
  const taken: Input = input.kind !== "archive" && findEdit(edits, "picks")
    ? {
      ...input,
      kind: "archive",
      path: "",
      bytes: new Uint8Array(),
      measurement: openEvent(input, given, () => {}),
    }
    : input;
  const opened = openBands(taken, given, bands, (text) => warnings.push(text));
  return { bands: opened, automation: { auto: given.auto, minima: given.minima }, warnings };
}

/** As `openInput`, from the traces among the results and from what a pass had been given. */
export function openSaved(saved: Measurement, pass: Pass, edits: readonly Edit[]): OpenedBands {
  if (tracesDigest(saved) !== pass.traces) {
    throw new NoTraces(
      "its saved traces are not those that the study measured.\nRun the study's batch command again.",
    );
  }
  const opening = givenActions(openingSettings(ofBand(edits)));
  const bands = Object.entries(pass.bands).map(
    ([band, { actions, hidden }]): [string, Measurement] => {
      const given = actions.filter((action) =>
        action.by === "automatic" ? !pass.automation.auto : !hidden?.includes(settingKey(action))
      );
      return [band, withTracesOf(saved, pass.use, new Decisions([...given, ...opening]))];
    },
  );
  return { bands: new Map(bands), automation: pass.automation, warnings: pass.warnings };
}

/** An origin that a person gave is in the saved headers, and would pass for the files' own. */
function withTracesOf(saved: Measurement, use: HeaderUse, decisions: Decisions): Measurement {
  const [before, origin] = [saved.decisions, decisions].map((each) => each.get("origin"));
  if (origin === before) return saved.trial(decisions);
  const records = saved.gather.traces.toSorted((a, b) => a.order - b.order)
    .map(({ file, samples, headers: { o, ...rest } }) => ({
      file,
      samples,
      headers: before || o === undefined ? rest : { ...rest, o },
    }));
  return new Measurement(
    makeGather(origin ? withOrigin(records, origin) : records),
    use,
    decisions,
  );
}

const tracesDigest = (measurement: Measurement): string =>
  keyOf(traceDigests(measurement, () => undefined));

export function eventFacts({ gather, setup }: Measurement): EventFacts {
  const starts = gather.traces.map((trace) =>
    (referenceTime(trace.headers) ?? NaN) + 1000 * (setup.startPick(trace) ?? NaN)
  );
  const arrivalMs = Math.round(median(starts.filter(Number.isFinite))) || undefined;
  return {
    phase: setup.phase,
    quake: gather.quake,
    date: dateOf(gather),
    sites: sitesOf(setup),
    arrivalMs,
  };
}

function dateOf({ quake, traces }: Gather): string | null {
  const time = quake.origin ?? referenceTime(traces[0].headers);
  return time === undefined ? null : new Date(time).toISOString();
}

/** A pass without its bands. */
function emptyPass(first: Measurement, { automation, warnings }: Omit<OpenedBands, "bands">): Pass {
  return {
    ...eventFacts(first),
    automation,
    use: first.use,
    traces: tracesDigest(first),
    bands: {},
    warnings,
  };
}

/** Measures the event alone and without edits, so that correcting one event never moves another. */
export function firstPass(opened: OpenedBands): Pass {
  const { pass, results } = runPass(opened, NO_EDITS, {});
  const timed = resultBands([...results.keys()]).map((band) => results.get(band)!)
    .flatMap((result) => result instanceof AimbatError ? [] : [residualRows(result)]);
  return { ...pass, residuals: eventResiduals(timed) };
}

/** Measures it again, with what is expected of its stations and the edits that guide hands-free. */
export function secondPass(
  opened: OpenedBands,
  edits: PersonEdits,
  expected: Expectations,
  first?: Pass,
  usualBand?: Band,
): Pass {
  const { pass } = runPass(opened, edits, expected, first, usualBand);
  for (const band of Object.values(pass.bands)) delete band.peaks;
  return pass;
}

function runPass(
  opened: OpenedBands,
  edits: PersonEdits,
  expected: Expectations,
  first?: Pass,
  usualBand?: Band,
): { pass: Pass; results: ByBand<Measurement | AimbatError> } {
  const pass = emptyPass([...opened.bands.values()][0], opened);
  const results = sharingOnset(opened.bands, (start, band) => {
    const all = editsInBand(edits, band);
    const [guiding, earlier] = [guidingEdits(all), first?.bands[band]];
    const auto = Boolean(findEdit(guiding, "auto")?.value ?? opened.automation.auto);
    const own: BandPass = pass.bands[band] = {
      actions: [...start.decisions.all],
      guidance: keyOf(guiding),
    };
    if (own.guidance === earlier?.guidance) own.peaks = earlier.peaks;
    const given = start.after(
      editsToActions([...guiding, ...rescuingEdits(all, earlier)], start.gather),
    );
    const result = attempt(() =>
      runSteps(
        expecting(start.trial(given), expectedIn(expected, edits, band), usualBand),
        { ...opened.automation, auto },
        // All bands keep the cycles that the first found.
        (trial) =>
          own.peaks ??= Object.values(pass.bands).find(({ peaks }) => peaks)?.peaks ??
            searchPeaks(trial),
      )
    );
    own.choices = own.peaks && keyOf(choicesAmong(own.peaks, expectedIn(expected, edits, band)));
    if (!(result instanceof AimbatError)) return result;
    // Without hands-free there was nothing to decide, and an edit may yet mend the steps.
    if (auto) own.failure = result.parts;
    throw result;
  });
  for (const [band, result] of results) {
    if (result instanceof AimbatError) continue;
    const isAutomatic = ({ by }: Action): boolean => by === "automatic";
    const given = pass.bands[band].actions.filter((action) => !isAutomatic(action));
    pass.bands[band].actions = [...given, ...result.decisions.all.filter(isAutomatic)];
    const filter = result.decisions.action("filter");
    if (usualBand && filter?.by === "automatic" && !areSame(filter.value, usualBand)) {
      pass.warnings = [...pass.warnings, `it is timed in its own band, as ${filter.why}.`];
    }
  }
  return { pass, results };
}

/**
 * The pass that results stand for, where the pass itself is gone: the decisions in their recipes,
 * less the `edits` that they hold.
 */
export function passFromResults(
  saved: Measurement,
  recipes: ByBand<readonly Action[]>,
  edits: PersonEdits,
  warnings: Message[],
): Pass {
  const isAuto = recipes.values().some((actions) => isHandsFree(new Decisions(actions)));
  const bands = [...recipes].map(([band, actions]): [string, BandPass] => {
    const all = editsInBand(edits, band);
    const edited = new Set(all.filter((edit) => !isOpening(edit)).map(settingKey));
    const hiding = all.filter((edit) =>
      isOpening(edit) || isAuto && (isSetting(edit) || edit.set === "polarity")
    );
    return [band, {
      actions: actions.filter((action) => !isGiven(action) || !edited.has(settingKey(action))),
      guidance: keyOf(guidingEdits(all)),
      hidden: hiding.map(settingKey),
    }];
  });
  const [[name, first]] = bands;
  if (name && first.actions.some(({ set, by }) => set === "onset" && by === "automatic")) {
    const actions = first.actions.filter(({ set, by }) => set !== "filter" && by !== "automatic");
    bands.unshift(["", { actions, guidance: keyOf(guidingEdits(editsInBand(edits, ""))) }]);
  }
  const auto = isAuto || findEdit(edits.own, "auto")?.value === false;
  return {
    ...emptyPass(saved, { automation: { auto }, warnings }),
    bands: Object.fromEntries(bands),
  };
}

/** Edits of traces are looked at only where hands-free fails without them. */
const rescuingEdits = (edits: readonly Edit[], first?: BandPass): Edit[] =>
  !first || first.failure ? edits.filter(({ trace }) => trace) : [];

/** A station that a person has reversed is expected so, unless the event's own edit says otherwise. */
export function expectedIn(expected: Expectations, edits: PersonEdits, band: string): Expectations {
  const reversed = editsInBand(edits, band)
    .filter((edit) => edit.set === "polarity" && edits.ofStations.includes(edit));
  return withReversed(expected, reversed.map(({ trace }) => trace!));
}

/**
 * All that a second pass would do otherwise than `first`, for its key. Mostly that is the peaks that
 * it chooses, so news of other events that changes no choice costs nothing. Undefined if there is none.
 */
export function changesAfter(
  first: Pass,
  edits: PersonEdits,
  expected: Expectations,
  usualBand?: Band,
): unknown {
  const changes = Object.entries(first.bands).flatMap(([band, earlier]): unknown[] => {
    const [all, expectations] = [editsInBand(edits, band), expectedIn(expected, edits, band)];
    const [guiding, rescuing] = [guidingEdits(all), rescuingEdits(all, earlier)];
    const uncovered = earlier.hidden?.filter((part) =>
      !all.some((edit) => settingKey(edit) === part)
    ) ?? [];
    if (keyOf(guiding) !== earlier.guidance || rescuing.length + uncovered.length > 0) {
      return [[band, guiding, rescuing, expectations]];
    }
    const choices = earlier.peaks && keyOf(choicesAmong(earlier.peaks, expectations));
    return choices === earlier.choices ? [] : [[band, choices]];
  });
  const isOpen = first.bands[""]?.peaks &&
    !first.bands[""].actions.some((action) => action.set === "filter" && isGiven(action));
  if (usualBand && isOpen) changes.push(usualBand);
  return changes.length > 0 ? changes : undefined;
}

/** The last stage: the pass's decisions, the edits over them, and the four steps. */
export function withEdits(
  start: Measurement,
  { actions, failure }: BandPass,
  edits: readonly Edit[],
): Measurement {
  if (failure) throw new AimbatError(failure);
  const measurement = start.trial(new Decisions(actions));
  const changes = editsToActions(edits, start.gather);
  measurement.apply(changes);
  if (changes.length > 0) applyMinima(measurement);
  measurement.results();
  return measurement;
}
