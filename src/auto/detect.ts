/** Looks for one common waveform in the traces, and says why it is not found in some. */
import { FEWEST_TRACES } from "../align/mccc.ts";
import { AimbatError } from "../errors.ts";
import type { Waveform } from "../gather/trace.ts";
import { headingOf, type Reason, reason } from "../measurement/steps/reasons.ts";
import type { Setup } from "../measurement/steps/setup.ts";
import type { Band } from "../signal/butterworth.ts";
import { dominantPeriod } from "../signal/period.ts";
import { median } from "../signal/vectors.ts";
import type { Expectations } from "./expected.ts";
import { surpriseOf, UNEXPECTED } from "./cycle.ts";
import { withPriors } from "./priors.ts";
import { glitchesIn } from "./glitches.ts";
import { matchTraces } from "./match.ts";
import type { Match } from "./match-one.ts";
import type { Candidate } from "./records.ts";
import { unlikeTheOthers } from "./second-look.ts";
import { type Scales, survey } from "./survey.ts";

/** Where to look. */
export interface Search {
  /** Seconds after T0 at which the array's arrival is expected. */
  centre: number;
}

export interface Detection {
  search: Search;
  /** Each `start` is T0 plus the search's centre. */
  found: Match[];
  faults: Map<Candidate, Reason>;
  /** The whitened stack. Its zero is the median lag, and its sign that of most traces. */
  template: Waveform;
  scales: Scales;
}

/**
 * In standard deviations. Noise alone reaches about 3 somewhere in the search, and 2.5 at a given
 * place once in a hundred. Of the real noise that `bench/planted.ts` plants, under 1% is kept.
 */
const LEAST_SIGNIFICANCE = { anywhere: 4.8, alike: 4, inPlace: 2.5 };
/** A trace of this significance may vouch for its neighbours, who take a median of several. */
const SURE_SIGNIFICANCE = 3.5;
/** A peak was expected if it lies within so many spreads, and a spread is under so many periods. */
const [MOST_SURPRISE, NARROW] = [2.5, 1 / 3];
/** Of the neighbours' amplitude. Sites seldom differ by more than a factor of three. */
const LEAST_AMPLITUDE = 1 / 3;
/** The logarithm of the odds: twenty to one. */
const LEAST_MARGIN = 3;
/**
 * Of the median trace's correlation with the template. The coda stands far above the noise and can
 * be half as like the wave as the wave itself, whereas a wrong clock leaves the likeness whole.
 */
const LEAST_LIKENESS = { near: 0.35, astray: 0.7 };
/** A match so many periods from where it was expected may be one with the coda. */
const ASTRAY_PERIODS = 3;
/** An event is refused if the waveform is found in a smaller share of its traces. */
const LEAST_SHARE = 0.2;

