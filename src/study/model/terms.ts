/**
 * The model of the stations, for one quantity: value = event's mean and tilt + station's term + what
 * its source adds there. The tables, the second pass and the figures all use it. See docs/method/stations.md.
 */
import { planeAt } from "../../signal/plane.ts";
import { mean, median, randomSigns } from "../../signal/vectors.ts";
import { FEWEST_FOR_TILT, fitPlane, type NorthEast, placesOf } from "./tilt.ts";
import { type Picks, picksByStation } from "./picks.ts";
import { connectedGroups, type Fit, LeastSquares } from "./least-squares.ts";
import {
  type Observations,
  type Paths,
  pathsOf,
  type Scatter,
  scatterIn,
  TOO_UNSURE,
} from "./scatter.ts";

export interface Terms extends Fit {
  /** Of each station. Terms of two groups cannot be compared, as no event links them. */
  groups: number[];
  scatter: Scatter;
  /** Of each value: less the event's mean and tilt and the station's term, and how far it is believed, from near 0 to 1. */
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

/** Stations a twentieth as spread across a line as along it fix no slope across it. */
const TILT_DAMPING = 0.002;
/** Tilts and terms are fitted in turn so often. More would let a rolling array bend. */
const TILT_ROUNDS = 4;

export function solveTerms(observations: Observations): Terms {
  const { event, station, uncertainty } = observations;
  const [groups, paths] = [connectedGroups(observations), pathsOf(observations)];
  const misfits = new Float64Array(event.length);
  const trust = new Float64Array(event.length).fill(1);
  // How many values share each value's path. They average out their own errors, but not the path's.
  const sharing = new Float64Array(event.length);
  for (const path of paths.flat()) for (const i of path) sharing[i] = path.length;
  // At first all sources weigh the same, or one wrong value with a small uncertainty would set its terms.
  const usual = median(Float64Array.from(uncertainty));
  const weights = sharing.map((count, i) =>
    Math.min(1, (TOO_UNSURE * usual / uncertainty[i]) ** 4) / count
  );
  let value = Float64Array.from(observations.value);
  let gradientVariances: number[] = [];
  let system = new LeastSquares(observations, groups, weights);
  let fit = system.solve(value, TOLERANCE.terms);
  let scatter: Scatter = { own: 0, path: 0 };
  const misfitOf = (i: number): number =>
    value[i] - fit.events[event[i]] - fit.stations[station[i]];
  ROUNDS.forEach((trustIn, round) => {
    if (round < TILT_ROUNDS) {
      ({ value, gradientVariances } = withoutTilts(observations, fit.stations, TOO_UNSURE * usual));
      fit = system.solve(value, TOLERANCE.terms, fit.stations);
    }
    scatter = scatterIn({ event, value, uncertainty }, paths, fit.events);
    for (let i = 0; i < event.length; i++) {
      const own = uncertainty[i] ** 2 + scatter.own;
      trust[i] = trustIn(Math.abs(misfitOf(i)) / Math.sqrt(own + scatter.path));
      weights[i] = trust[i] / (own + sharing[i] * scatter.path);
    }
    system = new LeastSquares(observations, groups, weights);
    fit = system.solve(value, TOLERANCE.terms, fit.stations);
  });
  for (let i = 0; i < event.length; i++) misfits[i] = misfitOf(i);
  const terms = { ...fit, groups, scatter, misfits, trust };
  const errors = (): Float64Array =>
    errorsOf(observations, paths, system, terms).map((error, s) =>
      Math.sqrt(error ** 2 + (gradientVariances[s] || 0))
    );
  return { ...terms, errors };
}

/**
 * The values less each event's tilt about its middle. The tilts have a mean of zero over the sources,
 * so that a real gradient stays in the terms. An event less sure than `unsure` gets none.
 * That mean has an error of its own, and `gradientVariances` is what it does to each term.
 */
function withoutTilts(
  { events, stations, event, station, value, uncertainty }: Observations,
  terms: Float64Array,
  unsure: number,
): { value: Float64Array<ArrayBuffer>; gradientVariances: number[] } {
  const [level, places] = [Float64Array.from(value), placesOf(stations)];
  if (!places) return { value: level, gradientVariances: [] };
  const tilts = picksByStation({ stations: events, station: event }).flatMap((own, e) => {
    if (own.length < FEWEST_FOR_TILT || own.every((i) => uncertainty[i] > unsure)) return [];
    const at = own.map((i) => places[station[i]]);
    const { slopes } = fitPlane(own.map((i) => value[i] - terms[station[i]]), at, TILT_DAMPING);
    return { own, at, slopes, source: events[e].source };
  });
  const meanOf = (
    vectors: NorthEast[],
  ): NorthEast => [mean(vectors.map(([n]) => n)), mean(vectors.map(([, e]) => e))];
  const sources = [...Map.groupBy(tilts, ({ source }) => source).values()].map((same) =>
    meanOf(same.map(({ slopes }) => slopes))
  );
  const [north, east] = meanOf(sources);
  for (const { own, at, slopes } of tilts) {
    const tilt: NorthEast = [slopes[0] - north, slopes[1] - east];
    const plane = { centre: meanOf(at), level: 0, slopes: tilt };
    own.forEach((i, k) => level[i] -= planeAt(plane, at[k]));
  }
  const centre = meanOf(places);
  const gradientVariances = places.map(([n, e]) =>
    mean(
      sources.map((slopes) =>
        ((slopes[0] - north) * (n - centre[0]) + (slopes[1] - east) * (e - centre[1])) ** 2
      ),
    ) / (sources.length - 1)
  );
  return { value: level, gradientVariances };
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
        squares += trust[i] * misfits[i] ** 2 / (own[i] ** 2 + scatter.path);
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
