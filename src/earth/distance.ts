/** A point on the Earth's surface, in geographic degrees north and east. */
export interface Place {
  latitude: number;
  longitude: number;
}

/** Coordinates that may be unknown. */
export type Position = { [Name in keyof Place]?: number | null };

export const RADIANS_PER_DEGREE = Math.PI / 180;
/** Of the WGS 84 ellipsoid. */
export const FLATTENING = 1 / 298.257223563;

/** On a sphere of 6371 km, the radius of iasp91 and ak135. */
export const KM_PER_DEGREE = 6371 * RADIANS_PER_DEGREE;

/** The angle at the Earth's centre between the equator and a geographic latitude, in degrees. */
export function geocentricLatitude(latitude: number): number {
  const angle = latitude * RADIANS_PER_DEGREE;
  return Math.atan2((1 - FLATTENING) ** 2 * Math.sin(angle), Math.cos(angle)) / RADIANS_PER_DEGREE;
}

/**
 * The path from an event to a station, with geocentric latitudes as in SAC. The azimuth is taken
 * at the event and the backazimuth at the station, clockwise from north, from 0 up to 360.
 */
export function greatCircle(
  event: Place,
  station: Place,
): { distanceDeg: number; azimuthDeg: number; backazimuthDeg: number } {
  const out = seenFrom(event, station);
  const back = seenFrom(station, event);
  return {
    // An arctangent keeps its precision near 0 and 180 degrees, where an arccosine does not.
    distanceDeg: Math.atan2(Math.hypot(out.east, out.north), out.up) / RADIANS_PER_DEGREE,
    azimuthDeg: bearing(out),
    backazimuthDeg: bearing(back),
  };
}

export const kmBetween = (a: Place, b: Place): number =>
  greatCircle(a, b).distanceDeg * KM_PER_DEGREE;

/** Whether it has coordinates, and they lie on the Earth. */
export const isPlaced = <T extends Position>(
  place: T,
): place is T & Place => Number.isFinite(place.longitude) && Math.abs(place.latitude ?? NaN) <= 90;

interface Direction {
  east: number;
  north: number;
  up: number;
}

/** The unit vector from the Earth's centre to `target`, in the axes of someone at `origin`. */
function seenFrom(origin: Place, target: Place): Direction {
  const from = geocentricLatitude(origin.latitude) * RADIANS_PER_DEGREE;
  const to = geocentricLatitude(target.latitude) * RADIANS_PER_DEGREE;
  const apart = (target.longitude - origin.longitude) * RADIANS_PER_DEGREE;
  return {
    east: Math.cos(to) * Math.sin(apart),
    north: Math.cos(from) * Math.sin(to) - Math.sin(from) * Math.cos(to) * Math.cos(apart),
    up: Math.sin(from) * Math.sin(to) + Math.cos(from) * Math.cos(to) * Math.cos(apart),
  };
}

function bearing({ east, north }: Direction): number {
  return (Math.atan2(east, north) / RADIANS_PER_DEGREE + 360) % 360;
}

const wrapped = (degrees: number, from: number): number =>
  degrees - 360 * Math.floor((degrees - from) / 360);

/**
 * Where an array's longitudes jump by 360°, this gives the function that makes them run on: 179.9
 * and 180.1, or -0.1 and 0.1. It puts any other place within 180° of the array's middle. An array
 * without such a jump keeps its longitudes.
 */
export function runningOn(longitudes: Iterable<number>): (longitude: number) => number {
  const given = [...new Set(longitudes)].sort((a, b) => a - b);
  const around = given.map((longitude) => wrapped(longitude, -180)).sort((a, b) => a - b);
  // The array starts east of the widest gap between its stations.
  let [west, span] = [around[0], around.at(-1)! - around[0]];
  for (let i = 1; i < around.length; i++) {
    const rest = 360 - (around[i] - around[i - 1]);
    if (rest < span) [west, span] = [around[i], rest];
  }
  // A jump adds to the span, and a degree is far more than rounding does.
  const jumps = given.at(-1)! - given[0] > span + 1;
  return (longitude) => jumps ? wrapped(longitude, west + span / 2 - 180) : longitude;
}

/** Degrees by which a longitude lies east of another, the short way round. */
export const eastOf = (longitude: number, other: number): number =>
  longitude - other - 360 * Math.round((longitude - other) / 360);
