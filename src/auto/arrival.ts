/** Which of the arrivals near T0 to time. docs/method/hands-free.md gives the rules. */
import {
  CLEARLY_MORE,
  DISTINCT_TILTS,
  LEAST_FOUND_AGAIN,
  MOST_MEDIAN_DEVIATIONS,
  NEAR_T0_GAPS,
  OVERLAP_GAPS,
  SUSPECT_TILT,
} from "./parameters.ts";
import type { TimeWindow } from "../align/window.ts";
import { AimbatError, attempt, ifPossible } from "../errors.ts";
import {
  crossesWrongly,
  MANY,
  measureTilt,
  modelDelay,
  moveoutTolerances,
  phaseDelays,
  STRAY,
  strayShare,
  type TraceArrival,
} from "../measurement/quality/moveout.ts";
import { FURTHEST, risesAround } from "../measurement/quality/envelope-onsets.ts";
import { isGiven } from "../measurement/recipe/actions.ts";
import { offsetTo } from "../measurement/recipe/anchors.ts";
import type { Setup } from "../measurement/steps/setup.ts";
import { median, quantile } from "../signal/vectors.ts";
import { choosePeaks, type Detection, findPeaks, type Peaks } from "./detect.ts";
import { type Candidate, partOfRecord } from "./records.ts";

const ANYWHERE: TimeWindow = [-Infinity, Infinity];

/** A search around `centre` that sees only a stretch of each trace. */
type Look = (centre: number, seen: (one: Candidate) => TimeWindow) => Detection;

/**
 * The peaks of the wave to time. If no search finds enough traces, they are those of the last, among
 * which other events may yet help to choose.
 */
export function searchArrival(usable: readonly Candidate[], setup: Setup): Peaks {
  let last: Peaks | undefined;
  const detection = attempt(() =>
    chooseArrival(usable, setup, (centre, seen) => {
      last = undefined;
      last = findPeaks(usable.map((one) => cut(one, seen(one))), setup, centre);
      return choosePeaks(last);
    })
  );
  if (!(detection instanceof AimbatError)) return detection.peaks;
  if (!last) throw detection;
  return last;
}

/** All times here are seconds after T0. A search is costly, so it is repeated only on trouble. */
function chooseArrival(usable: readonly Candidate[], setup: Setup, look: Look): Detection {
  const starts = usable.map(({ index, start }) => ({ index, time: start }));
  const { gap, delay } = moveoutTolerances(setup);
  const given = givenStretch(setup);
  const [from, to] = given;
  const rises = risesWithin(setup, starts, given);
  const rise = likeliestRise(setup, starts, rises, given);
  const holdsT0 = from < 0 && to > 0;
  const due = holdsT0 ? 0 : from + Math.min(gap, (to - from) / 2);
  const expected = rise ?? due;
  // The stretch that the expected wave has to itself.
  const own: TimeWindow = [
    Math.max(from, ...rises.filter((time) => time < expected).map((time) => (time + expected) / 2)),
    Math.min(to, ...rises.filter((time) => time > expected).map((time) => time - gap / 2)),
  ];

  // Where the model has a later phase at the rise, a weak wave may hide in the noise at T0.
  if (holdsT0 && expected > delay && isOtherPhase(setup, starts, expected, gap)) {
    const weak = ifPossible(() => look(0, () => [-Infinity, expected - gap]));
    const isApart = weak && onsetOf(weak) < expected - 2 * gap;
    if (isApart && isSound(setup, weak, usable.length)) return weak;
  }

  const centre = holdsT0 && Math.abs(expected) <= NEAR_T0_GAPS * gap ? 0 : expected;
  const free = (): Detection => look(centre, () => ANYWHERE);
  let first = rise === undefined && given === ANYWHERE ? free() : ifPossible(free);
  // The noise before the stretch is of use, and is given up only if a wave there is in the way.
  if (!first || peakOf(first) > to) {
    first = ifPossible(() => look(expected, () => [-Infinity, own[1]]));
  }
  if (!first || onsetOf(first) < from - gap) first = look(expected, () => own);

  const taken = withoutOtherWave(first, { due, expected, rise, to }, setup, look);
  if (rise === undefined) return taken;
  // A stronger wave that follows can hide the expected one, or blur its cycles at many stations.
  const isHidden = taken === first &&
    (onsetOf(first) - rise > gap || crossesWrongly(setup, timesOf(first)));
  const isFollowed = own[1] < to && Math.abs(onsetOf(taken) - rise) <= gap;
  const needed = isHidden ? 0 : isFollowed ? CLEARLY_MORE * taken.found.length : Infinity;
  if (needed > usable.length) return taken;
  const alone = ifPossible(() => look(rise, () => [-Infinity, own[1]]));
  return alone && alone.found.length >= needed && isSound(setup, alone, first.found.length)
    ? alone
    : taken;
}

