/**
 * Looks for one common waveform in the traces. Finding each trace's peaks of correlation is costly
 * and needs the records. Choosing among them is quick, and is where other events have their say.
 */
import { FEWEST_TRACES } from "../align/mccc.ts";
import { AimbatError } from "../errors.ts";
import type { Expectations } from "../measurement/context.ts";
import { isGiven } from "../measurement/recipe/actions.ts";
import { type Reason, reason, reasonHeading } from "../measurement/steps/reasons.ts";
import type { Setup } from "../measurement/steps/setup.ts";
import { dominantPeriod } from "../signal/autocorrelation.ts";
import type { Band } from "../signal/butterworth.ts";
import { largestSize, median } from "../signal/vectors.ts";
import {
  chooseCycle,
  type ChosenCycle,
  surpriseOf,
  type TraceChoice,
  type TracePeaks,
  USUAL_PRIOR,
} from "./cycle.ts";
import { roughOnset } from "./first-motion.ts";
import { findGlitches } from "./glitches.ts";
import { matchTraces } from "./match.ts";
import {
  ASTRAY_PERIODS,
  GLITCH_REACHES,
  LEAST_AMPLITUDE,
  LEAST_LIKENESS,
  LEAST_MARGIN,
  LEAST_SHARE,
  LEAST_SIGNIFICANCE,
  MOST_MEDIAN_DEVIATIONS,
  MOST_REACHES,
  MOST_SURPRISE,
  NARROW_SPREAD,
  SURE_SIGNIFICANCE,
  UNEXPECTED_SPREADS,
} from "./parameters.ts";
import { withPriors } from "./priors.ts";
import type { Candidate } from "./records.ts";
import { unlikeTheOthers } from "./reject-traces.ts";
import { inSeconds, type Scales, survey } from "./survey.ts";

/** What a search found. It is plain JSON, so a second pass need not search again. Times are seconds. */
export interface Peaks {
  /** After T0: where the array's arrival was looked for. */
  centre: number;
  /** After the centre: where the whitened stack sets in, and where it is largest. */
  onset: number;
  crest: number;
  /** That of the whitened stack, which is what parts one cycle from the next. */
  period: number;
  scales: Scales;
  /** The settings that bound the choice. */
  shiftLimit: number | null;
  forbidsReversals: boolean;
  traces: TracePeaks[];
  /** The traces that were not searched, by id. */
  glitches: [id: string, reason: Reason][];
}

export interface Detection {
  peaks: Peaks;
  found: TraceChoice[];
  /** Why each of the other traces is set aside, by id. */
  faults: Map<string, Reason>;
}

/** Searches around `centre` seconds after T0. Fails if glitches leave too few traces. */
export function findPeaks(usable: readonly Candidate[], setup: Setup, centre: number): Peaks {
  const { decisions, gather } = setup;
  const all = usable.map((one) => ({ ...one, start: one.start + centre }));
  const scales = survey(all, setup.delta, givenBand(setup));
  // In a record that the search has cut short, the wave's first swing would pass for a spike.
  const whole = all.map((one) => ({ ...one, trace: gather.traces[one.index] }));
  const glitched = findGlitches(whole, inSeconds(GLITCH_REACHES, scales.reach));
  const glitches = whole.filter((one) => glitched.has(one))
    .map((one): [string, Reason] => [one.trace.id, glitched.get(one)!]);
  const sound = all.filter((_, i) => !glitched.has(whole[i]));
  requireEnough(sound.length, new Map(glitches));

  const { matches, template } = matchTraces(
    sound,
    scales,
    ({ trace }) => decisions.of(trace.id, "polarity"),
  );
  const { samples, begin, delta } = template;
  return {
    centre,
    onset: roughOnset(template),
    crest: begin + samples.map(Math.abs).indexOf(largestSize(samples)) * delta,
    period: dominantPeriod(samples) * delta,
    scales,
    shiftLimit: decisions.get("shiftLimit"),
    forbidsReversals: decisions.get("reversals") === "never",
    traces: matches.map(({ index, trace, start, cycles, fixed }): TracePeaks => {
      const { id, name, latitude, longitude } = trace;
      const first = Math.round((trace.begin - gather.traces[index].begin) / trace.delta);
      const searched: TracePeaks["searched"] = [first, trace.samples.length];
      return { index, trace: { id, name, latitude, longitude }, start, searched, cycles, fixed };
    }),
    glitches,
  };
}

