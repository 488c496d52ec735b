/** A point on the Earth's surface, in geographic degrees north and east. */
export interface Place {
  latitude: number;
  longitude: number;
}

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