/** If `first` is of two waves, or of a later or a foreign one: the right wave, if it can be found. Else `first`. */
function withoutOtherWave(
  first: Detection,
  { due, expected, rise, to }: { due: number; expected: number; rise?: number; to: number },
  setup: Setup,
  look: Look,
): Detection {
  const { gap, delay } = moveoutTolerances(setup);
  const [onset, timed] = [onsetOf(first), timesOf(first)];
  const tilt = measureTilt(setup, timed);
  if (tilt <= 1 && strayShare(setup, timed) > 0) {
    const one = oneOfTwo(first, [due, expected], setup, look);
    if (one) return one;
  }
  if (rise !== undefined && onset - rise > gap) {
    return beside(first, rise, to, setup, look) ?? first;
  }

  const isFar = Math.abs(onset - due) > delay &&
    Math.abs(modelDelay(setup, timed) ?? Infinity) > delay;
  if (!isFar && !(tilt > SUSPECT_TILT && Math.abs(onset - due) > gap)) return first;
  const timely = beside(first, due, to, setup, look);
  // If T0 is merely off, what lies there is the same earthquake's coda, with the same slowness.
  const isOther = timely &&
    (tilt > 1 || measureTilt(setup, timesOf(timely)) < tilt - DISTINCT_TILTS);
  return isOther ? timely : first;
}

function isSound(setup: Setup, detection: Detection, count: number): boolean {
  const timed = timesOf(detection);
  return timed.length >= LEAST_FOUND_AGAIN * count && !crossesWrongly(setup, timed) &&
    strayShare(setup, timed) === 0;
}

/** Some traces matched one wave and some another. The first of `times` that has many is kept. */
function oneOfTwo(
  mixed: Detection,
  times: number[],
  setup: Setup,
  look: Look,
): Detection | undefined {
  const { gap } = moveoutTolerances(setup);
  const reach = STRAY * gap;
  const onset = onsetOf(mixed);
  const onsets = mixed.found.map(({ lag }) => onset + lag);
  const wanted = times.find((time) =>
    onsets.filter((one) => Math.abs(one - time) <= reach).length > MANY * onsets.length
  );
  if (wanted === undefined) return undefined;
  const later = onsets.filter((one) => one > wanted + reach);
  const stretch: TimeWindow = [
    onsets.some((one) => one < wanted - reach) ? wanted - reach : -Infinity,
    later.length > 0 ? quantile(later, MANY) : Infinity,
  ];
  const next = ifPossible(() => look(wanted, () => stretch));
  const isThere = next && Math.abs(onsetOf(next) - wanted) <= gap;
  return isThere && isSound(setup, next, mixed.found.length) ? next : undefined;
}