/** Takes one peak of each trace, or none. Fails if too few traces show the waveform. */
export function choosePeaks(peaks: Peaks, expected: Expectations = {}): Detection {
  const { scales: { reach }, period, forbidsReversals } = peaks;
  const limit = peaks.shiftLimit ?? Infinity;
  const unaided = peaks.traces.map((one): TraceChoice => (
    { ...one, ...chooseCycle(one.cycles, { ...USUAL_PRIOR, polarity: one.fixed ?? 1 }, reach) }
  ));
  const choices = withPriors(
    unaided,
    (choice) =>
      choice.margin >= LEAST_MARGIN &&
      (choice.significance >= SURE_SIGNIFICANCE || standsOut(choice, period)),
    expected,
    { period, reach: Math.min(reach, limit) },
  );
  const usual = median(choices.map(({ coefficient }) => coefficient));
  const spread = MOST_MEDIAN_DEVIATIONS * median(choices.map(({ lag }) => Math.abs(lag)));
  const furthest = Math.min(limit, Math.max(reach, Math.min(MOST_REACHES * reach, spread)));
  const faults = new Map(peaks.glitches);
  for (const choice of choices) {
    const { trace: { id }, fixed, polarity, isOverlapped } = choice;
    const { likeness = 1 } = expected[id] ?? {};
    const fault = doubtAbout(choice, period, usual * Math.min(1, likeness), furthest) ??
      (forbidsReversals && !fixed && polarity < 0 ? reason("looksReversed") : null) ??
      (isOverlapped ? reason("overlapped") : null);
    if (fault) faults.set(id, fault);
  }
  const found = choices.filter(({ trace }) => !faults.has(trace.id));
  requireEnough(found.length, faults);
  return { peaks, found, faults };
}

/**
 * A search of many cycles needs a high peak, or noise would give one. A lower one will do if it has
 * the polarity that was expected and its neighbours' size: a noisy site adds to the signal, whereas a
 * dead one has none. A still lower one will do at the one cycle that was expected.
 */
function standsOut(match: ChosenCycle, period: number): boolean {
  const { significance, polarity, amplitude, prior } = match;
  const isAlike = polarity === prior.polarity && amplitude >= LEAST_AMPLITUDE * prior.amplitude!;
  const isInPlace = prior.lag !== undefined && prior.lag.spread < NARROW_SPREAD * period &&
    surpriseOf(match, prior) <= MOST_SURPRISE;
  return significance >=
    LEAST_SIGNIFICANCE[!isAlike ? "anywhere" : isInPlace ? "inPlace" : "alike"];
}

function doubtAbout(
  match: ChosenCycle,
  period: number,
  usual: number,
  reach: number,
): Reason | null {
  const { significance, margin, coefficient, lag, prior } = match;
  if (!standsOut(match, period)) {
    const details = `the waveform stands ${significance.toFixed(1)} deviations above the noise`;
    return reason("noSignal", { details });
  }
  if (Math.abs(lag) > reach) {
    const details = `it matches ${lag.toFixed(1)} s after the others, as with a clock error`;
    return reason("farOff", { details });
  }
  const isAstray = surpriseOf(match, prior) > UNEXPECTED_SPREADS &&
    Math.abs(lag - prior.lag!.value) > ASTRAY_PERIODS * period;
  const least = LEAST_LIKENESS[isAstray ? "astray" : "near"];
  if (coefficient < least * usual) return unlikeTheOthers(coefficient, usual);
  return margin < LEAST_MARGIN ? reason("ambiguous") : null;
}

/** The band that a person has set, which may be none. Undefined where it is left to be chosen. */
export function givenBand({ decisions }: Setup): Band | null | undefined {
  return isGiven(decisions.action("filter")) ? decisions.get("filter") : undefined;
}

function requireEnough(kept: number, faults: ReadonlyMap<string, Reason>): void {
  const count = kept + faults.size;
  if (kept >= Math.max(FEWEST_TRACES, LEAST_SHARE * count)) return;
  const kinds = Map.groupBy(faults.values(), reasonHeading);
  const causes = [...kinds].map(([kind, alike]) => `${alike.length} × ${kind}`).join(", ");
  throw new AimbatError(
    `the event has no usable signal: only ${kept} of ${count} traces show a common waveform near ` +
      `the starting pick${causes && ` (${causes})`}.\n` +
      "Check that pick, or look at the traces in the picker.",
  );
}