/** Fails if too few traces show a common waveform there. */
export function detect(
  usable: readonly Candidate[],
  setup: Setup,
  search: Search,
  expected: Expectations,
): Detection {
  const all = usable.map((one) => ({ ...one, start: one.start + search.centre }));
  const scales = survey(all, setup.delta, givenBand(setup));
  const faults = new Map<Candidate, Reason>();
  const sift = <T extends Candidate>(
    traces: T[],
    faultOf: (trace: T, i: number) => Reason | null,
  ): T[] => {
    const kept = traces.filter((trace, i) => {
      const fault = faultOf(trace, i);
      if (fault) faults.set(trace, fault);
      return !fault;
    });
    if (kept.length < Math.max(FEWEST_TRACES, LEAST_SHARE * all.length)) {
      refuse(kept.length, all.length, faults);
    }
    return kept;
  };
  // In a record that the search has cut short, the wave's first swing would pass for a spike.
  const whole = all.map((one) => ({ ...one, trace: setup.gather.traces[one.index] }));
  const glitches = glitchesIn(whole, [-1.5 * scales.reach, 2.5 * scales.reach]);
  const sound = sift(all, (_, i) => glitches.get(whole[i]) ?? null);
  const { matches: unaided, template } = matchTraces(
    sound,
    scales,
    ({ trace }) => setup.decisions.of(trace.id, "polarity"),
  );
  // The whitened waveform's own period is what parts one cycle from the next.
  const period = dominantPeriod(template.samples) * template.delta;
  const limit = setup.decisions.get("shiftLimit") ?? Infinity;
  const matches = withPriors(
    unaided,
    (match) =>
      match.margin >= LEAST_MARGIN &&
      (match.significance >= SURE_SIGNIFICANCE || standsOut(match, period)),
    expected,
    { period, reach: Math.min(scales.reach, limit) },
  );
  const usual = median(matches.map((match) => match.coefficient));
  // Six median lags are four standard deviations.
  const spread = 6 * median(matches.map(({ lag }) => Math.abs(lag)));
  const furthest = Math.max(scales.reach, Math.min(1.4 * scales.reach, spread));
  const forbidden = setup.decisions.get("reversals") === "never";
  const found = sift(matches, (match) => {
    const { likeness = 1 } = expected[match.trace.id] ?? {};
    const doubt = doubtAbout(
      match,
      period,
      usual * Math.min(1, likeness),
      Math.min(furthest, limit),
    );
    return doubt ??
      (forbidden && !match.fixed && match.polarity < 0 ? reason("looksReversed") : null);
  });

  return { search, found, faults, template, scales };
}

/**
 * A search of many cycles needs a high peak, or noise would give one. A lower one will do if it has
 * the polarity that was expected and its neighbours' size: a noisy site adds to the signal, whereas a
 * dead one has none. A still lower one will do at the one cycle that was expected.
 */
function standsOut(match: Match, period: number): boolean {
  const { significance, polarity, amplitude, prior } = match;
  const isAlike = polarity === prior.polarity && amplitude >= LEAST_AMPLITUDE * prior.amplitude!;
  const isInPlace = prior.lag !== undefined && prior.lag.spread < NARROW * period &&
    surpriseOf(match, prior) <= MOST_SURPRISE;
  return significance >=
    LEAST_SIGNIFICANCE[!isAlike ? "anywhere" : isInPlace ? "inPlace" : "alike"];
}

function doubtAbout(match: Match, period: number, usual: number, reach: number): Reason | null {
  const { significance, margin, coefficient, lag, prior } = match;
  if (!standsOut(match, period)) {
    const details = `the waveform stands ${significance.toFixed(1)} deviations above the noise`;
    return reason("noSignal", { details });
  }
  if (Math.abs(lag) > reach) {
    const details = `it matches ${lag.toFixed(1)} s after the others, as with a clock error`;
    return reason("farOff", { details });
  }
  const isAstray = surpriseOf(match, prior) > UNEXPECTED &&
    Math.abs(lag - prior.lag!.value) > ASTRAY_PERIODS * period;
  const least = LEAST_LIKENESS[isAstray ? "astray" : "near"];
  if (coefficient < least * usual) return unlikeTheOthers(coefficient, usual);
  return margin < LEAST_MARGIN ? reason("ambiguous") : null;
}

/** The band that a person has set, which may be none. Undefined where it is left to be chosen. */
function givenBand({ decisions }: Setup): Band | null | undefined {
  const by = decisions.action("filter")?.by;
  return by === "person" || by === "picker" ? decisions.get("filter") : undefined;
}

function refuse(kept: number, count: number, faults: Map<Candidate, Reason>): never {
  const kinds = Map.groupBy(faults.values(), headingOf);
  const causes = [...kinds].map(([kind, alike]) => `${alike.length} × ${kind}`).join(", ");
  throw new AimbatError(
    `the event has no usable signal: only ${kept} of ${count} traces show a common waveform near ` +
      `the starting pick${causes && ` (${causes})`}.\n` +
      "Check that pick, or look at the traces with aimbat ttpick.",
  );
}
