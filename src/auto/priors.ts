/** What is expected of each trace: from its neighbours in this event, and from other events. */
import {
  LEAST_SPREAD,
  NEAREST_STATIONS,
  NEIGHBOURS,
  OWN_SHARE,
  PRIOR_ROUNDS,
} from "./parameters.ts";
import { nearestPlaces } from "../earth/nearest.ts";
import type { Expectations } from "../measurement/context.ts";
import { DEVIATION_PER_MEDIAN, median } from "../signal/vectors.ts";
import { chooseCycle, type Prior, type TraceChoice, USUAL_PRIOR } from "./cycle.ts";
import type { Scales } from "./survey.ts";

/** The matches, with each cycle chosen again in the light of what is expected. */
export function withPriors(
  unaided: readonly TraceChoice[],
  isSure: (match: TraceChoice) => boolean,
  expected: Expectations,
  { period, reach }: Pick<Scales, "period" | "reach">,
): TraceChoice[] {
  const traces = unaided.map(({ trace }) => trace);
  const around = nearestPlaces(traces, NEAREST_STATIONS)
    .map((near, i) => near.filter((other) => traces[other].name !== traces[i].name));
  let matches = [...unaided];
  for (let round = 0; round < PRIOR_ROUNDS; round++) {
    const sure = matches.map(isSure);
    const priors = priorsOf(matches, sure, around, expected, period);
    matches = matches.map((match, i) => {
      const prior = { ...priors[i], polarity: match.fixed ?? priors[i].polarity };
      return { ...match, ...chooseCycle(match.cycles, prior, reach) };
    });
  }
  return matches;
}

/**
 * A trace is expected where other events had it, moved by as much as its nearest `sure` neighbours
 * are moved. The spread is how well that predicts the sure ones. No trace has a say in its own.
 */
function priorsOf(
  matches: readonly TraceChoice[],
  sure: readonly boolean[],
  around: readonly number[][],
  expected: Expectations,
  period: number,
): Prior[] {
  const known = matches.map(({ trace }) => expected[trace.id] ?? {});
  const predict = (delays: (number | undefined)[]): (Prior["lag"])[] => {
    const moved = matches.map(({ lag }, i) => lag - (delays[i] ?? NaN));
    const isOfUse = moved.map((value, k) => sure[k] && Number.isFinite(value));
    const near = around.map((others) => pickNearest(others, isOfUse, moved));
    const shifts = near.map((values) => values.length < NEIGHBOURS ? NaN : median(values));
    const misfits = shifts.map((shift, i) => sure[i] ? Math.abs(moved[i] - shift) : NaN);
    const usual = median(misfits.filter(Number.isFinite));
    return shifts.map((shift, i) => {
      // Beside a true step in the times, the neighbours disagree among themselves.
      const local = median(near[i].map((value) => Math.abs(value - shift)));
      const spread = Math.max(DEVIATION_PER_MEDIAN * Math.max(usual, local), LEAST_SPREAD * period);
      const value = shift + (delays[i] ?? NaN);
      return Number.isFinite(value + spread) ? { value, spread } : undefined;
    });
  };
  const [alone, informed] = [known.map(() => 0), known.map(({ delay }) => delay)].map(predict);
  const amplitudes = matches.map(({ amplitude }) => amplitude);
  return known.map(({ polarity, spread = 0 }, i): Prior => {
    const told = informed[i] &&
      { ...informed[i], spread: Math.max(informed[i].spread, OWN_SHARE * spread) };
    return {
      lag: told && !(alone[i] && alone[i].spread < told.spread) ? told : alone[i],
      polarity: polarity?.sign ?? 1,
      amplitude: median(pickNearest(around[i], sure, amplitudes)),
      odds: polarity?.sign === -1 ? polarity.odds : Math.max(USUAL_PRIOR.odds, polarity?.odds ?? 0),
    };
  });
}

/** The `values` of the first few `others` that are of use. */
function pickNearest(others: number[], isOfUse: readonly boolean[], values: number[]): number[] {
  const picked = [];
  for (let n = 0; n < others.length && picked.length < NEIGHBOURS; n++) {
    if (isOfUse[others[n]]) picked.push(values[others[n]]);
  }
  return picked;
}
