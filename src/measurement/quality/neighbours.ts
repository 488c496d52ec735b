/** A station against its nearest stations. This only raises doubts: it never moves a pick. */
import type { Place } from "../../earth/distance.ts";
import { nearestPlaces } from "../../earth/nearest.ts";
import { median } from "../../signal/vectors.ts";

export interface PlacedResidual {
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

const NEIGHBOURS = 8;
/** Of the neighbours. Beside a nodal plane about half are on the same side. */
const FEWEST_REVERSED = 3;
/** Seconds. The ground under a station explains an offset up to this. */
const LEAST_OFFSET = 0.4;
/** An offset stands out at this many times the array's median one: 4 standard deviations. */
const TIMES_THE_USUAL = 6;
/** And at this many times the neighbours' own scatter, which is large beside a true step. */
const TIMES_THE_SCATTER = 5;

function isPlaced<T extends PlacedResidual>(reading: T): reading is T & Place {
  return Number.isFinite(reading.latitude) && Number.isFinite(reading.longitude);
}

/** For each reading; undefined for one without coordinates, and for all in too small an array. */
export function compareWithNeighbours(
  readings: readonly PlacedResidual[],
): (Comparison | undefined)[] {
  const placed = readings.filter(isPlaced);
  // Coordinates that are all the same are a placeholder.
  const apart = placed.some((p) =>
    p.latitude !== placed[0].latitude || p.longitude !== placed[0].longitude
  );
  const comparisons = apart && placed.length > NEIGHBOURS ? compare(placed) : [];
  let next = 0;
  return readings.map((reading) => isPlaced(reading) ? comparisons[next++] : undefined);
}

function compare(readings: (PlacedResidual & Place)[]): Comparison[] {
  const nearest = nearestPlaces(readings, NEIGHBOURS);
  const planes = readings.map((_, i) => planeAround(i, nearest, readings));
  const usual = median(planes.map(({ misfit }) => Math.abs(misfit)));
  // Seconds by which the station is later than each neighbour, rising.
  const leads = new Float64Array(NEIGHBOURS);
  return readings.map(({ residual, polarity }, i) => {
    let reversed = 0;
    for (let k = 0; k < NEIGHBOURS; k++) {
      const other = readings[nearest[i * NEIGHBOURS + k]];
      const lead = residual - other.residual;
      let rank = k;
      for (; rank > 0 && leads[rank - 1] > lead; rank--) leads[rank] = leads[rank - 1];
      leads[rank] = lead;
      if (other.polarity < 0) reversed++;
    }
    const { misfit, scatter, reach } = planes[i];
    const limit = reach * Math.max(TIMES_THE_USUAL * usual, TIMES_THE_SCATTER * scatter);
    const beyondAllButOne = misfit > 0 ? leads[1] : -leads[NEIGHBOURS - 2];
    return {
      offset: (leads[NEIGHBOURS / 2 - 1] + leads[NEIGHBOURS / 2]) / 2,
      offInTime: beyondAllButOne > LEAST_OFFSET && Math.abs(misfit) > Math.max(LEAST_OFFSET, limit),
      sharesReversal: polarity < 0 && reversed >= FEWEST_REVERSED,
    };
  });
}

/**
 * The plane through the neighbours' residuals, which takes up the slope that the mantle gives them.
 * `misfit` is the station's and `scatter` the neighbours', in seconds. `reach` is the factor by which
 * the plane is less sure at the station, as at the array's edge.
 */
function planeAround(
  index: number,
  nearest: Int32Array,
  readings: (PlacedResidual & Place)[],
): { misfit: number; scatter: number; reach: number } {
  const station = readings[index], n = NEIGHBOURS;
  const eastward = Math.cos(station.latitude * Math.PI / 180);
  let x = 0, y = 0, z = 0, xx = 0, xy = 0, yy = 0, xz = 0, yz = 0, zz = 0;
  for (let k = 0; k < n; k++) {
    const other = readings[nearest[index * n + k]];
    const apart = other.longitude - station.longitude;
    const east = (apart - 360 * Math.round(apart / 360)) * eastward;
    const north = other.latitude - station.latitude;
    const later = other.residual - station.residual;
    x += east, y += north, z += later;
    xx += east * east, xy += east * north, yy += north * north;
    xz += east * later, yz += north * later, zz += later * later;
  }
  x /= n, y /= n, z /= n;
  xx -= n * x * x, xy -= n * x * y, yy -= n * y * y;
  xz -= n * x * z, yz -= n * y * z, zz -= n * z * z;
  // Stations on a line, or at one place, leave a slope free. This holds it at zero.
  const damping = 1e-3 * (xx + yy) + 1e-12;
  xx += damping, yy += damping;
  const determinant = xx * yy - xy * xy;
  const p = (xz * yy - yz * xy) / determinant, q = (yz * xx - xz * xy) / determinant;
  return {
    misfit: p * x + q * y - z,
    scatter: Math.sqrt(Math.max(0, zz - p * xz - q * yz) / (n - 3)),
    reach: Math.sqrt(1 + 1 / n + (x * x * yy - 2 * x * y * xy + y * y * xx) / determinant),
  };
}

/** The size, in seconds, above which one of an event's offsets stands out. */
export function offsetLimit(offsets: Float64Array): number {
  return Math.max(LEAST_OFFSET, TIMES_THE_USUAL * median(offsets.map(Math.abs)));
}
