/** A station against its nearest stations. This only raises doubts: it never moves a pick. */
import { eastOf, type Position, RADIANS_PER_DEGREE } from "../../earth/distance.ts";
import { nearestPlaces } from "../../earth/nearest.ts";
import { planeAt, type Point, varianceAt, weightedPlane } from "../../signal/plane.ts";
import { median, rms } from "../../signal/vectors.ts";

export interface PlacedResidual extends Position {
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
/** Neighbours that spread a thirtieth as far across a line as along it fix no slope across it. */
const SLOPE_DAMPING = 1e-3;

/** For each reading; undefined for one without coordinates, and for all in too small an array. */
export function compareWithNeighbours(
  readings: readonly PlacedResidual[],
): (Comparison | undefined)[] {
  const near = nearestPlaces(readings, NEIGHBOURS).map((others) => others.map((k) => readings[k]));
  const placed = readings.filter((_, i) => near[i].length === NEIGHBOURS);
  // Coordinates that are all the same are a placeholder.
  const areApart = placed.some((p) =>
    p.latitude !== placed[0].latitude || p.longitude !== placed[0].longitude
  );
  const planes = readings.map((reading, i) =>
    areApart && near[i].length === NEIGHBOURS ? planeAround(reading, near[i]) : undefined
  );
  const usual = median(planes.flatMap((plane) => plane ? Math.abs(plane.misfit) : []));
  return readings.map(({ residual, polarity }, i) => {
    if (!planes[i]) return undefined;
    const { misfit, scatter, reach } = planes[i];
    // Seconds by which the station is later than each neighbour, rising.
    const leads = near[i].map((other) => residual - other.residual).sort((a, b) => a - b);
    const limit = reach * Math.max(TIMES_THE_USUAL * usual, TIMES_THE_SCATTER * scatter);
    const beyondAllButOne = misfit > 0 ? leads[1] : -leads[NEIGHBOURS - 2];
    return {
      offset: median(leads),
      offInTime: beyondAllButOne > LEAST_OFFSET && Math.abs(misfit) > Math.max(LEAST_OFFSET, limit),
      sharesReversal: polarity < 0 &&
        near[i].filter((other) => other.polarity < 0).length >= FEWEST_REVERSED,
    };
  });
}

/**
 * The plane through the neighbours' residuals, which takes up the slope that the mantle gives them.
 * `misfit` is the station's and `scatter` the neighbours', in seconds. `reach` is the factor by which
 * the plane is less sure at the station, as at the array's edge.
 */
function planeAround(
  station: PlacedResidual,
  neighbours: readonly PlacedResidual[],
): { misfit: number; scatter: number; reach: number } {
  const eastward = Math.cos(station.latitude! * RADIANS_PER_DEGREE);
  const places = neighbours.map((
    { latitude, longitude },
  ): Point => [eastOf(longitude!, station.longitude!) * eastward, latitude! - station.latitude!]);
  const residuals = neighbours.map(({ residual }) => residual);
  const plane = weightedPlane(places, residuals, undefined, SLOPE_DAMPING);
  const misfits = residuals.map((residual, k) => residual - planeAt(plane, places[k]));
  return {
    misfit: station.residual - planeAt(plane, [0, 0]),
    // The plane has 3 unknowns.
    scatter: rms(misfits) * Math.sqrt(NEIGHBOURS / (NEIGHBOURS - 3)),
    reach: Math.sqrt(1 + varianceAt(plane, [0, 0])),
  };
}

/** The size, in seconds, above which one of an event's offsets stands out. */
export function offsetLimit(offsets: Float64Array): number {
  return Math.max(LEAST_OFFSET, TIMES_THE_USUAL * median(offsets.map(Math.abs)));
}
