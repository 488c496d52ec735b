/** Weighted least squares for value = event's term + station's term. */
import { dot } from "../../signal/vectors.ts";

/** Which event and station each value belongs to, as places in the two lists. */
export interface Layout {
  events: ArrayLike<unknown>;
  stations: ArrayLike<unknown>;
  event: readonly number[];
  station: readonly number[];
}

export interface Fit {
  events: Float64Array;
  stations: Float64Array;
}

/** For each station, its group of stations that events link. The largest group is 0. */
export function connectedGroups({ events, stations, event, station }: Layout): number[] {
  const parent = Array.from(stations, (_, i) => i);
  const rootOf = (i: number): number => {
    while (parent[i] !== i) i = parent[i] = parent[parent[i]];
    return i;
  };
  const first = new Int32Array(events.length).fill(-1);
  station.forEach((own, i) => {
    if (first[event[i]] < 0) first[event[i]] = own;
    parent[rootOf(own)] = rootOf(first[event[i]]);
  });
  const groups = [...Map.groupBy(parent.keys(), rootOf).values()];
  const numbers = parent.map(() => 0);
  groups.sort((a, b) => b.length - a.length)
    .forEach((members, number) => members.forEach((i) => numbers[i] = number));
  return numbers;
}

/** The sum of `values` at each of `count` places. */
export function totals(
  places: readonly number[],
  count: number,
  values: ArrayLike<number>,
): Float64Array {
  const sums = new Float64Array(count);
  for (let i = 0; i < places.length; i++) sums[places[i]] += values[i];
  return sums;
}

/**
 * An event's term is the weighted mean of what its stations leave, so only the stations' terms are
 * unknown. Conjugate gradients find them, with no matrix. Those of each group have a mean of zero.
 */
export class LeastSquares {
  readonly stationWeights: Float64Array;
  readonly #eventWeights: Float64Array;
  readonly #event: Int32Array;
  readonly #station: Int32Array;

  /** Every weight is above zero. */
  constructor(layout: Layout, readonly groups: readonly number[], readonly weights: Float64Array) {
    this.#event = Int32Array.from(layout.event);
    this.#station = Int32Array.from(layout.station);
    this.#eventWeights = totals(layout.event, layout.events.length, weights);
    this.stationWeights = totals(layout.station, layout.stations.length, weights);
  }

  /** It ends when the equations' misfit is `tolerance` times that of no terms at all. */
  solve(values: ArrayLike<number>, tolerance: number, start?: Float64Array): Fit {
    const scaled = (pull: Float64Array): Float64Array =>
      pull.map((each, s) => each / this.stationWeights[s]);
    const terms = new Float64Array(this.groups.length);
    let pull = this.#pull(terms, values);
    const goal = tolerance ** 2 * dot(pull, scaled(pull));
    if (start) pull = this.#pull(start, values);
    if (start) terms.set(start);

    let direction = scaled(pull);
    let size = dot(pull, direction);
    // Without rounding it would end within as many steps as there are stations.
    for (let step = 0; step < 2 * terms.length && size > Math.max(goal, ROUNDING); step++) {
      const change = this.#pull(direction);
      const length = -size / dot(direction, change);
      if (!(length > 0 && length < Infinity)) break;
      for (let s = 0; s < terms.length; s++) {
        terms[s] += length * direction[s];
        pull[s] += length * change[s];
      }
      const [next, before] = [scaled(pull), size];
      size = dot(pull, next);
      direction = next.map((each, s) => each + size / before * direction[s]);
    }
    const stations = this.#centred(terms);
    return { stations, events: this.#eventTerms(stations, values) };
  }

  #eventTerms(terms: Float64Array, values?: ArrayLike<number>): Float64Array {
    const [event, station, weights] = [this.#event, this.#station, this.weights];
    const sums = new Float64Array(this.#eventWeights.length);
    for (let i = 0; i < event.length; i++) {
      sums[event[i]] += weights[i] * ((values ? values[i] : 0) - terms[station[i]]);
    }
    return sums.map((sum, e) => sum / this.#eventWeights[e]);
  }

  /** Each station's weighted sum of misfits. Values that are left out are zero. */
  #pull(terms: Float64Array, values?: ArrayLike<number>): Float64Array {
    const [event, station, weights] = [this.#event, this.#station, this.weights];
    const events = this.#eventTerms(terms, values);
    const sums = new Float64Array(terms.length);
    for (let i = 0; i < event.length; i++) {
      const s = station[i];
      sums[s] += weights[i] * ((values ? values[i] : 0) - terms[s] - events[event[i]]);
    }
    return sums;
  }

  #centred(terms: Float64Array): Float64Array {
    const { groups } = this;
    const sums = totals(groups, groups.length, terms);
    const counts = totals(groups, groups.length, groups.map(() => 1));
    return terms.map((term, s) => term - sums[groups[s]] / counts[groups[s]]);
  }
}

/** A misfit, in squared standard errors, of which only rounding is left. */
const ROUNDING = 1e-14;
