/** How much a station's values scatter beyond their stated uncertainties. */
import type { Position } from "../../earth/distance.ts";
import { DEVIATION_PER_MEDIAN, median, thinned } from "../../signal/vectors.ts";
import type { Layout } from "./least-squares.ts";
import { picksByStation } from "./picks.ts";

/** Values of any one quantity, at most one for each event and station. */
export interface Observations extends Layout {
  /** Events with the same `source` share their paths. */
  events: readonly { source: number }[];
  stations: readonly Position[];
  value: ArrayLike<number>;
  /** Above zero. */
  uncertainty: ArrayLike<number>;
}

/** Two variances, in the quantity's unit squared. */
export interface Scatter {
  /** What each value has of its own. */
  own: number;
  /** What the values of one source at one station have in common. */
  path: number;
}

/** For each station and each of its sources, the places of the values. */
export type Paths = number[][][];

export function pathsOf(observations: Observations): Paths {
  const { events, event } = observations;
  return picksByStation(observations)
    .map((own) => [...Map.groupBy(own, (i) => events[event[i]].source).values()]);
}

/** Of a large study, the stations with about so many values are used. They fix a scatter to 1%. */
const ENOUGH_VALUES = 100_000;
/** A value that is so many times less sure than usual has 1% of the weight, and hides the scatter. */
export const TOO_UNSURE = 10;

/** From pairs of values at one station, in whose difference the station's term cancels. */
export function scatterIn(
  { event, value, uncertainty }: Pick<Observations, "event" | "value" | "uncertainty">,
  paths: Paths,
  eventTerms: Float64Array,
): Scatter {
  const excess = (i: number, j: number): number => {
    const gap = value[i] - eventTerms[event[i]] - value[j] + eventTerms[event[j]];
    return ((DEVIATION_PER_MEDIAN * gap) ** 2 - uncertainty[i] ** 2 - uncertainty[j] ** 2) / 2;
  };
  const [within, between]: number[][] = [[], []];
  const enough = Math.ceil(paths.length * ENOUGH_VALUES / event.length);
  const used = thinned(paths, enough);
  const limit = TOO_UNSURE * median(used.flat(2).map((i) => uncertainty[i]));
  for (const all of used) {
    const sources = all.map((path) => path.filter((i) => uncertainty[i] < limit))
      .filter((path) => path.length > 0);
    sources.forEach((path, k) => {
      if (k > 0) between.push(excess(path[0], sources[k - 1].at(-1)!));
      for (let n = 1; n < path.length; n++) within.push(excess(path[n], path[n - 1]));
    });
  }
  const variance = (pairs: number[]): number => pairs.length > 0 ? Math.max(0, median(pairs)) : 0;
  const own = variance(within);
  return { own, path: Math.max(0, variance(between) - own) };
}
