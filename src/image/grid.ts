/** The nodes of an image: regular in latitude, longitude and depth, and linear in between. */
import { counted } from "../counted.ts";
import { KM_PER_DEGREE, type Place, RADIANS_PER_DEGREE } from "../earth/distance.ts";
import { AimbatError } from "../errors.ts";
import { message, option } from "../remedies.ts";

/** Each list rises in even steps. A node's number counts longitudes first, and depths last. */
export interface Grid {
  latitudes: number[];
  /** They run on past 180° where the array does. */
  longitudes: number[];
  depthsKm: number[];
}

export interface Point extends Place {
  depthKm: number;
}

/** Past this, a solve takes minutes and gigabytes. */
const MOST_NODES = 1_000_000;
/** Nearer to a pole, cells of latitude and longitude are far from square. */
const MOST_LATITUDE_DEG = 89;

export const nodeCount = ({ latitudes, longitudes, depthsKm }: Grid): number =>
  latitudes.length * longitudes.length * depthsKm.length;

export function nodeAt({ latitudes, longitudes, depthsKm }: Grid, node: number): Point {
  const row = Math.floor(node / longitudes.length);
  return {
    latitude: latitudes[row % latitudes.length],
    longitude: longitudes[node % longitudes.length],
    depthKm: depthsKm[Math.floor(row / latitudes.length)],
  };
}

/** A grid from the surface to `depthKm` that holds all `places`, with a node to spare on each side. */
export function gridAround(places: readonly Place[], spacingKm: number, depthKm: number): Grid {
  const [[south, north], [west, east]] = (["latitude", "longitude"] as const)
    .map((axis) => rangeOf(places.map((place) => place[axis])));
  const latitudeStep = spacingKm / KM_PER_DEGREE;
  if (Math.max(north, -south) + 2 * latitudeStep > MOST_LATITUDE_DEG) {
    throw new AimbatError(
      message`the grid would reach a pole.\nGive a smaller ${
        option("depthKm")
      }, or exclude the stations near it.`,
    );
  }
  const longitudeStep = latitudeStep / Math.cos((south + north) / 2 * RADIANS_PER_DEGREE);
  const layers = Math.max(2, Math.round(depthKm / spacingKm));
  const nodes = ((north - south) / latitudeStep + 4) * ((east - west) / longitudeStep + 4) *
    (layers + 1);
  if (nodes > MOST_NODES) {
    throw new AimbatError(
      message`the grid is too large: a spacing of ${spacingKm} km down to ${depthKm} km makes about ${
        counted(Number(nodes.toPrecision(2)), "node")
      }, and the limit is ${MOST_NODES}.
Give a larger ${option("spacingKm")}, or a smaller ${option("depthKm")}.`,
    );
  }
  const layerKm = Number((depthKm / layers).toPrecision(4));
  return {
    latitudes: axisAround(south, north, latitudeStep),
    longitudes: axisAround(west, east, longitudeStep),
    depthsKm: multiples(layerKm, 0, layers),
  };
}

export const rangeOf = (values: readonly number[]): [number, number] => [
  values.reduce((a, b) => Math.min(a, b)),
  values.reduce((a, b) => Math.max(a, b)),
];

/** A short step keeps the coordinates exact in a table. */
function axisAround(least: number, most: number, roughStep: number): number[] {
  const step = Number(roughStep.toPrecision(3));
  return multiples(step, Math.floor(least / step) - 1, Math.ceil(most / step) + 1);
}

const multiples = (step: number, first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, i) => Number(((first + i) * step).toPrecision(10)));

/** Tells `visit` the eight nodes around a point, and the share of each. Outside there are none. */
export function visitCorners(
  { latitudes, longitudes, depthsKm }: Grid,
  { latitude, longitude, depthKm }: Point,
  visit: (node: number, share: number) => void,
): void {
  const x = placeOn(longitudes, longitude), y = placeOn(latitudes, latitude);
  const z = placeOn(depthsKm, depthKm);
  if (Number.isNaN(x + y + z)) return;
  const i = Math.floor(x), j = Math.floor(y), k = Math.floor(z);
  for (let corner = 0; corner < 8; corner++) {
    const east = corner & 1, north = corner >> 1 & 1, down = corner >> 2;
    visit(
      ((k + down) * latitudes.length + j + north) * longitudes.length + i + east,
      (east ? x - i : i + 1 - x) * (north ? y - j : j + 1 - y) * (down ? z - k : k + 1 - z),
    );
  }
}

/** In steps from the first value, and just short of the last, so that a cell always follows. */
function placeOn(axis: readonly number[], value: number): number {
  const last = axis.length - 1;
  const place = last * (value - axis[0]) / (axis[last] - axis[0]);
  return place >= 0 && place <= last + 1e-9 ? Math.min(place, last - 1e-9) : NaN;
}

/** What the nodes' `values` come to at a point. NaN outside the grid. */
export function valueAt(grid: Grid, values: ArrayLike<number>, point: Point): number {
  let total: number | undefined;
  visitCorners(grid, point, (node, share) => total = (total ?? 0) + share * values[node]);
  return total ?? NaN;
}