/** The wave at `wanted`, if there is one, with the `other` wave and all after `end` cut off. */
function beside(
  other: Detection,
  wanted: number,
  end: number,
  setup: Setup,
  look: Look,
): Detection | undefined {
  const { gap } = moveoutTolerances(setup);
  const onset = onsetOf(other);
  const onsets = new Map(other.found.map(({ index, lag }) => [index, onset + lag]));
  const next = ifPossible(() =>
    look(wanted, ({ index }) => {
      if (onset < wanted) return [(onset + wanted) / 2, end];
      // A trace may have matched on the earlier wave itself.
      const time = onsets.get(index) ?? onset;
      return [-Infinity, Math.min(end, time > wanted + gap ? time : onset)];
    })
  );
  if (!next || Math.abs(onsetOf(next) - wanted) > Math.abs(onset - wanted) / 2) return undefined;

  // Two waves of different slowness meet somewhere in the array.
  const nextOnset = onsetOf(next);
  const leads = next.found.map(({ index, lag }) => (onsets.get(index) ?? NaN) - nextOnset - lag);
  const known = leads.filter(Number.isFinite);
  const usual = median(known);
  const spread = MOST_MEDIAN_DEVIATIONS * median(known.map((lead) => Math.abs(lead - usual)));
  const meets = (lead: number): boolean =>
    Math.sign(usual) * lead < OVERLAP_GAPS * gap && Math.abs(lead - usual) <= spread;
  const overlapped = new Set(
    next.found.filter((_, k) => meets(leads[k])).map(({ index }) => index),
  );
  const traces = next.peaks.traces.map((one) => ({
    ...one,
    isOverlapped: overlapped.has(one.index),
  }));
  const clear = ifPossible(() => choosePeaks({ ...next.peaks, traces }));
  return clear && isSound(setup, clear, other.found.length) ? clear : undefined;
}

/** Where a person has said that the wave is. */
function givenStretch(setup: Setup): TimeWindow {
  const { decisions } = setup;
  const isSet = (name: "window" | "onset" | "fineWindow"): boolean =>
    isGiven(decisions.action(name));
  const onset = decisions.get("onset");
  if (!isSet("onset") || typeof onset !== "number") {
    return isSet("window") ? decisions.get("window") : ANYWHERE;
  }
  const { gap, delay } = moveoutTolerances(setup);
  const length = isSet("fineWindow") && decisions.get("fineWindow")?.[1] || delay;
  const { traces } = setup.gather;
  const picks = traces.map((trace) => setup.startPick(trace) ?? null);
  const starts = { picks, reasons: traces.map(() => null) };
  const place = offsetTo(decisions.action("onset")!.anchors, onset, traces, starts);
  return [place - STRAY * gap, place + Math.max(gap, length)];
}

function risesWithin(
  setup: Setup,
  starts: readonly TraceArrival[],
  [from, to]: TimeWindow,
): number[] {
  const furthest = Math.max(FURTHEST, ...[-from, to].filter(Number.isFinite));
  return risesAround(setup, starts, Math.ceil(furthest))
    .filter((rise) => rise >= from - moveoutTolerances(setup).gap / 2 && rise < to);
}

/**
 * The first rise near T0, else near the model's time, else the first of all that is not an earlier
 * phase. An error in the origin time puts every T0 off alike.
 */
function likeliestRise(
  setup: Setup,
  starts: readonly TraceArrival[],
  rises: number[],
  [, to]: TimeWindow,
): number | undefined {
  const { delay } = moveoutTolerances(setup);
  const near = (time: number): number | undefined =>
    rises.find((rise) => Math.abs(rise - time) <= delay);
  return near(0) ?? near(-(modelDelay(setup, starts) ?? 0)) ??
    rises.find((rise) => rise > 0 || to < 0 || !isOtherPhase(setup, starts, rise, delay));
}

function isOtherPhase(
  setup: Setup,
  starts: readonly TraceArrival[],
  time: number,
  within: number,
): boolean {
  return [...phaseDelays(setup, starts).values()].some((delay) => Math.abs(delay - time) <= within);
}

/** The candidate with only this stretch of its record, so that nothing outside it can be matched. */
function cut(candidate: Candidate, stretch: TimeWindow): Candidate {
  if (stretch === ANYWHERE) return candidate;
  const { trace, start } = candidate;
  const [first, end] = stretch
    .map((time) => Math.max(0, Math.round((start + time - trace.begin) / trace.delta)));
  return { ...candidate, trace: partOfRecord(trace, first, end) };
}

const onsetOf = ({ peaks }: Detection): number => peaks.centre + peaks.onset;
const peakOf = ({ peaks }: Detection): number => peaks.centre + peaks.crest;

function timesOf({ found }: Detection): TraceArrival[] {
  return found.map(({ index, start, lag }) => ({ index, time: start + lag }));
}
