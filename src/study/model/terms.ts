/**
 * Event terms and station terms of one quantity, solved together: value = event's term + station's
 * term. An event's plain mean would depend on which stations recorded it. See docs/method/stations.md.
 */
import type { Picks } from "./picks.ts";
import { connectedGroups, type Fit, LeastSquares } from "./least-squares.ts";
import { type Observations, type Paths, pathsOf, type Scatter, scatterIn } from "./scatter.ts";

export interface Terms extends Fit {
  /** Of each station. Terms of two groups cannot be compared, as no event links them. */
  groups: number[];
  scatter: Scatter;
  /** Of each value: less both terms, and how far it is believed, from near 0 to 1. */
  misfits: Float64Array;
  trust: Float64Array;
  /** The standard errors of the stations' terms. They take longer than the terms do. */
  errors(): Float64Array;
}

export interface PhaseTerms {
  picks: Picks;
  terms: Terms;
}

/** Huber's and Tukey's usual limits, in standard deviations. Each is 95% efficient on normal errors. */
const [HUBER, TUKEY] = [1.345, 4.685];
/** The share of its weight that a wrong value keeps, so that no station loses all its values. */
const LEAST_TRUST = 1e-3;
const huber = (size: number): number => Math.min(1, HUBER / size);
const tukey = (size: number): number =>
  Math.max(Math.max(0, 1 - (size / TUKEY) ** 2) ** 2, LEAST_TRUST * huber(size));
/** Huber's weights have one solution. From there, Tukey's take the last pull from wrong values. */
const ROUNDS = [huber, huber, huber, huber, huber, tukey, tukey, tukey];
const TOLERANCE = { terms: 1e-6, errors: 1e-2 };

export function solveTerms(observations: Observations): Terms {
  const { event, station, value, uncertainty } = observations;
  const [groups, paths] = [connectedGroups(observations), pathsOf(observations)];
  const misfits = new Float64Array(event.length);
  const trust = new Float64Array(event.length).fill(1);
  // At first all weigh the same, or one wrong value with a small uncertainty would set its terms.
  const weights = trust.slice();
  let system = new LeastSquares(observations, groups, weights);
  let fit = system.solve(value, TOLERANCE.terms);
  let scatter: Scatter = { own: 0, path: 0 };
  const misfitOf = (i: number): number =>
    value[i] - fit.events[event[i]] - fit.stations[station[i]];
  for (const trustIn of ROUNDS) {
    scatter = scatterIn(observations, paths, fit.events);
    for (let i = 0; i < event.length; i++) {
      const variance = uncertainty[i] ** 2 + scatter.own + scatter.path;
      trust[i] = trustIn(Math.abs(misfitOf(i)) / Math.sqrt(variance));
      weights[i] = trust[i] / variance;
    }
    system = new LeastSquares(observations, groups, weights);
    fit = system.solve(value, TOLERANCE.terms, fit.stations);
  }
  for (let i = 0; i < event.length; i++) misfits[i] = misfitOf(i);
  const terms = { ...fit, groups, scatter, misfits, trust };
  return { ...terms, errors: () => errorsOf(observations, paths, system, terms) };
}

/** With so many, the part of an error that other stations cause is known to 13%. */
const DRAWS = 32;
/** The array's scatter counts as so many values of a station's own. */
const PRIOR_VALUES = 4;

/**
 * A term's variance is that of its station's weighted mean, which has a formula, and what the errors
 * of the event terms add. That part grows along a rolling array, and is found by solving for noise.
 */
function errorsOf(
  { uncertainty }: Observations,
  paths: Paths,
  system: LeastSquares,
  { scatter, misfits, trust }: Omit<Terms, "errors">,
): Float64Array {
  const { weights, stationWeights } = system;
  const own = misfits.map((_, i) => Math.sqrt(uncertainty[i] ** 2 + scatter.own));
  const [noise, added] = [new Float64Array(own.length), new Float64Array(paths.length)];
  const sign = randomSigns();
  for (let draw = 0; draw < DRAWS; draw++) {
    const means = paths.map((sources, s) => {
      let sum = 0;
      for (const path of sources) {
        const shared = sign() * Math.sqrt(scatter.path);
        for (const i of path) sum += weights[i] * (noise[i] = shared + sign() * own[i]);
      }
      return sum / stationWeights[s];
    });
    system.solve(noise, TOLERANCE.errors).stations
      .forEach((term, s) => added[s] += (term ** 2 - means[s] ** 2) / DRAWS);
  }
  return added.map((more, s) => {
    let [variance, count, believed, squares] = [0, 0, 0, 0];
    for (const path of paths[s]) {
      let weight = 0;
      for (const i of path) {
        variance += (weights[i] * own[i]) ** 2;
        squares += weights[i] * misfits[i] ** 2;
        weight += weights[i];
        believed += trust[i];
        count++;
      }
      variance += weight ** 2 * scatter.path;
    }
    // A station that scatters more than the array does gets a wider error.
    const widening = (PRIOR_VALUES + count * squares / believed) / (PRIOR_VALUES + count - 1);
    return Math.sqrt(
      (variance / stationWeights[s] ** 2 + Math.max(0, more)) * Math.max(1, widening),
    );
  });
}

/** Marsaglia's xorshift with a fixed seed, so that the same picks give the same bytes. */
function randomSigns(): () => number {
  let state = 2463534242;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state < 0 ? -1 : 1;
  };
}
