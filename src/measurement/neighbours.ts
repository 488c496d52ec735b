/** A station against its nearest stations. This only raises doubts: it never moves a pick. */
import type { Place } from "../earth/distance.ts";
import { nearestPlaces } from "../earth/nearest.ts";
import { median } from "../signal/vectors.ts";

export interface Reading {
  latitude?: number | null;
  longitude?: number | null;
  /** Observed less predicted, in seconds. */
  residual: number;
  polarity: number;
}

export interface Comparison {
  /** Seconds by which the station is later than the median of its neighbours. */
  offset: number;
  /** The residual is far from those of nearly all its neighbours. */
  offInTime: boolean;
  /** It is reversed, and so are its neighbours: a nodal plane rather than wiring. */
  sharesReversal: boolean;
}

/** So many that a station beside a true step has more than one of them on its own side. */
const NEIGHBOURS = 16;
/** The nearest of those, which give the residual and the polarity to expect. */
const CLOSEST = 6;
/** Seconds. The ground under a station explains an offset up to this. */
const LEAST_OFFSET = 0.4;
/** An offset stands out at this many times the array's median one: 4 standard deviations. */
const TIMES_THE_USUAL = 6;

export function isPlaced<T extends Reading>(reading: T): reading is T & Place {
  return Number.isFinite(reading.latitude) && Number.isFinite(reading.longitude);
}

/** For each reading; undefined for one without coordinates, and for all in too small an array. */
export function compareWithNeighbours(readings: readonly Reading[]): (Comparison | undefined)[] {
  const placed = readings.filter(isPlaced);
  // Coordinates that are all the same are a placeholder.
  const apart = placed.some((p) =>
    p.latitude !== placed[0].latitude || p.longitude !== placed[0].longitude
  );
  const comparisons = apart ? compare(placed, nearestPlaces(placed, NEIGHBOURS), CLOSEST) : [];
  let next = 0;
  return readings.map((reading) => isPlaced(reading) ? comparisons[next++] : undefined);
}

function compare(readings: Reading[], neighbours: number[][], closest: number): Comparison[] {
  if (readings.length <= closest) return [];
  const residuals = Float64Array.from(readings, ({ residual }) => residual);
  const around = new Float64Array(closest);
  const offsets = residuals.map((residual, i) => {
    for (let k = 0; k < closest; k++) around[k] = residuals[neighbours[i][k]];
    around.sort();
    return residual - (around[(closest - 1) >> 1] + around[closest >> 1]) / 2;
  });
  const limit = offsetLimit(offsets);
  return readings.map(({ residual, polarity }, i) => {
    const isAlike = (j: number): boolean => Math.abs(residuals[j] - residual) < limit / 2;
    return {
      offset: offsets[i],
      offInTime: Math.abs(offsets[i]) > limit && neighbours[i].filter(isAlike).length <= 1,
      sharesReversal: polarity < 0 &&
        neighbours[i].slice(0, closest).filter((j) => readings[j].polarity < 0).length >=
          closest / 2,
    };
  });
}

/** The size, in seconds, above which one of an event's offsets stands out. */
export function offsetLimit(offsets: Float64Array): number {
  return Math.max(LEAST_OFFSET, TIMES_THE_USUAL * median(offsets.map(Math.abs)));
}
