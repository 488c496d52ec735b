/** Looks for one common waveform in the traces, and says why it is not found in some. */
import { FEWEST_TRACES } from "../align/mccc.ts";
import type { TimeWindow } from "../align/window.ts";
import { AimbatError } from "../errors.ts";
import type { Waveform } from "../gather/trace.ts";
import { headingOf, type Reason, reason } from "../measurement/steps/reasons.ts";
import type { Setup } from "../measurement/steps/setup.ts";
import { median } from "../signal/vectors.ts";
import type { Expectations } from "./expected.ts";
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
  /** The only stretch of the waveform that is matched, in seconds after `centre`. */
  span?: TimeWindow;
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

/** In standard deviations. Noise alone reaches about 3 somewhere in the search. */
const LEAST_SIGNIFICANCE = 4.8;
/** The logarithm of the odds. */
const LEAST_MARGIN = 3;
/** Of the median trace's correlation with the template. */
const LEAST_LIKENESS = 0.35;
/** An event is refused if the waveform is found in a smaller share of its traces. */
const LEAST_SHARE = 0.2;

/** Fails if too few traces show a common waveform there. */
export function detect(
  usable: readonly Candidate[],
  setup: Setup,
  search: Search,
  _expected: Expectations,
): Detection {
  const all = usable.map((one) => ({ ...one, start: one.start + search.centre }));
  const scales = { ...survey(all, setup.delta), span: search.span };
  const faults = new Map<Candidate, Reason>();
  const sift = <T extends Candidate>(traces: T[], faultOf: (trace: T) => Reason | null): T[] => {
    const kept = traces.filter((trace) => {
      const fault = faultOf(trace);
      if (fault) faults.set(trace, fault);
      return !fault;
    });
    if (kept.length < Math.max(FEWEST_TRACES, LEAST_SHARE * all.length)) {
      refuse(kept.length, all.length, faults);
    }
    return kept;
  };
  const glitches = glitchesIn(all, [-1.5 * scales.reach, 2.5 * scales.reach]);
  const sound = sift(all, (one) => glitches.get(one) ?? null);
  const { matches, template } = matchTraces(
    sound,
    scales,
    ({ trace }) => setup.decisions.of(trace.id, "polarity"),
  );
  const usual = median(matches.map((match) => match.coefficient));
  // Six median lags are four standard deviations.
  const spread = 6 * median(matches.map(({ lag }) => Math.abs(lag)));
  const furthest = Math.max(scales.reach, Math.min(1.4 * scales.reach, spread));
  const found = sift(matches, (match) => doubtAbout(match, usual, furthest));

  return { search, found, faults, template, scales };
}

function doubtAbout(
  { significance, margin, coefficient, lag }: Match,
  usual: number,
  reach: number,
): Reason | null {
  if (!(significance >= LEAST_SIGNIFICANCE)) {
    const details = `the waveform stands ${significance.toFixed(1)} deviations above the noise`;
    return reason("noSignal", { details });
  }
  if (Math.abs(lag) > reach) {
    const details = `it matches ${lag.toFixed(1)} s after the others, as with a clock error`;
    return reason("farOff", { details });
  }
  if (coefficient < LEAST_LIKENESS * usual) return unlikeTheOthers(coefficient, usual);
  return margin < LEAST_MARGIN ? reason("ambiguous") : null;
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
