/**
 * Which of a trace's peaks of correlation is its arrival. Each has evidence from the waveform, and
 * a cost for how unexpected it is. All are logarithms of odds.
 */
import { CLOCK_ODDS, DISTANCE_ODDS, TOLD_APART, UNEXPECTED_SPREADS } from "./parameters.ts";
import type { Polarity } from "../align/iccs.ts";
import type { Trace } from "../gather/trace.ts";

/** One place at which the template fits a trace. */
export interface Cycle {
  /** Seconds from the trace's start to the template's zero. */
  lag: number;
  polarity: Polarity;
  /** Correlation with the template, over all of its length. */
  coefficient: number;
  /** The match's height, in standard deviations of what the rest of the trace gives. */
  significance: number;
  /** The height in the units of the record. */
  amplitude: number;
  /** For this place, from the waveform alone. */
  evidence: number;
}

/** What is expected of a trace before its waveform is looked at. */
export interface Prior {
  /** In seconds. Without it, any lag within reach is as likely as another. */
  lag?: { value: number; spread: number };
  polarity: Polarity;
  /** Against the other polarity. */
  odds: number;
  /** That of its neighbours, in the units of the records. */
  amplitude?: number;
}

export interface ChosenCycle extends Cycle {
  /** Against the next best cycle or polarity. */
  margin: number;
  /** What was expected when it was chosen. */
  prior: Prior;
}

/** The places at which the common waveform fits one trace. */
export interface TracePeaks {
  /** In the gather. */
  index: number;
  trace: Pick<Trace, "id" | "name" | "latitude" | "longitude">;
  /** On the trace's own clock: T0 plus the centre of the search. */
  start: number;
  /** The first of the samples that were searched, and their number. */
  searched: [first: number, count: number];
  cycles: Cycle[];
  /** The polarity that a person has fixed. */
  fixed?: Polarity;
  /** Another wave arrives at about the same time. */
  isOverlapped?: boolean;
}

export type TraceChoice = TracePeaks & ChosenCycle;

/** About one station in fifty is wired backwards. */
export const USUAL_PRIOR: Prior = { polarity: 1, odds: 4 };

const NOTHING: Cycle = {
  lag: 0,
  polarity: 1,
  coefficient: 0,
  significance: 0,
  amplitude: 0,
  evidence: 0,
};

/** `reach` is how far from its start an arrival may lie, in seconds. */
export function chooseCycle(cycles: readonly Cycle[], prior: Prior, reach: number): ChosenCycle {
  const rated = (cycles.length > 0 ? cycles : [NOTHING]).map((cycle) => {
    const unaided = cycle.evidence - (cycle.polarity === prior.polarity ? 0 : prior.odds) -
      (Math.abs(cycle.lag) > reach ? DISTANCE_ODDS : 0);
    // Student's t with three degrees of freedom: residuals have longer tails than a Gaussian.
    const cost = Math.min(CLOCK_ODDS, 2 * Math.log1p(surpriseOf(cycle, prior) ** 2 / 3));
    return { cycle, unaided, odds: unaided - cost };
  });
  const [best, next] = rated.sort((a, b) => b.odds - a.odds);
  // An expected lag must not pull a trace with a wrong clock onto the next cycle.
  const isOutvoted = rated.some(({ unaided }) => unaided > best.unaided + TOLD_APART);
  // A site that turns the pulse's phase gives just this, and two faults at once are far rarer.
  const isTurned = best.cycle.polarity !== prior.polarity &&
    surpriseOf(best.cycle, prior) > UNEXPECTED_SPREADS;
  const margin = isOutvoted || isTurned ? 0 : best.odds - (next?.odds ?? 0);
  return { ...best.cycle, margin, prior };
}

/** How far a cycle lies from the expected lag, in spreads. */
export const surpriseOf = ({ lag }: Cycle, { lag: expected }: Prior): number =>
  expected ? Math.abs(lag - expected.value) / expected.spread : 0;
